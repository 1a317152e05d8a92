//! Drafts of a small evolved genome, against the SNPs that were planted in them.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use mumph::AlignOptions;

use crate::formats;
use crate::genomes::{Genome, random, reverse_complement};
use crate::snps::{Column, columns_of, read_vcf, varies};

/// Changes lie this far apart, so that each has only one reading.
const SPACING: usize = 40;
/// This near to where a contig of any genome ends, too little may follow an indel or a SNP to place it.
const NEAR_END: usize = 30;

/// A base, and the site of the ancestor from which it descends, unless it was inserted.
type Base = (Option<usize>, u8);

fn inserted(rng: &mut Rng, len: usize) -> Vec<Base> {
    random(rng, len).bytes().map(|base| (None, base)).collect()
}

/// The leaves of a random tree, with SNPs, short and long indels on its branches.
fn evolve(rng: &mut Rng, count: usize, len: usize) -> Vec<Vec<Base>> {
    let root: Vec<Base> = (0..).map(Some).zip(random(rng, len).bytes()).collect();
    let mut sites: Vec<usize> = (SPACING..len - 3 * SPACING).step_by(SPACING).collect();
    rng.shuffle(&mut sites);
    let mut leaves = vec![root];
    while leaves.len() < count {
        let parent = leaves.swap_remove(rng.usize(..leaves.len()));
        for mut child in [parent.clone(), parent] {
            for _ in 0..rng.usize(..5) {
                let Some(site) = sites.pop() else { break };
                let at = child.iter().position(|base| base.0 == Some(site)).unwrap();
                match rng.usize(..10) {
                    0 => drop(child.drain(at..at + rng.usize(1..10))),
                    1 if sites.contains(&(site + SPACING))
                        && sites.contains(&(site + 2 * SPACING)) =>
                    {
                        sites.retain(|other| !(site..=site + 2 * SPACING).contains(other));
                        child.drain(at..at + rng.usize(10..2 * SPACING));
                    }
                    kind @ (2 | 3) => {
                        let len = rng.usize(1..[10, 200][kind - 2]);
                        child.splice(at..at, inserted(rng, len));
                    }
                    _ => {
                        let others = "ACGT".replace(char::from(child[at].1), "");
                        child[at].1 = others.as_bytes()[rng.usize(..3)];
                    }
                }
            }
            leaves.push(child);
        }
    }
    leaves
}

/// A stretch of a genome, which its draft may have on the other strand.
struct Contig {
    bases: Vec<Base>,
    is_turned: bool,
}

/// Contigs that meet, overlap or leave a gap, in any order. One may be of private sequence.
fn cut(rng: &mut Rng, genome: &[Base]) -> Vec<Contig> {
    let (mut ranges, mut start): (Vec<Range<usize>>, _) = (Vec::new(), 0);
    while start + 200 < genome.len() {
        let end = genome.len().min(start + rng.usize(300..genome.len()));
        ranges.push(start..end);
        start = [end, end - rng.usize(1..100), end + rng.usize(1..100)][rng.usize(..3)];
    }
    let mut pieces: Vec<_> = ranges
        .into_iter()
        .map(|range| genome[range].to_vec())
        .collect();
    pieces.extend((rng.usize(..4) == 0).then(|| inserted(rng, 150)));
    rng.shuffle(&mut pieces);
    let contig = |bases| Contig {
        bases,
        is_turned: rng.bool(),
    };
    pieces.into_iter().map(contig).collect()
}

impl Contig {
    fn spelled(&self) -> String {
        let letters: String = self.bases.iter().map(|base| char::from(base.1)).collect();
        if self.is_turned {
            reverse_complement(&letters)
        } else {
            letters
        }
    }
}

/// A draft's base at each site that it has, of those that may have changed.
fn holdings(draft: &[Contig]) -> BTreeMap<usize, u8> {
    let bases = draft.iter().flat_map(|contig| &contig.bases);
    let sites = bases.filter_map(|&(site, base)| Some((site?, base)));
    sites.filter(|(site, _)| site % SPACING == 0).collect()
}

/// The sites near the ends of the contigs. Inserted bases do not count.
fn near_ends(drafts: &[Vec<Contig>]) -> Vec<Range<usize>> {
    let ends = drafts.iter().flatten().flat_map(|contig| {
        let sites: Vec<usize> = contig.bases.iter().filter_map(|base| base.0).collect();
        let sides = [sites.first_chunk::<NEAR_END>(), sites.last_chunk()];
        sides.map(|near| {
            near.map(|near| near[0].saturating_sub(NEAR_END)..near[NEAR_END - 1] + NEAR_END)
        })
    });
    ends.flatten().collect()
}

/// Returns the number of SNPs that had to be found, and of false or repeated ones at the ends of contigs.
fn check(seed: u64, folder: &std::path::Path) -> Result<[usize; 2], String> {
    let rng = &mut Rng::with_seed(seed);
    let (count, len) = (rng.usize(2..6), rng.usize(1200..3000));
    let mut drafts: Vec<_> = evolve(rng, count, len)
        .iter()
        .map(|genome| cut(rng, genome))
        .collect();
    let mut names: Vec<String> = (0..count).map(|number| format!("g{number}")).collect();
    rng.shuffle(&mut drafts);
    rng.shuffle(&mut names);
    let genome = |(name, draft): (String, &Vec<Contig>)| Genome {
        name,
        records: draft.iter().map(Contig::spelled).collect(),
    };
    let genomes: Vec<Genome> = names.into_iter().zip(&drafts).map(genome).collect();
    let reference = rng.usize(..count);
    let options = AlignOptions::default().reference(&genomes[reference].name);
    let alignment = mumph::align(
        genomes.iter().map(Genome::in_memory),
        &options.keep_flagged(true),
    )
    .unwrap();
    let [vcf, maf] = ["a.vcf", "a.maf"].map(|name| {
        alignment.write(folder.join(name)).unwrap();
        std::fs::read_to_string(folder.join(name)).unwrap()
    });
    let variants = read_vcf(&vcf, &genomes[reference]);

    // The site of each of the reference's positions, and its strand.
    let places = drafts[reference].iter().flat_map(|contig| {
        let mut sites: Vec<_> = (contig.bases.iter())
            .map(|base| (base.0, contig.is_turned))
            .collect();
        if contig.is_turned {
            sites.reverse();
        }
        sites
    });
    let places: Vec<_> = places.collect();
    let held: Vec<_> = drafts.iter().map(|draft| holdings(draft)).collect();
    let truth = |site| -> Column {
        held.iter()
            .map(|own| own.get(&site).map_or(b'N', |&base| base))
            .collect()
    };
    let ends = near_ends(&drafts);
    let is_near_end = |site: usize| ends.iter().any(|near| near.contains(&site));
    let (mut found, mut misplaced) = (BTreeMap::new(), 0);
    for (position, column) in &variants {
        let (site, is_turned) = places[*position];
        let mut column = column.clone();
        if is_turned {
            column = reverse_complement(str::from_utf8(&column).unwrap())
                .bytes()
                .rev()
                .collect();
        }
        let is_true = |site| {
            column
                .iter()
                .zip(truth(site))
                .all(|(&own, base)| own == base || own == b'N')
        };
        let Some(site) = site.filter(|&site| is_true(site)) else {
            let before = places[..=*position].iter().rev().find_map(|place| place.0);
            let after = places[*position..].iter().find_map(|place| place.0);
            if !before.into_iter().chain(after).any(is_near_end) {
                return Err(format!("a false SNP at {position}"));
            }
            misplaced += 1;
            continue;
        };
        // Where two drafts overlap in one place, their second copies may pair, and list a SNP again.
        let copies: &mut Vec<Column> = found.entry(site).or_default();
        misplaced += usize::from(!copies.is_empty());
        copies.push(column);
    }
    let is_inner =
        |site: &usize| held.iter().all(|own| own.contains_key(site)) && !is_near_end(*site);
    let due: Vec<usize> = (0..len)
        .filter(is_inner)
        .filter(|&site| varies(&truth(site)))
        .collect();
    if let Some(site) = due.iter().find(|&&site| {
        !found
            .get(&site)
            .is_some_and(|all| all.contains(&truth(site)))
    }) {
        let position = places.iter().position(|place| place.0 == Some(*site));
        return Err(format!("the SNP at {position:?} is missed"));
    }

    // The table has what the MAF has, but for bases that have given way to N.
    let columns = columns_of(&formats::read_maf(&maf, &genomes), count, reference);
    let columns: Vec<_> = columns
        .into_iter()
        .filter(|(position, _)| position.is_some())
        .collect();
    for (position, column) in &variants {
        let mut pairs = column.iter().zip(&columns[*position].1);
        assert!(
            pairs.all(|(own, aligned)| own == aligned || *own == b'N'),
            "seed {seed}"
        );
    }
    let core = variants
        .iter()
        .filter(|(_, column)| !column.contains(&b'N'));
    let listed = core.filter(|(_, column)| column[0] != column[1]).count();
    assert_eq!(
        alignment.snp_distance(0, 1).unwrap_or(0) as usize,
        listed,
        "seed {seed}"
    );
    Ok([due.len(), misplaced])
}

/// `MUMPH_TEST_SEEDS=0..100000` runs more.
#[test]
fn drafts_give_their_planted_snps_and_no_other() {
    let seeds = std::env::var("MUMPH_TEST_SEEDS").unwrap_or("0..300".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let (folder, mut snps, mut faults) = (tempfile::tempdir().unwrap(), 0, Vec::new());
    let mut misplaced = 0;
    for seed in seeds.clone() {
        match check(seed, folder.path()) {
            Ok([due, near]) => (snps, misplaced) = (snps + due, misplaced + near),
            Err(fault) => faults.push(format!("seed {seed}: {fault}")),
        }
    }
    println!(
        "{snps} SNPs were found, and {misplaced} false or repeated ones lie at the ends of contigs"
    );
    assert!(faults.is_empty(), "{} faults: {faults:#?}", faults.len());
    assert!(snps >= seeds.count() && 50 * misplaced <= snps);
}
