//! Self-contained HTML pages. Their styles and scripts are the files in `assets`.

mod frame;
mod packed;
mod table;
mod widget;

pub(super) use self::frame::Page;
pub(crate) use self::frame::Provenance;
pub(super) use self::packed::{Packed, difference};
pub(super) use self::table::SortableTable;
pub(super) use self::widget::{Widget, WidgetKind, surface};
