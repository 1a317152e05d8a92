//! Readers written from each format's specification, which check what they read against the input.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::genomes::{Genome, reverse_complement};

#[derive(Debug, PartialEq)]
pub struct Row {
    pub genome: usize,
    /// 0-based, on the forward strand of the genome's records end to end.
    pub bases: Range<usize>,
    pub reverse: bool,
    pub text: String,
}

pub type Block = Vec<Row>;

impl Row {
    /// The position of each column's base.
    pub fn positions(&self) -> Vec<Option<usize>> {
        let mut bases = self.bases.clone();
        let mut next = || {
            if self.reverse {
                bases.next_back()
            } else {
                bases.next()
            }
        };
        self.text
            .chars()
            .map(|letter| if letter == '-' { None } else { next() })
            .collect()
    }
}

/// Every base is in one block, spelled as in the input.
fn check(blocks: &[Block], genomes: &[Genome]) {
    let letters: Vec<String> = genomes
        .iter()
        .map(|genome| genome.records.concat())
        .collect();
    let mut counts: Vec<_> = letters
        .iter()
        .map(|letters| vec![0; letters.len()])
        .collect();
    for block in blocks {
        assert!(block.is_sorted_by(|a, b| a.genome < b.genome) && !block[0].reverse);
        for row in block {
            let own = &letters[row.genome][row.bases.clone()];
            let own = if row.reverse {
                reverse_complement(own)
            } else {
                own.into()
            };
            assert!(
                !own.is_empty() && row.text.replace('-', "") == own,
                "{row:?}"
            );
            assert_eq!(row.text.len(), block[0].text.len());
            row.bases
                .clone()
                .for_each(|base| counts[row.genome][base] += 1);
        }
        let is_held = |column: usize| block.iter().any(|row| row.text.as_bytes()[column] != b'-');
        assert!((0..block[0].text.len()).all(is_held));
    }
    assert!(counts.concat().iter().all(|&count| count == 1));
}

pub fn read_maf(text: &str, genomes: &[Genome]) -> Vec<Block> {
    assert!(text.starts_with("##maf version=1"));
    let mut blocks: Vec<Block> = Vec::new();
    for line in text.lines().skip(1).filter(|line| !line.is_empty()) {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let ["s", source, start, size, strand, len, text] = fields[..] else {
            assert_eq!(line, "a");
            blocks.push(Vec::new());
            continue;
        };
        let (name, record) = source.rsplit_once(".r").unwrap();
        let [record, start, size, len] =
            [record, start, size, len].map(|n| n.parse::<usize>().unwrap());
        let genome = genomes
            .iter()
            .position(|genome| genome.name == name)
            .unwrap();
        let records = &genomes[genome].records;
        assert!(len == records[record].len() && start + size <= len);
        let reverse = strand == "-";
        let start =
            records[..record].concat().len() + if reverse { len - start - size } else { start };
        let (bases, text) = (start..start + size, text.into());
        blocks.last_mut().unwrap().push(Row {
            genome,
            bases,
            reverse,
            text,
        });
    }
    check(&blocks, genomes);
    blocks
}

pub fn read_xmfa(text: &str, genomes: &[Genome]) -> Vec<Block> {
    let blocks = read_some_xmfa(text, genomes);
    check(&blocks, genomes);
    blocks
}

/// Blocks that need not hold every base.
pub fn read_some_xmfa(text: &str, genomes: &[Genome]) -> Vec<Block> {
    let (mut blocks, mut block): (_, Block) = (Vec::new(), Vec::new());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["="] => blocks.push(std::mem::take(&mut block)),
            [">", place, strand, name] => {
                let numbers: Vec<usize> = place
                    .split([':', '-'])
                    .map(|n| n.parse().unwrap())
                    .collect();
                assert_eq!(genomes[numbers[0] - 1].name, name);
                block.push(Row {
                    genome: numbers[0] - 1,
                    bases: numbers[1] - 1..numbers[2],
                    reverse: strand == "-",
                    text: String::new(),
                });
            }
            _ => block.last_mut().unwrap().text += line,
        }
    }
    blocks
}

/// Each path spells its record, the links are those that the paths take, and every segment is on
/// one. Returns the bases of the graph.
pub fn check_gfa(text: &str, genomes: &[Genome]) -> usize {
    let flip = |step: &str| match step.strip_suffix('+') {
        Some(name) => format!("{name}-"),
        None => step.replace('-', "+"),
    };
    let link = |from: &str, to: &str| (from.to_owned(), to.to_owned()).min((flip(to), flip(from)));
    let (mut segments, mut paths) = (HashMap::new(), HashMap::new());
    let (mut links, mut taken, mut visited) = (HashSet::new(), HashSet::new(), HashSet::new());
    for line in text.lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["H", "VN:Z:1.0"] => {}
            ["S", name, letters] => assert!(segments.insert(name, letters).is_none()),
            ["L", from, out, to, into, "0M"] => {
                assert!(links.insert(link(&[from, out].concat(), &[to, into].concat())));
            }
            ["P", name, steps, "*"] => {
                let steps: Vec<&str> = steps.split(',').collect();
                taken.extend(steps.windows(2).map(|pair| link(pair[0], pair[1])));
                let spelled = steps.iter().map(|step| {
                    let (segment, strand) = step.split_at(step.len() - 1);
                    visited.insert(segment);
                    match strand {
                        "+" => segments[segment].to_owned(),
                        _ => reverse_complement(segments[segment]),
                    }
                });
                assert!(
                    paths
                        .insert(name.to_owned(), spelled.collect::<String>())
                        .is_none()
                );
            }
            _ => panic!("{line}"),
        }
    }
    let mut records = HashMap::new();
    for genome in genomes {
        for (number, letters) in genome.records.iter().enumerate() {
            records.insert(
                format!("{}#1#r{number}", genome.name),
                letters.to_uppercase(),
            );
        }
    }
    records.retain(|_, letters| !letters.is_empty());
    assert!(paths == records && links == taken && visited.len() == segments.len());
    segments.values().map(|letters| letters.len()).sum()
}
