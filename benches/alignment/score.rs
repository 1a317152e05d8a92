//! Scores an XMFA alignment: `score XMFA GENOME...`, the genomes in the order of their numbers.
//!
//! It prints JSON. The core is the columns with a base of every genome, and its identity the share
//! of their pairs of bases that are equal. Where `evolve` has left a `.truth` file beside each
//! genome, it adds precision and recall over all pairs of aligned bases.
//!
//! A row that does not spell its genome is an error. A base counts only in the first row it is in.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Genome {
    /// Its records end to end, as [`plain`] spells them.
    letters: Vec<u8>,
    /// The ancestral site of each base, if known.
    sites: Option<Vec<u32>>,
    seen: Vec<bool>,
}

fn plain(letter: u8) -> u8 {
    match letter.to_ascii_uppercase() {
        base @ (b'A' | b'C' | b'G' | b'T') => base,
        _ => b'N',
    }
}

fn complement(base: u8) -> u8 {
    let at = b"ACGT".iter().position(|&other| other == base);
    at.map_or(base, |at| b"TGCA"[at])
}

impl Genome {
    fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path)?;
        let lines = text.lines().filter(|line| !line.starts_with('>'));
        let letters: Vec<u8> = lines.flat_map(str::bytes).map(plain).collect();
        let truth = fs::read_to_string(path.with_extension("truth")).ok();
        Ok(Self {
            seen: vec![false; letters.len()],
            sites: truth.as_deref().map(sites).transpose()?,
            letters,
        })
    }
}

fn sites(truth: &str) -> Result<Vec<u32>> {
    let mut sites = Vec::new();
    for line in truth.lines() {
        let (first, last) = line.split_once(' ').ok_or("a truth line has two numbers")?;
        match (first.parse()?, last.parse()?) {
            (first, last) if first <= last => {
                sites.extend::<std::ops::RangeInclusive<u32>>(first..=last)
            }
            (first, last) => sites.extend((last..=first).rev()),
        }
    }
    Ok(sites)
}

struct Row {
    genome: usize,
    /// The 1-based position of its next base.
    next: usize,
    reverse: bool,
    text: Vec<u8>,
}

impl Row {
    /// From `> 2:11-20 + anything`.
    fn parse(header: &str) -> Option<Self> {
        let mut words = header.strip_prefix('>')?.split_whitespace();
        let (number, span) = words.next()?.split_once(':')?;
        let ((first, last), reverse) = (span.split_once('-')?, words.next()? == "-");
        Some(Self {
            genome: number.parse::<usize>().ok()?.checked_sub(1)?,
            next: if reverse { last } else { first }.parse().ok()?,
            reverse,
            text: Vec::new(),
        })
    }
}

#[derive(Default)]
struct Tally {
    blocks: u64,
    repeated: u64,
    core: u64,
    equal_in_core: u64,
    aligned: u64,
    correct: u64,
}

fn pairs(count: usize) -> u64 {
    (count * count.saturating_sub(1) / 2) as u64
}

fn equal_pairs<T: Ord>(values: &mut [T]) -> u64 {
    values.sort_unstable();
    values.chunk_by(T::eq).map(|same| pairs(same.len())).sum()
}

impl Tally {
    fn add(&mut self, rows: &mut [Row], genomes: &mut [Genome]) -> Result<()> {
        let width = rows.first().map_or(0, |row| row.text.len());
        if rows.iter().any(|row| row.text.len() != width) {
            return Err("the rows of a block differ in length".into());
        }
        self.blocks += 1;
        let (mut letters, mut sites) = (Vec::new(), Vec::new());
        for column in 0..width {
            letters.clear();
            sites.clear();
            for row in rows.iter_mut().filter(|row| row.text[column] != b'-') {
                let genome = genomes.get_mut(row.genome).ok_or("too few genomes")?;
                let (at, letter) = (row.next.wrapping_sub(1), plain(row.text[column]));
                let own = if row.reverse {
                    complement(letter)
                } else {
                    letter
                };
                if genome.letters.get(at) != Some(&own) {
                    let (base, genome) = (row.next, row.genome + 1);
                    return Err(format!("base {base} of genome {genome} is misspelled").into());
                }
                row.next = if row.reverse { at } else { at + 2 };
                if std::mem::replace(&mut genome.seen[at], true) {
                    self.repeated += 1;
                    continue;
                }
                letters.push(letter);
                sites.extend(genome.sites.as_ref().map(|sites| sites[at]));
            }
            self.aligned += pairs(letters.len());
            self.correct += equal_pairs(&mut sites);
            if letters.len() == genomes.len() {
                self.core += 1;
                self.equal_in_core += equal_pairs(&mut letters);
            }
        }
        Ok(())
    }
}

/// The pairs of bases that descend from one site.
fn true_pairs(genomes: &[Genome]) -> u64 {
    let mut counts: Vec<usize> = Vec::new();
    for &site in genomes.iter().flat_map(|genome| &genome.sites).flatten() {
        counts.resize(counts.len().max(site as usize + 1), 0);
        counts[site as usize] += 1;
    }
    counts.into_iter().map(pairs).sum()
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (xmfa, paths) = arguments
        .split_first()
        .ok_or("usage: score XMFA GENOME...")?;
    let genomes = paths.iter().map(|path| Genome::read(path.as_ref()));
    let mut genomes = genomes.collect::<Result<Vec<_>>>()?;
    let (mut tally, mut rows) = (Tally::default(), Vec::new());
    for line in BufReader::new(File::open(xmfa)?).lines() {
        let line = line?;
        match line.bytes().next() {
            None | Some(b'#') => {}
            Some(b'>') => rows.push(Row::parse(&line).ok_or(format!("bad header: {line}"))?),
            Some(b'=') => tally.add(&mut std::mem::take(&mut rows), &mut genomes)?,
            Some(_) => (rows.last_mut().ok_or("no header")?.text).extend(line.bytes()),
        }
    }
    let share = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
    let seen = genomes.iter().flat_map(|genome| &genome.seen);
    let missing = seen.filter(|&&seen| !seen).count();
    let identity = share(tally.equal_in_core, tally.core * pairs(genomes.len()));
    let Tally {
        blocks,
        repeated,
        core,
        aligned,
        correct,
        ..
    } = tally;
    print!(
        r#"{{"blocks": {blocks}, "missing": {missing}, "repeated": {repeated}, "core": {core}, "identity": {identity}"#
    );
    if genomes.iter().all(|genome| genome.sites.is_some()) {
        let truth = true_pairs(&genomes);
        let (precision, recall) = (share(correct, aligned), share(correct, truth));
        let f1 = share(2 * correct, aligned + truth);
        print!(r#", "precision": {precision}, "recall": {recall}, "f1": {f1}"#);
    }
    println!("}}");
    Ok(())
}
