//! Gathers reference files from arguments, a list of files and a sample sheet.

use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use super::sheet;
use super::source::Source;
use super::text::open_text;
use crate::error::{Error, Result};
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

/// The files of `paths`, then of `list`, then of `sheet`, all checked before any is read.
pub(crate) fn genome_files(
    paths: &[PathBuf],
    list: Option<&Path>,
    sheet: Option<&Path>,
    by: GenomeBy,
) -> Result<Vec<GenomeFile>> {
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
    if by == GenomeBy::File {
        check_names(&files)?;
    }
    Ok(files)
}

fn check_names(files: &[GenomeFile]) -> Result<()> {
    let mut sources = HashMap::with_capacity(files.len());
    for GenomeFile { name, source } in files {
        if let Some(earlier) = sources.insert(name, source) {
            let cause = format!(
                "the genome name '{}' is also that of {earlier}; rename a file, or name the genomes with --samples",
                shown(name)
            );
            return Err(Error::input(source, None, cause));
        }
    }
    Ok(())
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

fn read_sheet(path: &Path) -> Result<Vec<GenomeFile>> {
    let sheet = Source::new(path);
    let folder = path.parent().unwrap_or(Path::new(""));
    let rows = sheet::parse(&sheet.to_string(), &read_whole(&sheet)?)?;
    let checked = rows.into_iter().map(|row| {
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
