//! Trees as Newick text.

use std::io::Read;

use foldhash::HashSet;

use crate::distance::results::{Tree, TreeNode};
use crate::error::{Error, Result};
use crate::formats::input::{self, Source};
use crate::formats::lines;
use crate::seq::shown;

/// What ends a name that is not in quotes, besides blanks.
const PUNCTUATION: &[u8] = b"()[]':;,";

impl Tree {
    /// Reads a file that holds one tree.
    pub(crate) fn read(source: &Source) -> Result<Self> {
        let mut text = Vec::new();
        let read = input::open_text(source)?.read_to_end(&mut text);
        read.map_err(|error| Error::io(source, error))?;
        Self::parse(&source.to_string(), &text)
    }

    /// `file` names the text in errors. Comments and the labels of inner nodes are dropped, and an
    /// underscore stays one, as most programs mean it.
    pub(crate) fn parse(file: &str, text: &[u8]) -> Result<Self> {
        let mut parser = NewickParser { text, at: 0 };
        parser.tree().map_err(|cause| {
            let before = &text[..parser.at];
            let line = memchr::memchr_iter(b'\n', before).count() as u64 + 1;
            let column = before.len() - memchr::memrchr(b'\n', before).map_or(0, |end| end + 1) + 1;
            let cause = format!("bad Newick tree at column {column}: {cause}");
            Error::input(file, Some(line), cause)
        })
    }

    /// One line, with its line end.
    pub(crate) fn to_newick(&self) -> Vec<u8> {
        self.newick(push_name)
    }

    /// The same without quotes, for a tree of [plain names](crate::seq::plain_names).
    pub(crate) fn to_plain_newick(&self) -> Vec<u8> {
        self.newick(Vec::extend_from_slice)
    }

    /// The first name that [`Self::to_newick`] quotes.
    pub(crate) fn quoted_name(&self) -> Option<&[u8]> {
        let mut names = self.nodes().iter().map(|node| &node.name[..]);
        names.find(|name| needs_quotes(name))
    }

    fn newick(&self, push_name: fn(&mut Vec<u8>, &[u8])) -> Vec<u8> {
        let mut text = Vec::new();
        // Each open node, and how many of its children are written.
        let mut open = vec![(self.root(), 0)];
        while let Some((at, written)) = open.pop() {
            let node = &self.nodes()[at];
            if let Some(&child) = node.children.get(written) {
                text.push(if written == 0 { b'(' } else { b',' });
                open.extend([(at, written + 1), (child, 0)]);
                continue;
            }
            match written {
                0 => push_name(&mut text, &node.name),
                _ => text.push(b')'),
            }
            if let Some(length) = node.length {
                text.extend(format!(":{length}").bytes());
            }
        }
        text.extend(b";\n");
        text
    }
}

/// All but the plainest names do: outside quotes, Newick reads even an underscore as a blank.
fn needs_quotes(name: &[u8]) -> bool {
    !(name.iter()).all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(byte))
}

fn push_name(text: &mut Vec<u8>, name: &[u8]) {
    if !needs_quotes(name) {
        return text.extend(name);
    }
    text.push(b'\'');
    for &byte in name {
        text.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'\'')));
    }
    text.push(b'\'');
}

struct NewickParser<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> NewickParser<'a> {
    fn tree(&mut self) -> Result<Tree, String> {
        let (mut nodes, mut names) = (Vec::new(), HashSet::default());
        // The children so far of each open bracket.
        let mut open: Vec<Vec<usize>> = Vec::new();
        if self.peek()?.is_none() {
            return Err("the file is empty".into());
        }
        loop {
            while self.eat(b'(')? {
                open.push(Vec::new());
            }
            let name = self.label()?;
            if name.is_empty() {
                return Err(self.unexpected("a leaf's name"));
            }
            if !names.insert(name.clone()) {
                return Err(format!("two leaves are named '{}'", shown(&name)));
            }
            let mut node = TreeNode {
                name,
                ..TreeNode::default()
            };
            loop {
                node.length = self.length()?;
                nodes.push(node);
                let Some(mut children) = open.pop() else {
                    return self.end().map(|()| Tree { nodes });
                };
                children.push(nodes.len() - 1);
                if self.eat(b',')? {
                    open.push(children);
                    break;
                }
                if !self.eat(b')')? {
                    return Err(self.unexpected("',' or ')'"));
                }
                self.label()?;
                node = TreeNode {
                    children,
                    ..TreeNode::default()
                };
            }
        }
    }

    /// The last semicolon may be missing.
    fn end(&mut self) -> Result<(), String> {
        match (self.eat(b';')?, self.peek()?) {
            (_, None) => Ok(()),
            (true, Some(_)) => Err("text follows the tree's ';', but one tree is needed".into()),
            (false, Some(_)) => Err(self.unexpected("';'")),
        }
    }

    fn unexpected(&self, expected: &str) -> String {
        match self.text[self.at..].split(u8::is_ascii_whitespace).next() {
            Some(found @ [_, ..]) => format!("expected {expected}, found \"{}\"", shown(found)),
            _ => format!("expected {expected}, but the file ends"),
        }
    }

    /// The next byte that is neither blank nor in a comment.
    fn peek(&mut self) -> Result<Option<u8>, String> {
        let mut depth = 0usize;
        for (at, &byte) in self.text.iter().enumerate().skip(self.at) {
            if depth == 0 {
                self.at = at;
            }
            match byte {
                b'[' => depth += 1,
                b']' if depth > 0 => depth -= 1,
                _ if depth > 0 || byte.is_ascii_whitespace() => {}
                _ => return Ok(Some(byte)),
            }
        }
        match depth {
            0 => {
                self.at = self.text.len();
                Ok(None)
            }
            _ => Err("this comment is never closed".into()),
        }
    }

    fn eat(&mut self, byte: u8) -> Result<bool, String> {
        let found = self.peek()? == Some(byte);
        self.at += usize::from(found);
        Ok(found)
    }

    fn word(&mut self) -> &'a [u8] {
        let ends = |byte: &u8| byte.is_ascii_whitespace() || PUNCTUATION.contains(byte);
        let word = self.text[self.at..].split(ends).next().unwrap_or_default();
        self.at += word.len();
        word
    }

    fn label(&mut self) -> Result<Vec<u8>, String> {
        let Some(quote @ (b'\'' | b'"')) = self.peek()? else {
            return Ok(self.word().to_vec());
        };
        let mut label = Vec::new();
        loop {
            let rest = &self.text[self.at + 1..];
            let len = memchr::memchr(quote, rest).ok_or("this quote is never closed")?;
            label.extend(&rest[..len]);
            self.at += len + 2;
            if self.text.get(self.at) != Some(&quote) {
                return Ok(label);
            }
            label.push(quote);
        }
    }

    fn length(&mut self) -> Result<Option<f64>, String> {
        if !self.eat(b':')? {
            return Ok(None);
        }
        self.peek()?;
        let word = self.word();
        let length = lines::number(word);
        if !length.is_some_and(f64::is_finite) {
            self.at -= word.len();
            return Err(self.unexpected("a branch's length"));
        }
        Ok(length)
    }
}
