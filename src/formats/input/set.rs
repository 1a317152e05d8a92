//! Names a set of genomes, by arguments, a list of files and a sample sheet.

use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use super::exclusions::Exclusions;
use super::recognise::NODE_START;
use super::sheet;
use super::source::Source;
use super::text::open_text;
use crate::error::{Error, Result};
use crate::index::results::Index;
use crate::seq::shown;

/// The largest list or sheet: room for a million long paths.
const MAX_LIST_LEN: u64 = 256 << 20;

/// What makes a genome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GenomeBy {
    /// Each file is a genome
    #[default]
    File,
    /// Each record is a genome
    Record,
    /// A record named sample#haplotype#contig belongs to sample#haplotype
    Pansn,
}

/// A reference file, and its genome's name under [`GenomeBy::File`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GenomeFile {
    pub name: Vec<u8>,
    pub source: Source,
}

impl GenomeFile {
    fn named_by(source: Source) -> Self {
        Self {
            name: source.genome_name(),
            source,
        }
    }
}

/// What a file of genomes is. Only a regular file is taken for an index or a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind<'a> {
    Sequences,
    Index(&'a Path),
    Node,
}

impl Source {
    pub(crate) fn kind(&self) -> FileKind<'_> {
        let mut start = [0; NODE_START.len()];
        let read = |mut file: std::fs::File| file.read_exact(&mut start);
        match self {
            Self::Path(path) if Index::is_at(path) => FileKind::Index(path),
            Self::Path(path)
                if path.is_file() && self.open().and_then(read).is_ok() && start == NODE_START =>
            {
                FileKind::Node
            }
            _ => FileKind::Sequences,
        }
    }
}

/// The genomes of a run. An index or a node among the files stands for the genomes in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct GenomeSet {
    pub(crate) files: Vec<GenomeFile>,
    /// How the sequence files divide into genomes.
    pub(crate) by: GenomeBy,
    pub(crate) exclusions: Exclusions,
    /// The list and the sample sheet.
    lists: Vec<Source>,
}

impl GenomeSet {
    pub(crate) fn of_files(files: Vec<GenomeFile>, by: GenomeBy) -> Self {
        Self {
            files,
            by,
            ..Self::default()
        }
    }

    pub(crate) fn of_file(source: Source, by: GenomeBy) -> Self {
        Self::of_files(vec![GenomeFile::named_by(source)], by)
    }

    /// The files of `paths`, then of `list`, then of `sheet`, all checked before any is read.
    pub(crate) fn gather(
        paths: &[PathBuf],
        list: Option<&Path>,
        sheet: Option<&Path>,
        by: GenomeBy,
    ) -> Result<Self> {
        let arguments = paths.iter().map(PathBuf::as_path).chain(list).chain(sheet);
        let from_stdin = arguments.filter(|path| Source::new(path) == Source::Stdin);
        if from_stdin.count() > 1 {
            return Err(Error::Usage(
                "standard input ('-') can be read only once".into(),
            ));
        }
        let mut files = Vec::new();
        for source in paths.iter().map(Source::new) {
            source.check()?;
            files.push(GenomeFile::named_by(source));
        }
        if let Some(list) = list {
            files.extend(read_list(list)?);
        }
        if let Some(sheet) = sheet {
            files.extend(read_sheet(sheet)?);
        }
        Ok(Self {
            lists: list.into_iter().chain(sheet).map(Source::new).collect(),
            ..Self::of_files(files, by)
        })
    }

    /// Every file that is read, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<Source> {
        let files = self.files.iter().map(|file| &file.source);
        files.chain(&self.lists).cloned().collect()
    }

    /// Whether a file is one genome, of the file's name.
    pub(crate) fn is_one_genome(&self, source: &Source) -> bool {
        self.by == GenomeBy::File && source.kind() == FileKind::Sequences
    }

    /// The names of all genomes, excluded or not, if they are known without reading a file.
    pub(super) fn known_names(&self) -> Option<Vec<&[u8]>> {
        let names = (self.files.iter())
            .map(|file| self.is_one_genome(&file.source).then_some(&file.name[..]));
        names.collect()
    }

    /// The number of genomes, if it is known without reading a file.
    pub(crate) fn count(&self) -> Option<usize> {
        let names = self.known_names()?.into_iter();
        Some(names.filter(|name| !self.exclusions.contains(name)).count())
    }

    /// Leaves some genomes out. An unknown name is an error, here or once the files have been read.
    pub(crate) fn without(self, exclusions: Exclusions) -> Result<Self> {
        if !exclusions.is_empty()
            && let Some(names) = self.known_names()
        {
            exclusions.check(names)?;
        }
        Ok(Self { exclusions, ..self })
    }

    /// Fails if two files would give their genomes one name.
    pub(crate) fn with_distinct_names(self) -> Result<Self> {
        let mut sources = HashMap::with_capacity(self.files.len());
        for GenomeFile { name, source } in &self.files {
            if self.is_one_genome(source)
                && let Some(earlier) = sources.insert(name, source)
            {
                let cause = format!(
                    "the genome name '{}' is also that of {earlier}; rename a file, or name the genomes with --samples",
                    shown(name)
                );
                return Err(Error::input(source, None, cause));
            }
        }
        drop(sources);
        Ok(self)
    }

    /// Files of one name, such as `a/contigs.fa` and `b/contigs.fa`, go by their paths.
    pub(crate) fn with_paths_for_shared_names(mut self) -> Self {
        let mut uses: HashMap<Vec<u8>, usize> = HashMap::new();
        for file in &self.files {
            *uses.entry_ref(&file.name[..]).or_default() += 1;
        }
        for file in self.files.iter_mut().filter(|file| uses[&file.name] > 1) {
            file.name = file.source.to_string().into();
        }
        self
    }
}

/// One path to a line, as `find` and `ls` print them, so relative to the working folder.
fn read_list(path: &Path) -> Result<Vec<GenomeFile>> {
    let list = Source::new(path);
    let text = read_whole(&list)?;
    let mut files = Vec::new();
    for (line, entry) in (1..).zip(text.split(|&byte| byte == b'\n')) {
        let entry = match entry.trim_ascii() {
            [] | [b'#', ..] => continue,
            [b'"', quoted @ .., b'"'] => quoted,
            entry => entry,
        };
        let entry = Path::new(OsStr::from_bytes(entry));
        let source = Source::Path(entry.to_owned());
        source.check().map_err(|error| {
            let hint = if path.with_file_name("").join(entry).is_file() {
                "; paths in a list start at the working folder, not at the list's"
            } else {
                ""
            };
            Error::input(&list, Some(line), format!("{error}{hint}"))
        })?;
        files.push(GenomeFile::named_by(source));
    }
    if files.is_empty() {
        return Err(Error::input(list, None, "the list names no file"));
    }
    Ok(files)
}

/// The rows of a sample sheet, as they are written.
pub(crate) fn sheet_rows(sheet: &Source) -> Result<Vec<sheet::SheetRow>> {
    sheet::parse(&sheet.to_string(), &read_whole(sheet)?)
}

fn read_sheet(path: &Path) -> Result<Vec<GenomeFile>> {
    let sheet = Source::new(path);
    let folder = path.parent().unwrap_or(Path::new(""));
    let checked = sheet_rows(&sheet)?.into_iter().map(|row| {
        let source = Source::Path(folder.join(row.fasta));
        let in_sheet = |error: Error| Error::input(&sheet, Some(row.line), error.to_string());
        source.check().map_err(in_sheet)?;
        let name = row.sample.into_bytes();
        Ok(GenomeFile { name, source })
    });
    checked.collect()
}

fn read_whole(source: &Source) -> Result<Vec<u8>> {
    let failed = |error| Error::io(source, error);
    let mut input = open_text(source)?;
    let mut text = Vec::new();
    let mut start = (&mut input).take(4096);
    start.read_to_end(&mut text).map_err(failed)?;
    let cause = if text.trim_ascii_start().starts_with(b">") {
        "this looks like FASTA, not a list of files or a sample sheet".into()
    } else if text.starts_with(b"PK\x03\x04") || text.starts_with(b"\xd0\xcf\x11\xe0") {
        "this looks like a spreadsheet's own format; save it as CSV".into()
    } else if text.contains(&0) {
        "this is binary data, not a list of files or a sample sheet".into()
    } else {
        let mut rest = input.take(MAX_LIST_LEN);
        rest.read_to_end(&mut text).map_err(failed)?;
        if text.len() as u64 <= MAX_LIST_LEN {
            return Ok(text);
        }
        format!("larger than the limit of {MAX_LIST_LEN} bytes for a list or a sample sheet")
    };
    Err(Error::input(source, None, cause))
}
