//! A page as it is put together, from its title to the command that made it.
//!
//! Every method takes plain text and escapes it, except [`Page::trusted`].

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::widget::{Widget, WidgetKind, script_of};
use crate::picture::drawing::{Colour, Picture, Svg, escaped, printable};
use crate::seq::Strand;

/// With its style and scripts, a page of this size stays under 10 MB, so that it can be mailed.
const MAX_BODY_BYTES: usize = 9_700_000;

/// How a page was made.
pub(crate) struct Provenance {
    command: String,
}

impl Provenance {
    /// The program is mumph, or an interpreter that runs it. Any other has called the library, and
    /// its arguments are none of the page's business.
    pub(crate) fn of_this_run() -> Self {
        let is_mumph = |word: OsString| {
            let name = Path::new(&word).file_name();
            name.is_some_and(|name| name == "mumph")
        };
        match std::env::args_os().take(2).position(is_mumph) {
            Some(program) => Self::new(std::env::args_os().skip(program + 1)),
            None => Self {
                command: "Written by the mumph library".into(),
            },
        }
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

pub(crate) struct Page {
    /// Escaped.
    title: String,
    body: String,
    widgets: Vec<WidgetKind>,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        Self {
            title: escaped(title),
            body: String::new(),
            widgets: Vec::new(),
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

    /// On a narrow screen the picture scrolls. `name` says what it shows.
    pub(crate) fn figure(&mut self, name: &'static str, picture: &Picture) {
        self.body += &format!(
            "<figure class=\"scrolling\" tabindex=\"0\" aria-label=\"{name}\">\n{}</figure>\n",
            Svg(picture)
        );
    }

    /// Adds HTML as it is.
    pub(crate) fn trusted(&mut self, html: &'static str) {
        self.body += html;
    }

    pub(crate) fn widget(&mut self, widget: Widget) {
        self.body += &widget.html;
        self.widgets.push(widget.kind);
    }

    /// The bytes that may still be added.
    pub(crate) fn room(&self) -> usize {
        MAX_BODY_BYTES.saturating_sub(self.body.len())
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
        format!(
            include_str!("assets/page.html"),
            title = self.title,
            colours = (colours.map(|(name, colour)| format!("--{name}: {colour}"))).join("; "),
            style = include_str!("assets/page.css"),
            body = self.body,
            command = escaped(&provenance.command),
            version = env!("CARGO_PKG_VERSION"),
            script = script_of(&self.widgets),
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
