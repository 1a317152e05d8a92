//! Self-contained HTML pages. Their styles and scripts are the files in `assets`.

mod frame;
mod table;

pub(crate) use self::frame::Provenance;
pub(super) use self::frame::{Page, Widget, script_data};
pub(super) use self::table::SortableTable;
