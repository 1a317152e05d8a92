//! The parts of a page that a script brings to life.

use serde::Serialize;

/// A script comes after those that it imports.
const SCRIPTS: [(&str, &str); 9] = [
    ("common", include_str!("assets/common.js")),
    ("table", include_str!("assets/table.js")),
    ("surface", include_str!("assets/surface.js")),
    ("axis", include_str!("assets/axis.js")),
    ("segments", include_str!("assets/segments.js")),
    ("dotplot", include_str!("assets/dotplot.js")),
    ("track", include_str!("assets/track.js")),
    ("heatmap", include_str!("assets/heatmap.js")),
    ("outbreak", include_str!("assets/outbreak.js")),
];

#[derive(Clone, Copy)]
pub(crate) enum WidgetKind {
    DotPlot,
    Outbreak,
    Table,
    Track,
}

impl WidgetKind {
    /// The name of its script, which is also the class by which that finds it.
    fn name(self) -> &'static str {
        ["dotplot", "outbreak", "table", "track"][self as usize]
    }
}

pub(crate) struct Widget {
    pub(super) kind: WidgetKind,
    pub(super) html: String,
}

impl Widget {
    /// `html` is trusted. No name in `data` can break out, since its JSON is written without `<`.
    pub(crate) fn new(kind: WidgetKind, html: &str, data: &impl Serialize) -> Self {
        let json = serde_json::to_string(data).expect("the data has no map with odd keys");
        let (class, json) = (kind.name(), json.replace('<', r"\u003c"));
        let html = format!(
            "<div class=\"{class}\">\n{html}<script type=\"application/json\">{json}</script>\n</div>\n"
        );
        Self { kind, html }
    }

    /// The widget that `of` makes of about as many items as fit in `max_bytes`, and their number,
    /// which is at most `count`.
    pub(crate) fn fitted(
        mut count: usize,
        max_bytes: usize,
        of: impl Fn(usize) -> Self,
    ) -> (Self, usize) {
        loop {
            let widget = of(count);
            if widget.html.len() <= max_bytes || count <= 1 {
                return (widget, count);
            }
            let share = 0.97 * max_bytes as f64 / widget.html.len() as f64;
            count = ((share * count as f64) as usize).max(1);
        }
    }
}

/// The HTML of a canvas that zooms. `label` and `keys` are trusted.
pub(crate) fn surface(label: &str, keys: &str) -> String {
    format!(
        include_str!("assets/surface.html"),
        label = label,
        keys = keys
    )
}

/// The scripts of some widgets and all that those import, as one module without the imports.
pub(super) fn script_of(kinds: &[WidgetKind]) -> String {
    let mut needed: Vec<&str> = kinds.iter().map(|kind| kind.name()).collect();
    let mut module = String::new();
    for (name, script) in SCRIPTS.into_iter().rev() {
        if !needed.contains(&name) {
            continue;
        }
        let mut pieces = script.split("\nimport ");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (import, rest) = piece.split_once(".js\";").expect("an import names a file");
            needed.extend(import.rsplit('/').next());
            text += rest;
        }
        module = text + &module;
    }
    module
}
