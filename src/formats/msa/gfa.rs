//! GFA 1: a segment for each stretch of columns in which the same rows agree, and a path a record.
//! All letters are in upper case.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashSet;

use super::names;
use crate::msa::results::{Block, Blocks};

/// Columns spelled at a time, and so the longest segment.
const WINDOW: usize = 1 << 16;

/// Twice a segment's number, and one more if it is read in reverse.
type PathStep = u32;

/// A record's steps through one window, after the position of their first base.
type PathPart = (usize, Vec<PathStep>);

pub(crate) fn write(blocks: &Blocks, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"H\tVN:Z:1.0\n")?;
    let members = &blocks.node.members;
    let no_steps = members
        .iter()
        .map(|member| vec![Vec::new(); member.records.len()]);
    let mut graph = GfaGraph {
        segments: 0,
        paths: no_steps.collect(),
        links: Vec::new(),
    };
    for window in blocks.blocks.iter().flat_map(|block| block.windows(WINDOW)) {
        graph.add(blocks, &window, out)?;
    }
    let GfaGraph {
        mut paths,
        mut links,
        ..
    } = graph;

    let mut joints = HashSet::default();
    for stretches in paths.iter_mut().flatten() {
        stretches.sort_unstable_by_key(|&(start, _)| start);
        for pair in stretches.windows(2) {
            joints.insert(link(pair[0].1[pair[0].1.len() - 1], pair[1].1[0]));
        }
    }
    links.extend(joints);
    links.sort_unstable();
    links.dedup();
    let mut line = Vec::new();
    for (from, to) in links {
        line.clear();
        line.push(b'L');
        for step in [from, to] {
            line.push(b'\t');
            push_step(&mut line, step, b"\t");
        }
        line.extend(b"\t0M\n");
        out.write_all(&line)?;
    }

    for (member, paths) in members.iter().zip(paths) {
        let paths = member.records.iter().zip(paths);
        // A path has at least one step, so an empty record has none.
        for (record, stretches) in paths.filter(|(_, stretches)| !stretches.is_empty()) {
            line = [b"P\t", &names::gfa(&member.name, &record.name)[..], b"\t"].concat();
            for step in stretches.into_iter().flat_map(|(_, steps)| steps) {
                push_step(&mut line, step, b"");
                line.push(b',');
            }
            line.pop();
            line.extend(b"\t*\n");
            out.write_all(&line)?;
        }
    }
    Ok(())
}

fn push_step(line: &mut Vec<u8>, step: PathStep, between: &[u8]) {
    line.extend(itoa::Buffer::new().format(step / 2).as_bytes());
    line.extend(between);
    line.push(b"+-"[step as usize % 2]);
}

/// A link is the same read from either side.
fn link(from: PathStep, to: PathStep) -> (PathStep, PathStep) {
    (from, to).min((to ^ 1, from ^ 1))
}

struct GfaGraph {
    segments: u32,
    /// By genome and record.
    paths: Vec<Vec<Vec<PathPart>>>,
    links: Vec<(PathStep, PathStep)>,
}

impl GfaGraph {
    /// Writes the segments of a window, and notes its steps and links.
    fn add(&mut self, blocks: &Blocks, window: &Block, out: &mut dyn Write) -> io::Result<()> {
        let rows: Vec<_> = blocks.rows(window).collect();
        let mut texts = vec![Vec::new(); rows.len()];
        (rows.iter().zip(&mut texts)).for_each(|(row, text)| row.spell(window, text));
        texts
            .iter_mut()
            .for_each(|text| text.make_ascii_uppercase());
        let mut steps: Vec<Vec<PathStep>> = vec![Vec::new(); rows.len()];
        let mut line = Vec::new();
        for columns in agreements(&texts) {
            let (mut by_letter, known) = ([0; 256], self.links.len());
            for (text, steps) in texts.iter().zip(&mut steps) {
                let letter = text[columns.start];
                if letter == b'-' {
                    continue;
                }
                let step = &mut by_letter[usize::from(letter)];
                if *step == 0 {
                    self.segments += 1;
                    *step = (self.segments.checked_mul(2))
                        .ok_or_else(|| io::Error::other("the graph has too many segments"))?;
                    line.clear();
                    write!(line, "S\t{}\t", self.segments)?;
                    line.extend_from_slice(&text[columns.clone()]);
                    line.push(b'\n');
                    out.write_all(&line)?;
                }
                if let Some(link) = steps.last().map(|&last| link(last, *step))
                    && !self.links[known..].contains(&link)
                {
                    self.links.push(link);
                }
                steps.push(*step);
            }
        }
        for (row, mut steps) in rows.iter().zip(steps) {
            if row.reverse {
                steps.reverse();
                steps.iter_mut().for_each(|step| *step ^= 1);
            }
            steps.shrink_to_fit();
            self.paths[row.genome][row.record].push((row.bases.start, steps));
        }
        Ok(())
    }
}

/// The maximal ranges of columns in which the same rows have gaps, and the same rows share a letter.
fn agreements(texts: &[Vec<u8>]) -> Vec<Range<usize>> {
    let Some(first) = texts.first() else {
        return Vec::new();
    };
    let mut unanimous = vec![true; first.len()];
    for text in texts {
        for (agree, (letter, other)) in unanimous.iter_mut().zip(text.iter().zip(first)) {
            *agree &= letter == other;
        }
    }
    let alike = |column: usize| {
        if unanimous[column - 1] || unanimous[column] {
            return unanimous[column - 1] == unanimous[column];
        }
        // The two columns' letters must map one to one, a gap to a gap.
        let (mut onward, mut back) = ([0; 256], [0; 256]);
        (onward[usize::from(b'-')], back[usize::from(b'-')]) = (b'-', b'-');
        texts.iter().all(|text| {
            let (left, right) = (text[column - 1], text[column]);
            let maps = (
                &mut onward[usize::from(left)],
                &mut back[usize::from(right)],
            );
            if (*maps.0, *maps.1) == (0, 0) {
                (*maps.0, *maps.1) = (right, left);
            }
            (*maps.0, *maps.1) == (right, left)
        })
    };
    let ends = (1..first.len()).filter(|&column| !alike(column));
    let mut start = 0;
    let ranges = ends.chain([first.len()]);
    ranges
        .map(|end| std::mem::replace(&mut start, end)..end)
        .collect()
}
