//! What real haplotypes have beside small variants: structural variants, satellite arrays of unequal
//! lengths, and an assembly in contigs on either strand.

use std::ops::Range;

use crate::population::{Population, Variant};
use crate::random::Random;
use crate::repeats::{Genome, Satellite, fresh, reverse_complement};

/// Small variants for each structural one: two haplotypes then differ by about 20,000 of those.
const VARIANTS_PER_STRUCTURAL: usize = 150;
/// And for each unequal crossover in a satellite array.
const VARIANTS_PER_CROSSOVER: usize = 40;
const STRUCTURAL_LEN: Range<usize> = 50..10_000;
const CROSSOVER_LEN: Range<usize> = 100..100_000;
const MEAN_CONTIG: usize = 30_000_000;

/// Short lengths are the commonest, as each tenfold range is equally likely.
fn length(range: Range<usize>, random: &mut Random) -> usize {
    (range.start as f64 * (range.end as f64 / range.start as f64).powf(random.uniform())) as usize
}

/// Adds large variants. Each has the carriers of a small one near it, and so lies on a branch of that window's tree.
pub(crate) fn add_large_variants(
    population: &mut Population,
    genome: &Genome,
    satellites: &[Satellite],
    random: &mut Random,
) {
    let base = &population.base;
    for window in &mut population.windows {
        for at in 0..window.variants.len() {
            let (start, carriers) = (
                window.variants[at].replaced.end,
                window.variants[at].carriers.clone(),
            );
            let satellite = satellites
                .iter()
                .find(|satellite| satellite.span.contains(&start));
            let (len, kind, limit) = match satellite {
                Some(Satellite { span, period }) if random.below(VARIANTS_PER_CROSSOVER) == 0 => (
                    length(CROSSOVER_LEN, random).next_multiple_of(*period),
                    random.below(2) * 8,
                    span.end,
                ),
                None if random.below(VARIANTS_PER_STRUCTURAL) == 0 => {
                    (length(STRUCTURAL_LEN, random), random.below(20), base.len())
                }
                _ => continue,
            };
            let Some(stretch) = base[..limit]
                .get(start..start + len)
                .filter(|stretch| !stretch.contains(&b'N'))
            else {
                continue;
            };
            let (replaced, replacement) = match kind {
                ..8 => (len, Vec::new()),
                8..12 => (0, stretch.to_vec()),
                12..16 => (0, genome.mobile_element(random)),
                16..19 => (0, fresh(len, random)),
                _ => {
                    let mut inverted = stretch.to_vec();
                    reverse_complement(&mut inverted);
                    (len, inverted)
                }
            };
            window.variants.push(Variant {
                replaced: start..start + replaced,
                replacement,
                carriers,
            });
        }
        window
            .variants
            .sort_by_key(|variant| variant.replaced.start);
    }
}

/// Forgets the variants that none of these haplotypes has.
pub(crate) fn keep_variants_of(population: &mut Population, haplotypes: Range<usize>) {
    for window in &mut population.windows {
        let mut ranks = window.ranks[haplotypes.clone()].to_vec();
        ranks.sort_unstable();
        let below = |rank: u16| ranks.partition_point(|&other| other < rank);
        (window.variants)
            .retain(|variant| below(variant.carriers.start) < below(variant.carriers.end));
        window.variants.shrink_to_fit();
    }
}

/// Cuts a chromosome into contigs, and turns about half of them.
pub(crate) fn contigs<'a>(mut chromosome: &'a mut [u8], random: &mut Random) -> Vec<&'a [u8]> {
    let mut cuts = Vec::from_iter(
        (0..2 + chromosome.len() / MEAN_CONTIG).map(|_| random.below(chromosome.len())),
    );
    cuts.extend([0, chromosome.len()]);
    cuts.sort_unstable();
    cuts.dedup();
    let contig = |pair: &[usize]| {
        let contig = chromosome
            .split_off_mut(..pair[1] - pair[0])
            .expect("the cuts lie inside");
        if random.below(2) == 0 {
            reverse_complement(contig);
        }
        &*contig
    };
    cuts.windows(2).map(contig).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn haplotypes_differ_by_large_variants_of_every_kind_and_in_their_satellites() {
        let mut genome = Genome::new(1);
        let (base, satellites) = genome.chromosome(6_000_000);
        let mut population = Population::new(base, 1);
        add_large_variants(&mut population, &genome, &satellites, &mut Random(1));
        let (mut before, mut after) = (Vec::new(), Vec::new());
        population.spell(3, &mut before);
        keep_variants_of(&mut population, 0..8);
        population.spell(3, &mut after);
        assert!(before == after);

        let change =
            |variant: &Variant| variant.replacement.len() as i64 - variant.replaced.len() as i64;
        let array_change = |haplotype| {
            let inside = |variant: &&Variant| satellites[0].span.contains(&variant.replaced.start);
            population
                .variants(haplotype)
                .filter(inside)
                .map(change)
                .sum::<i64>()
        };
        let changes = Vec::from_iter((0..8).map(array_change));
        assert!(
            changes.iter().max().unwrap() - changes.iter().min().unwrap() > 10_000,
            "{changes:?}"
        );
        let all = (0..8).flat_map(|haplotype| population.variants(haplotype));
        let large =
            all.filter(|variant| variant.replaced.len().max(variant.replacement.len()) >= 50);
        let signs = Vec::from_iter(large.map(|variant| change(variant).signum()));
        assert!([-1, 0, 1].iter().all(|sign| signs.contains(sign)));
    }
}
