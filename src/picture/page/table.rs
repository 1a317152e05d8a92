//! Tables that sort. `assets/table.js` reads their data.
//!
//! The first rows are in the HTML too, for mail programs and others that run no script.

use hashbrown::HashMap;
use serde::Serialize;

use super::frame::{Page, Widget, script_data};
use crate::picture::drawing::{escaped, grouped, percent, printable};

/// The rows that show at a time.
const PAGE_ROWS: usize = 50;

#[derive(Serialize)]
#[serde(rename_all = "lowercase", tag = "kind")]
enum Cells {
    /// Each value is a place among the distinct texts, since most columns have few.
    Text {
        texts: Vec<String>,
        values: Vec<usize>,
    },
    /// Whole numbers, of which some may be missing.
    Count { values: Vec<Option<u64>> },
    /// Shares from 0 to 1, which show as percentages with a bar.
    Share {
        texts: Vec<String>,
        values: Vec<f64>,
    },
}

impl Cells {
    fn html(&self, row: usize) -> String {
        match self {
            Self::Text { texts, values } => format!("<td>{}</td>", escaped(&texts[values[row]])),
            Self::Count { values } => {
                let text = values[row].map(grouped).unwrap_or_default();
                format!("<td class=\"count\">{text}</td>")
            }
            Self::Share { texts, values } => {
                let (text, share) = (&texts[row], values[row]);
                format!("<td class=\"share\" style=\"--share: {share:.4}\">{text}</td>")
            }
        }
    }
}

/// A table with a row for each item of a list, built a column at a time.
#[derive(Serialize)]
#[serde(bound = "")]
pub(crate) struct SortableTable<'a, Row> {
    #[serde(skip)]
    rows: &'a [Row],
    #[serde(skip)]
    headings: Vec<&'static str>,
    columns: Vec<Cells>,
    page_rows: usize,
    /// For each row, its left, right, bottom and top on the page's dot plot.
    regions: Option<Vec<[u64; 4]>>,
}

impl<'a, Row> SortableTable<'a, Row> {
    pub(crate) fn new(rows: &'a [Row]) -> Self {
        Self {
            rows,
            headings: Vec::new(),
            columns: Vec::new(),
            page_rows: PAGE_ROWS,
            regions: None,
        }
    }

    pub(crate) fn text<Text: AsRef<[u8]>>(
        self,
        heading: &'static str,
        cell: impl Fn(&'a Row) -> Text,
    ) -> Self {
        let (mut texts, mut places) = (Vec::new(), HashMap::<Vec<u8>, usize>::new());
        let values = self.rows.iter().map(cell).map(|text| {
            *places.entry_ref(text.as_ref()).or_insert_with(|| {
                texts.push(printable(text.as_ref()));
                texts.len() - 1
            })
        });
        let values = values.collect();
        self.with(heading, Cells::Text { texts, values })
    }

    pub(crate) fn count<Count: Into<Option<u64>>>(
        self,
        heading: &'static str,
        cell: impl Fn(&Row) -> Count,
    ) -> Self {
        let values = self.rows.iter().map(|row| cell(row).into()).collect();
        self.with(heading, Cells::Count { values })
    }

    pub(crate) fn share(self, heading: &'static str, cell: impl Fn(&Row) -> f64) -> Self {
        let values: Vec<f64> = self.rows.iter().map(cell).collect();
        let texts = values.iter().map(|&share| percent(share, 1)).collect();
        self.with(heading, Cells::Share { texts, values })
    }

    /// Gives each row a button that zooms the dot plot to a region.
    pub(crate) fn regions(mut self, region: impl Fn(&Row) -> [u64; 4]) -> Self {
        self.regions = Some(self.rows.iter().map(region).collect());
        self
    }

    fn with(mut self, heading: &'static str, cells: Cells) -> Self {
        self.headings.push(heading);
        self.columns.push(cells);
        self
    }

    pub(crate) fn add_to(self, page: &mut Page) {
        let headings = (self.headings.iter().zip(&self.columns)).map(|(heading, cells)| {
            let class = match cells {
                Cells::Count { .. } => " class=\"count\"",
                _ => "",
            };
            let heading = escaped(heading);
            format!("<th scope=\"col\"{class}><button type=\"button\">{heading}</button></th>")
        });
        let shown = self.rows.len().min(PAGE_ROWS);
        let rows = (0..shown).map(|row| {
            let cells: String = self.columns.iter().map(|cells| cells.html(row)).collect();
            format!("<tr>{cells}</tr>\n")
        });
        let html = format!(
            include_str!("assets/table.html"),
            headings = headings.collect::<String>(),
            rows = rows.collect::<String>(),
            hidden = if shown == self.rows.len() {
                "hidden"
            } else {
                ""
            },
            shown = shown,
            all = grouped(self.rows.len() as u64),
        );
        page.widget(Widget::Table, &html, &script_data(&self));
    }
}
