//! A page as it is put together, from its title to the command that made it.
//!
//! Every method takes plain text and escapes it, except [`Page::widget`].

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use serde::Serialize;

use crate::picture::drawing::{Colour, Picture, Svg, escaped, printable};
use crate::seq::Strand;

/// How a page was made.
pub(crate) struct Provenance {
    command: String,
}

impl Provenance {
    pub(crate) fn of_this_run() -> Self {
        Self::new(std::env::args_os().skip(1))
    }

    /// `arguments` are those after the program's name. They are quoted as a shell needs them.
    fn new(arguments: impl Iterator<Item = OsString>) -> Self {
        let mut command = String::from("mumph");
        for argument in arguments {
            let word = printable(argument.as_bytes());
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=.,/:@%".contains(c);
            command += &match !word.is_empty() && word.chars().all(is_plain) {
                true => format!(" {word}"),
                false => format!(" '{}'", word.replace('\'', r"'\''")),
            };
        }
        Self { command }
    }
}

/// A part of a page that a script brings to life.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Widget {
    DotPlot,
    Table,
}

impl Widget {
    /// The class by which the script finds it, and the script.
    fn assets(self) -> (&'static str, &'static str) {
        match self {
            Self::DotPlot => ("dotplot", include_str!("assets/dotplot.js")),
            Self::Table => ("table", include_str!("assets/table.js")),
        }
    }
}

/// JSON that no name in it can break out of: it has no `<`.
pub(crate) fn script_data(data: &impl Serialize) -> String {
    let json = serde_json::to_string(data).expect("the data has no map with odd keys");
    json.replace('<', r"\u003c")
}

pub(crate) struct Page {
    /// Escaped.
    title: String,
    body: String,
    widgets: BTreeSet<Widget>,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        Self {
            title: escaped(title),
            body: String::new(),
            widgets: BTreeSet::new(),
        }
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escaped(text));
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escaped(text));
    }

    /// Says how to read what follows.
    pub(crate) fn explanation(&mut self, text: &str) {
        self.body += &format!("<p class=\"explanation\">{}</p>\n", escaped(text));
    }

    pub(crate) fn warning(&mut self, text: &str) {
        let text = escaped(text);
        self.body += &format!("<p class=\"warning\"><strong>Warning:</strong> {text}</p>\n");
    }

    pub(crate) fn figure(&mut self, picture: &Picture) {
        self.body += &format!("<figure>\n{}</figure>\n", Svg(picture));
    }

    /// `html` is trusted, and `data` comes from [`script_data`].
    pub(crate) fn widget(&mut self, widget: Widget, html: &str, data: &str) {
        let (class, _) = widget.assets();
        self.body += &format!(
            "<div class=\"{class}\">\n{html}<script type=\"application/json\">{data}</script>\n</div>\n"
        );
        self.widgets.insert(widget);
    }

    /// The bytes of the file.
    pub(crate) fn finish(self, provenance: &Provenance) -> Vec<u8> {
        let colours = [
            ("ink", Colour::INK),
            ("grey", Colour::GREY),
            ("faint", Colour::FAINT),
            ("forward", Colour::of_strand(Strand::Forward)),
            ("reverse", Colour::of_strand(Strand::Reverse)),
        ];
        let scripts = (self.widgets.iter())
            .map(|widget| format!("<script type=\"module\">\n{}</script>\n", widget.assets().1));
        format!(
            include_str!("assets/page.html"),
            title = self.title,
            colours = (colours.map(|(name, colour)| format!("--{name}: {colour}"))).join("; "),
            style = include_str!("assets/page.css"),
            body = self.body,
            command = escaped(&provenance.command),
            version = env!("CARGO_PKG_VERSION"),
            scripts = scripts.collect::<String>(),
        )
        .into_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_the_command_back() {
        let words = ["-o", "a b.html", "it's", "$(x)*", ""];
        let command = Provenance::new(words.iter().map(OsString::from)).command;
        let script = format!("mumph() {{ printf '%s|' \"$@\"; }}; {command}");
        let shell = std::process::Command::new("sh")
            .args(["-c", &script])
            .output();
        assert_eq!(shell.unwrap().stdout, (words.join("|") + "|").as_bytes());
    }
}
