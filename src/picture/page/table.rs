//! Tables that sort, filter and save themselves. `assets/table.js` reads their data.
//!
//! The first rows are in the HTML too, for mail programs and others that run no script.

use hashbrown::HashMap;
use serde::Serialize;

use super::packed::Packed;
use super::widget::{Widget, WidgetKind};
use crate::picture::drawing::{escaped, grouped, percent, printable};

/// The rows that show at a time.
const PAGE_ROWS: usize = 15;

#[derive(Serialize)]
struct Column {
    heading: &'static str,
    /// What a value is. In `text` it is a place among the texts, since most columns have few. In
    /// `count` it is a number plus one, or 0 for none. In `share` it counts billionths.
    kind: &'static str,
    texts: Vec<String>,
    values: Packed,
}

/// A table with a row for each item of a list, built a column at a time.
#[derive(Serialize)]
#[serde(bound = "")]
pub(crate) struct SortableTable<'a, Row> {
    /// What the rows are. Scripts find the table by it, and it names the saved file.
    name: &'static str,
    #[serde(skip)]
    rows: &'a [Row],
    /// The cells of the first rows.
    #[serde(skip)]
    lines: Vec<String>,
    columns: Vec<Column>,
    page_rows: usize,
    topic: Option<&'static str>,
    shown: Vec<Packed>,
}

impl<'a, Row> SortableTable<'a, Row> {
    pub(crate) fn new(name: &'static str, rows: &'a [Row]) -> Self {
        Self {
            name,
            rows,
            lines: vec![String::new(); rows.len().min(PAGE_ROWS)],
            columns: Vec::new(),
            page_rows: PAGE_ROWS,
            topic: None,
            shown: Vec::new(),
        }
    }

    pub(crate) fn text<Text: AsRef<[u8]>>(
        self,
        heading: &'static str,
        cell: impl Fn(&'a Row) -> Text,
    ) -> Self {
        let (mut texts, mut places) = (Vec::new(), HashMap::<Vec<u8>, u64>::new());
        let values = self.rows.iter().map(cell).map(|text| {
            *places.entry_ref(text.as_ref()).or_insert_with(|| {
                texts.push(printable(text.as_ref()));
                texts.len() as u64 - 1
            })
        });
        let values = values.collect();
        self.with(heading, "text", texts, values)
    }

    /// A column whose cells are among `texts`. Scripts get all of those, in their order.
    pub(crate) fn choice(
        self,
        heading: &'static str,
        texts: impl IntoIterator<Item = impl AsRef<[u8]>>,
        place: impl Fn(&Row) -> usize,
    ) -> Self {
        let texts = texts.into_iter().map(|text| printable(text.as_ref()));
        let values = self.rows.iter().map(|row| place(row) as u64).collect();
        self.with(heading, "text", texts.collect(), values)
    }

    pub(crate) fn count<Count: Into<Option<u64>>>(
        self,
        heading: &'static str,
        cell: impl Fn(&Row) -> Count,
    ) -> Self {
        let value = |row| cell(row).into().map_or(0, |count| count + 1);
        let values = self.rows.iter().map(value).collect();
        self.with(heading, "count", Vec::new(), values)
    }

    /// Shares from 0 to 1 show as percentages with a bar.
    pub(crate) fn share(self, heading: &'static str, cell: impl Fn(&Row) -> f64) -> Self {
        let value = |row| (cell(row) * 1e9 + 1e-3) as u64;
        let values = self.rows.iter().map(value).collect();
        self.with(heading, "share", Vec::new(), values)
    }

    /// Gives each row a button that announces its numbers to the other widgets. `Topic` in
    /// `assets/common.js` says what they mean.
    pub(crate) fn showing<const N: usize>(
        mut self,
        topic: &'static str,
        numbers: impl Fn(&Row) -> [u64; N],
    ) -> Self {
        let column = |at: usize| self.rows.iter().map(|row| numbers(row)[at]).collect();
        (self.shown, self.topic) = ((0..N).map(column).collect(), Some(topic));
        self
    }

    fn with(
        mut self,
        heading: &'static str,
        kind: &'static str,
        texts: Vec<String>,
        values: Vec<u64>,
    ) -> Self {
        for (line, &value) in self.lines.iter_mut().zip(&values) {
            let (style, text) = match kind {
                "text" => (String::new(), escaped(&texts[value as usize])),
                "count" => {
                    let text = value.checked_sub(1).map(grouped);
                    (String::new(), text.unwrap_or_default())
                }
                _ => {
                    let share = value as f64 / 1e9;
                    (format!(" style=\"--share: {share:.4}\""), percent(share, 1))
                }
            };
            *line += &format!("<td class=\"{kind}\"{style}>{text}</td>");
        }
        self.columns.push(Column {
            heading,
            kind,
            texts,
            values: values.into_iter().collect(),
        });
        self
    }

    pub(crate) fn finish(self) -> Widget {
        let headings = self.columns.iter().map(|Column { heading, kind, .. }| {
            let button = format!("<button type=\"button\">{heading}</button>");
            match *kind {
                "count" => format!("<th scope=\"col\" class=\"count\">{button}</th>"),
                _ => format!("<th scope=\"col\">{button}</th>"),
            }
        });
        let action = self.topic.map(|_| "<td class=\"action\"></td>".to_owned());
        let rows = self.lines.iter().map(|line| format!("<tr>{line}</tr>\n"));
        let html = format!(
            include_str!("assets/table.html"),
            name = self.name,
            headings = headings.chain(action).collect::<String>(),
            rows = rows.collect::<String>(),
            shown = self.lines.len(),
            all = grouped(self.rows.len() as u64),
        );
        Widget::new(WidgetKind::Table, &html, &self)
    }
}
