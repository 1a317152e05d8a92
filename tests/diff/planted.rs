//! Genomes with repeats and every kind of event: each event has its record, nothing else has one, and
//! the callable stretches with their records applied are the query.

use std::ops::Range;

use fastrand::Rng;

use crate::genomes::{mutated, random, reverse_complement};
use crate::{Trial, number, other_strand, rows, summary};

/// How far outside its locus an event may show, since a repeat's ends are known only roughly.
const MARGIN: usize = 330;

/// A stretch of the reference, what the query has in its place, and what should come of that.
#[derive(Default)]
struct Locus {
    name: &'static str,
    old: String,
    new: String,
    /// The SNPs that pass, and the change of length of each other record that does.
    snps: usize,
    others: Vec<isize>,
    /// Whether it has a repeat at a breakpoint, an N or the end of a contig.
    may_be_uncallable: bool,
    /// The kinds of inversions, relocations and translocations that it makes.
    moves: Vec<&'static str>,
}

impl Locus {
    fn new(name: &'static str, old: &[&str], new: &[&str]) -> Self {
        let (old, new) = (old.concat(), new.concat());
        Self {
            name,
            old,
            new,
            ..Self::default()
        }
    }

    fn snps(self, snps: usize) -> Self {
        Self { snps, ..self }
    }

    /// The whole change is one record.
    fn one_record(self) -> Self {
        let others = vec![self.new.len() as isize - self.old.len() as isize];
        Self { others, ..self }
    }

    fn doubtful(self) -> Self {
        Self {
            may_be_uncallable: true,
            ..self
        }
    }

    fn moves(self, kind: &'static str) -> Self {
        Self {
            moves: vec![kind],
            ..self
        }
    }
}

fn dna(rng: &mut Rng, lens: Range<usize>) -> String {
    let len = rng.usize(lens);
    random(rng, len)
}

/// Two copies of a new repeat that differ at 2% of their bases, and the two that a crossover makes.
fn crossed(rng: &mut Rng) -> [String; 4] {
    let one = dna(rng, 600..2500);
    let (two, cut) = (
        mutated(rng, &one, one.len() / 50),
        rng.usize(100..one.len() - 100),
    );
    let hybrids = [
        [&one[..cut], &two[cut..]].concat(),
        [&two[..cut], &one[cut..]].concat(),
    ];
    let [first, second] = hybrids;
    [one, two, first, second]
}

/// One locus of each kind, and a further record for the query.
fn loci(rng: &mut Rng) -> (Vec<Locus>, String) {
    let element = dna(rng, 800..3000);
    let [kept, lost, gained, also_lost, also_gained] = [(); 5].map(|()| {
        let copy = mutated(rng, &element, element.len() / 50);
        if rng.bool() {
            reverse_complement(&copy)
        } else {
            copy
        }
    });
    let [a, b, c, d, e, f, g, h, i, j, k] = [(); 11].map(|()| dna(rng, 300..1400));
    let [excised, moved, overlap, hidden] = [(); 4].map(|()| dna(rng, 200..1400));
    let [short, also_short, turned] = [(); 3].map(|()| dna(rng, 1..45));
    let turned = turned + &random(rng, 25);
    let (unit, gap) = (dna(rng, 2..7), "N".repeat(100));
    let mut loci = vec![
        Locus::new("SNPs", &[&a], &[&mutated(rng, &a, 1)]).snps(1),
        Locus::new("short deletion", &[&short], &[]).one_record(),
        Locus::new("short insertion", &[], &[&also_short]).one_record(),
        Locus::new("microsatellite", &[&unit.repeat(6)], &[&unit.repeat(4)]).one_record(),
        Locus::new("deletion", &[&b], &[]).one_record(),
        Locus::new("insertion", &[], &[&c]).one_record(),
        Locus::new("deleted code", &[&d[..100], "R", &d[100..]], &[]).one_record(),
        Locus::new("excised circle", &[&excised], &[]).one_record(),
        Locus::new("cut", &[&moved], &[])
            .one_record()
            .moves("relocation"),
        Locus::new("pasted", &[], &[&moved]).one_record(),
        Locus::new("tandem copy", &[&e], &[&e, &e])
            .one_record()
            .doubtful(),
        Locus::new("kept element", &[&kept], &[&mutated(rng, &kept, 2)]).snps(2),
        Locus::new("lost element", &[&lost], &[])
            .one_record()
            .doubtful(),
        Locus::new("lost element", &[&also_lost], &[])
            .one_record()
            .doubtful(),
        Locus::new("gained element", &[], &[&gained])
            .one_record()
            .doubtful(),
        Locus::new(
            "gained element",
            &["GATTC"],
            &["GATTC", &also_gained, "GATTC"],
        )
        .one_record()
        .doubtful(),
        Locus::new(
            "short replacement",
            &[&dna(rng, 40..80)],
            &[&dna(rng, 40..80)],
        )
        .one_record(),
        Locus::new("long replacement", &[&f], &[&g]).one_record(),
        Locus::new(
            "short inversion",
            &[&turned[..40.min(turned.len())]],
            &[&reverse_complement(&turned[..40.min(turned.len())])],
        )
        .one_record(),
        Locus::new(
            "inversion",
            &[&h],
            &[&reverse_complement(&mutated(rng, &h, 1))],
        )
        .snps(1)
        .doubtful()
        .moves("inversion"),
        Locus::new("scaffold", &[&hidden], &[&gap]).doubtful(),
        Locus::new(
            "overlapping contigs",
            &[&overlap],
            &[&overlap, &gap, &overlap],
        )
        .doubtful(),
        Locus::new("ambiguous base", &["A"], &["Y"]).doubtful(),
        Locus::new("end of a contig", &[&dna(rng, 0..300)], &["|"]).doubtful(),
    ];
    let [one, two, hybrid, _] = crossed(rng);
    loci.push(
        Locus::new("deletion by crossover", &[&one, &i, &two], &[&hybrid])
            .one_record()
            .doubtful(),
    );
    let [one, two, _, hybrid] = crossed(rng);
    let copied = [&one[..], &j, &hybrid, &j, &two];
    loci.push(
        Locus::new("duplication by crossover", &[&one, &j, &two], &copied)
            .one_record()
            .doubtful(),
    );
    let [one, two, first, second] = crossed(rng);
    let [two, turned, second] = [&two, &k, &second].map(|letters| reverse_complement(letters));
    let crossover = Locus::new(
        "inversion by crossover",
        &[&one, &k, &two],
        &[&first, &turned, &second],
    );
    loci.push(crossover.doubtful().moves("inversion"));
    rng.shuffle(&mut loci);
    (loci, excised)
}

#[test]
fn each_planted_event_has_its_record_and_the_callable_stretches_rebuild_the_query() {
    let seeds = std::env::var("MUMPH_TEST_SCALE").map_or(1, |scale| number(&scale)) * 12;
    for seed in 0..seeds as u64 {
        let rng = &mut Rng::with_seed(seed);
        let (loci, excised) = loci(rng);
        let mut reference = dna(rng, 3000..4000);
        let (mut query, mut places) = (reference.clone(), Vec::new());
        for locus in &loci {
            places.push(reference.len() - MARGIN..reference.len() + locus.old.len() + MARGIN);
            let spacer = dna(rng, 3000..4000);
            reference += &(locus.old.clone() + &spacer);
            query += &(locus.new.clone() + &spacer);
        }
        query = format!("{excised}|{query}");
        let written = if seed % 2 == 0 {
            other_strand(&query)
        } else {
            query.clone()
        };
        let trial = Trial::new(&[&reference, &written]);
        let table = trial.out("diff g0.fa g1.fa -o x.vcf --callable x.bed --rearrangements x.tsv");
        let [vcf, bed, moves] = ["x.vcf", "x.bed", "x.tsv"].map(|name| trial.read(name));
        let (records, moves) = (rows(&vcf), rows(&moves));
        let callable = Vec::from_iter(rows(&bed).iter().map(|row| number(row[1])..number(row[2])));

        let mut explained = 0;
        for (locus, place) in loci.iter().zip(&places) {
            let own = Vec::from_iter(records.iter().filter(|row| place.contains(&number(row[1]))));
            let lens = Vec::from_iter(own.iter().map(|row| (row[3].len(), row[4].len(), row[6])));
            let context = format!("seed {seed}, {} at {place:?}: {lens:?}", locus.name);
            assert!(own.iter().all(|row| row[6] == "PASS"), "{context}");
            let (snps, others): (Vec<_>, Vec<_>) =
                lens.iter().partition(|lens| (lens.0, lens.1) == (1, 1));
            let change = |lens: &&(usize, usize, &str)| lens.1 as isize - lens.0 as isize;
            let changes = Vec::from_iter(others.iter().map(change));
            assert_eq!(
                (snps.len(), &changes),
                (locus.snps, &locus.others),
                "{context}"
            );
            let is_move = |kind: &&str| kind.ends_with("location") || *kind == "inversion";
            let kinds = moves[1..]
                .iter()
                .filter(|row| place.contains(&number(row[2])));
            let kinds = Vec::from_iter(kinds.map(|row| row[0]).filter(is_move));
            assert_eq!(kinds, locus.moves, "{context}");
            explained += own.len();
        }
        assert_eq!(explained, records.len(), "seed {seed}");
        assert_eq!(
            number(summary(&table)["snps"]),
            loci.iter().map(|locus| locus.snps).sum::<usize>()
        );

        assert_eq!(
            (callable[0].start, callable[callable.len() - 1].end),
            (0, reference.len())
        );
        for pair in callable.windows(2) {
            let holds =
                |place: &Range<usize>| place.start <= pair[0].end && pair[1].start <= place.end;
            let reason = loci.iter().zip(&places).find(|(_, place)| holds(place));
            assert!(pair[0].end < pair[1].start, "seed {seed}: {pair:?}");
            assert!(
                reason.is_some_and(|(locus, _)| locus.may_be_uncallable),
                "seed {seed}: {pair:?}"
            );
        }
        let (strands, mut applied) = (format!("{query}|{}", other_strand(&query)), 0);
        for stretch in &callable {
            let (mut letters, mut done) = (String::new(), stretch.start);
            for row in records
                .iter()
                .filter(|row| stretch.contains(&(number(row[1]) - 1)))
            {
                let start = number(row[1]) - 1;
                letters += &(reference[done..start].to_owned() + row[4]);
                (done, applied) = (start + row[3].len(), applied + 1);
                assert_eq!(row[3], reference[start..done].replace('R', "N"));
            }
            letters += &reference[done..stretch.end];
            assert!(strands.contains(&letters), "seed {seed}: {stretch:?}");
        }
        assert_eq!(applied, records.len(), "seed {seed}");
    }
}
