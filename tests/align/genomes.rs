//! Random genomes.

use fastrand::Rng;

#[derive(Clone)]
pub struct Genome {
    pub name: String,
    /// They are named `r0`, `r1` and so on.
    pub records: Vec<String>,
}

impl Genome {
    pub fn file(&self) -> String {
        format!("{}.fa", self.name)
    }

    pub fn in_memory(&self) -> mumph::Genome {
        let add = |genome: mumph::Genome, (number, letters)| {
            genome.with_record(format!("r{number}"), letters).unwrap()
        };
        self.records
            .iter()
            .enumerate()
            .fold(mumph::Genome::new(&self.name), add)
    }

    pub fn fasta(&self) -> String {
        let records = self.records.iter().enumerate();
        records
            .map(|(number, letters)| format!(">r{number} text\n{letters}\n"))
            .collect()
    }
}

/// Genomes named `g0`, `g1` and so on, whose records are parted by `|`.
pub fn named(texts: &[impl AsRef<str>]) -> Vec<Genome> {
    let genome = |(number, text): (usize, &str)| Genome {
        name: format!("g{number}"),
        records: text.split('|').map(String::from).collect(),
    };
    texts
        .iter()
        .map(AsRef::as_ref)
        .enumerate()
        .map(genome)
        .collect()
}

pub fn random(rng: &mut Rng, len: usize) -> String {
    (0..len)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect()
}

pub fn reverse_complement(letters: &str) -> String {
    let complement = |letter: char| {
        let at = "ACGTRYacgtry".find(letter);
        at.map_or(letter, |at| b"TGCAYRtgcayr"[at].into())
    };
    letters.chars().rev().map(complement).collect()
}

/// Redraws about one base in `period`.
pub fn substituted(rng: &mut Rng, letters: &str, period: usize) -> String {
    let redraw = |letter| match rng.usize(..period) {
        0 => random(rng, 1),
        _ => String::from(letter),
    };
    letters.chars().map(redraw).collect()
}

/// Changes exactly `count` bases, none of them near an end.
pub fn mutated(rng: &mut Rng, letters: &str, count: usize) -> String {
    let mut bases = letters.as_bytes().to_vec();
    for at in rng.choose_multiple(20..letters.len() - 20, count) {
        let others = "ACGT".replace(char::from(bases[at]), "");
        bases[at] = others.as_bytes()[rng.usize(..3)];
    }
    String::from_utf8(bases).unwrap()
}

/// Contigs in any order and on either strand, parted by `|`, and which bases they hold. A negative
/// overlap loses bases at each break.
pub fn draft(rng: &mut Rng, letters: &str, contigs: usize, overlap: isize) -> (String, Vec<bool>) {
    let step = letters.len() / contigs;
    let cuts: Vec<usize> = (1..contigs)
        .map(|cut| cut * step - rng.usize(..step / 2))
        .collect();
    let ends = cuts.iter().map(|cut| cut.strict_add_signed(overlap));
    let (mut pieces, mut held) = (Vec::new(), vec![false; letters.len()]);
    for (&start, end) in [0].iter().chain(&cuts).zip(ends.chain([letters.len()])) {
        held[start..end].fill(true);
        let piece = &letters[start..end];
        pieces.push(if rng.bool() {
            piece.into()
        } else {
            reverse_complement(piece)
        });
    }
    rng.shuffle(&mut pieces);
    (pieces.join("|"), held)
}

/// Descendants of one sequence after every kind of change, some of them drafts.
pub fn family(rng: &mut Rng, count: usize, len: usize) -> Vec<Genome> {
    let mut texts = vec![random(rng, len)];
    while texts.len() < count {
        let (parent, period) = (&texts[rng.usize(..texts.len())], rng.usize(8..200));
        let mut text = substituted(rng, parent, period);
        for _ in 0..rng.usize(..25) {
            let (start, longest) = (rng.usize(..text.len()), [3, 40, len / 6][rng.usize(..3)]);
            let range = start..text.len().min(start + rng.usize(1..=longest));
            let piece = text[range.clone()].to_owned();
            let (replacement, moved) = match rng.usize(..10) {
                0 => (reverse_complement(&piece), ""),
                1 => (String::new(), ""),
                2 => (String::new(), &piece[..]),
                3 => (piece.clone(), &piece[..]),
                4 => (piece.repeat(2), ""),
                5 => (random(rng, longest), ""),
                6 => (piece.to_lowercase(), ""),
                7 => ("N".repeat(piece.len()), "R"),
                8 => ("CA".repeat(piece.len()), "y"),
                _ => (format!("|{piece}|"), ""),
            };
            text.replace_range(range, &replacement);
            text.insert_str(rng.usize(..=text.len()), moved);
        }
        texts.push(if rng.bool() {
            reverse_complement(&text)
        } else {
            text
        });
    }
    named(&texts)
}
