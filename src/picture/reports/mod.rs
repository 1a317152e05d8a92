//! The pages that tell the result of `mumph align` and `mumph diff`.

mod alignment;
mod differences;
mod outbreak;
mod track;

pub(crate) use self::alignment::AlignmentReport;
pub(crate) use self::differences::DifferencesReport;
