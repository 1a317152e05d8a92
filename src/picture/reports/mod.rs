//! The pages that tell the result of `mumph align` and `mumph diff`.

mod density;
mod differences;

pub(crate) use self::differences::DifferencesReport;
