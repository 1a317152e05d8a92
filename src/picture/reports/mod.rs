//! The pages that tell the result of `mumph align` and `mumph diff`.

mod alignment;
mod density;
mod differences;
mod heat_map;

pub(crate) use self::alignment::AlignmentReport;
pub(crate) use self::differences::DifferencesReport;
