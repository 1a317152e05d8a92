//! Evolves real sequence along a random tree, and keeps the true homology.
//!
//! `evolve BASE DONOR FOLDER SEED GENOMES LENGTH DIVERGENCE` takes the first LENGTH bases of the
//! FASTA file BASE as the ancestor, and gained sequence from DONOR, or at random once that is used up.
//! DIVERGENCE is the mean number of substitutions a site between two genomes. FOLDER gets
//! `gNNN.fa` and `gNNN.truth`.
//!
//! Each line of a truth file is `first last`: the genome's next bases descend from the sites
//! `first` to `last`, which count down where the stretch is inverted. Homology is positional: the
//! new copy of a duplication has sites of its own.

#[allow(dead_code, reason = "the other simulators use the rest")]
#[path = "../simulate/random.rs"]
mod random;

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use random::Random;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SUBSTITUTIONS_PER_INDEL: f64 = 12.0;
/// Neighbouring sites in runs of this length share a rate, 0.2 to 1.8 times the mean.
const REGION: u32 = 400;

#[derive(Clone, Copy)]
enum Event {
    Inversion,
    Translocation,
    Gain,
    Loss,
    Duplication,
}

/// Each event, how many a megabase separate two average genomes, and its mean length.
const EVENTS: [(Event, f64, f64); 5] = [
    (Event::Inversion, 8.0, 15_000.0),
    (Event::Translocation, 4.0, 8_000.0),
    (Event::Gain, 12.0, 3_000.0),
    (Event::Loss, 12.0, 3_000.0),
    (Event::Duplication, 6.0, 1_500.0),
];

#[derive(Clone, Copy)]
struct Site {
    id: u32,
    /// A, C, G and T are 0 to 3.
    base: u8,
}

struct Clade {
    age: f64,
    leaves: usize,
    children: Vec<Clade>,
}

impl Clade {
    /// A Yule tree, its ages in units of the mean distance between two leaves.
    fn random(leaves: usize, random: &mut Random) -> Self {
        let leaf = |_| Self {
            age: 0.0,
            leaves: 1,
            children: Vec::new(),
        };
        let mut clades: Vec<Self> = (0..leaves).map(leaf).collect();
        let (mut age, mut total) = (0.0, 0.0);
        while clades.len() > 1 {
            age += random.exponential() / clades.len() as f64;
            let children = [(); 2].map(|()| clades.swap_remove(random.below(clades.len())));
            total += 2.0 * age * (children[0].leaves * children[1].leaves) as f64;
            clades.push(Self {
                age,
                leaves: children[0].leaves + children[1].leaves,
                children: children.into(),
            });
        }
        let mut root = clades.remove(0);
        root.scale((leaves * (leaves - 1) / 2) as f64 / total);
        root
    }

    fn scale(&mut self, factor: f64) {
        self.age *= factor;
        self.children
            .iter_mut()
            .for_each(|child| child.scale(factor));
    }
}

struct Evolution<'a> {
    random: Random,
    divergence: f64,
    donor: Vec<u8>,
    next_id: u32,
    folder: &'a Path,
    written: usize,
}

impl Evolution<'_> {
    fn poisson(&mut self, mean: f64) -> usize {
        let (mut time, mut count) = (self.random.exponential(), 0);
        while time < mean {
            time += self.random.exponential();
            count += 1;
        }
        count
    }

    fn new_sites(&mut self, bases: impl IntoIterator<Item = u8>) -> Vec<Site> {
        let site = |base| {
            self.next_id += 1;
            Site {
                id: self.next_id,
                base,
            }
        };
        let sites = bases.into_iter().map(site).collect();
        // Separate stretches never look like one run.
        self.next_id += 1;
        sites
    }

    /// A position, drawn by its region's rate.
    fn mutable(&mut self, genome: &[Site]) -> usize {
        loop {
            let at = self.random.below(genome.len());
            let rate = 20 + Random((genome[at].id / REGION).into()).below(161);
            if self.random.below(180) < rate {
                return at;
            }
        }
    }

    fn stretch(&mut self, len: usize, mean: f64) -> Range<usize> {
        let size = (50 + (self.random.exponential() * mean) as usize).min(len / 4);
        let start = self.random.below(len - size);
        start..start + size
    }

    fn rearrange(&mut self, genome: &mut Vec<Site>, event: Event, mean: f64) {
        let range = self.stretch(genome.len(), mean);
        let inserted = match event {
            Event::Inversion => {
                genome[range.clone()].reverse();
                genome[range].iter_mut().for_each(|site| site.base ^= 3);
                return;
            }
            Event::Loss => {
                genome.drain(range);
                return;
            }
            Event::Translocation => genome.drain(range).collect(),
            Event::Duplication => self.new_sites(genome[range].iter().map(|site| site.base)),
            Event::Gain => {
                let mut bases = self
                    .donor
                    .split_off(self.donor.len().saturating_sub(range.len()));
                bases.resize_with(range.len(), || self.random.below(4) as u8);
                self.new_sites(bases)
            }
        };
        let at = self.random.below(genome.len());
        genome.splice(at..at, inserted);
    }

    fn branch(&mut self, parent: &[Site], length: f64) -> Vec<Site> {
        let substitutions = length * self.divergence * parent.len() as f64;
        let indels = self.poisson(substitutions / SUBSTITUTIONS_PER_INDEL);
        let mut places: Vec<usize> = (0..indels).map(|_| self.mutable(parent)).collect();
        places.sort_unstable();
        let (mut genome, mut from) = (Vec::with_capacity(parent.len()), 0);
        for at in places {
            genome.extend(&parent[from.min(at)..at]);
            from = from.max(at);
            let mean = if self.random.below(10) == 0 {
                15.0
            } else {
                2.0
            };
            let size = 1 + (self.random.exponential() * mean) as usize;
            if self.random.below(2) == 0 {
                from = parent.len().min(from + size);
            } else {
                let bases: Vec<u8> = (0..size).map(|_| self.random.below(4) as u8).collect();
                genome.extend(self.new_sites(bases));
            }
        }
        genome.extend(&parent[from..]);
        for _ in 0..self.poisson(substitutions) {
            let at = self.mutable(&genome);
            // Two in three are transitions.
            genome[at].base ^= [2, 2, 2, 2, 1, 3][self.random.below(6)];
        }
        for (event, per_megabase, mean) in EVENTS {
            for _ in 0..self.poisson(length * per_megabase * parent.len() as f64 / 1e6) {
                self.rearrange(&mut genome, event, mean);
            }
        }
        genome
    }

    fn descend(&mut self, clade: &Clade, genome: &[Site]) -> Result<()> {
        if clade.children.is_empty() {
            return self.write(genome);
        }
        for child in &clade.children {
            let evolved = self.branch(genome, clade.age - child.age);
            self.descend(child, &evolved)?;
        }
        Ok(())
    }

    fn write(&mut self, genome: &[Site]) -> Result<()> {
        let name = format!("g{:03}", self.written);
        self.written += 1;
        let create = |suffix| File::create(self.folder.join(format!("{name}.{suffix}")));
        let mut fasta = BufWriter::new(create("fa")?);
        writeln!(fasta, ">{name}")?;
        for line in genome.chunks(80) {
            let letters = line.iter().map(|site| b"ACGT"[usize::from(site.base)]);
            fasta.write_all(&letters.chain([b'\n']).collect::<Vec<u8>>())?;
        }
        let mut truth = BufWriter::new(create("truth")?);
        for run in genome.chunk_by(|left, right| left.id.abs_diff(right.id) == 1) {
            writeln!(truth, "{} {}", run[0].id, run[run.len() - 1].id)?;
        }
        Ok(fasta.flush().and(truth.flush())?)
    }
}

fn read_bases(path: &str) -> Result<Vec<u8>> {
    let text = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let lines = text.lines().filter(|line| !line.starts_with('>'));
    let code = |letter: char| "ACGT".find(letter.to_ascii_uppercase());
    let codes = lines.flat_map(str::chars).filter_map(code);
    Ok(codes.map(|code| code as u8).collect())
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [base, donor, folder, seed, genomes, length, divergence] = &arguments[..] else {
        return Err("usage: evolve BASE DONOR FOLDER SEED GENOMES LENGTH DIVERGENCE".into());
    };
    let (base, genomes, length) = (read_bases(base)?, genomes.parse()?, length.parse()?);
    if genomes < 2 || !(1000..=base.len()).contains(&length) {
        return Err("GENOMES is at least 2, and LENGTH from 1000 to that of BASE".into());
    }
    fs::create_dir_all(folder)?;
    let mut evolution = Evolution {
        random: Random(seed.parse()?),
        divergence: divergence.parse()?,
        donor: read_bases(donor)?,
        next_id: 0,
        folder: Path::new(folder),
        written: 0,
    };
    let tree = Clade::random(genomes, &mut evolution.random);
    let ancestor = evolution.new_sites(base[..length].iter().copied());
    evolution.descend(&tree, &ancestor)
}
