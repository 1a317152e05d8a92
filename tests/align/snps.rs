//! The core, the SNPs and their distances: against each other, against the blocks, and against the truth.

use fastrand::Rng;

use crate::Folder;
use crate::formats::{self, Block};
use crate::genomes::{Genome, draft, family, mutated, named, random, reverse_complement};

const OUTPUTS: &str = "-o a.vcf --core core.fa --snps snps.fa --full full.fa --snp-distances d.tsv --constant-sites c.txt";

/// A letter or gap of each genome.
pub type Column = Vec<u8>;

fn is_base(letter: &u8) -> bool {
    b"ACGT".contains(letter)
}

pub fn varies(column: &Column) -> bool {
    b"ACGT".iter().filter(|base| column.contains(base)).count() > 1
}

fn differences(columns: &[Column], a: usize, b: usize) -> Option<usize> {
    let common = columns
        .iter()
        .filter(|column| is_base(&column[a]) && is_base(&column[b]));
    let differing = common.clone().filter(|column| column[a] != column[b]);
    (a == b || common.count() > 0).then(|| differing.count())
}

fn read_fasta(text: &str, genomes: &[Genome]) -> Vec<Column> {
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines.len(), 2 * genomes.len());
    for (pair, genome) in lines.chunks(2).zip(genomes) {
        assert_eq!(
            (pair[0], pair[1].len()),
            (&*format!(">{}", genome.name), lines[1].len())
        );
    }
    let column = |at: usize| lines.chunks(2).map(|pair| pair[1].as_bytes()[at]).collect();
    (0..lines[1].len()).map(column).collect()
}

/// Each row's position in the reference's records end to end, and its genotypes as letters or N.
pub fn read_vcf(text: &str, reference: &Genome) -> Vec<(usize, Column)> {
    let rows = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| {
            let fields: Vec<&str> = line.split('\t').collect();
            let [record, position] =
                [&fields[0][1..], fields[1]].map(|n| n.parse::<usize>().unwrap());
            let own = plain(reference.records[record].as_bytes()[position - 1]);
            assert_eq!(fields[3].as_bytes(), [own]);
            let alleles = [fields[3], fields[4]]
                .concat()
                .replace(',', "")
                .into_bytes();
            let letter = |genotype: &&str| {
                genotype
                    .parse()
                    .map_or(b'N', |allele: usize| alleles[allele])
            };
            let column: Column = fields[9..].iter().map(letter).collect();
            assert!(alleles[1..].iter().all(|allele| column.contains(allele)));
            (
                reference.records[..record].concat().len() + position - 1,
                column,
            )
        });
    rows.collect()
}

fn read_distances(text: &str) -> Vec<Vec<Option<usize>>> {
    let cell = |cell: &str| (cell != "NA").then(|| cell.parse().unwrap());
    let rows = text.lines().skip(1);
    rows.map(|line| line.split('\t').skip(1).map(cell).collect())
        .collect()
}

fn plain(letter: u8) -> u8 {
    let upper = letter.to_ascii_uppercase();
    if is_base(&upper) || upper == b'-' {
        upper
    } else {
        b'N'
    }
}

/// The blocks' columns. Those of `reference` are on its strand, and have their position in it.
pub fn columns_of(
    blocks: &[Block],
    genomes: usize,
    reference: usize,
) -> Vec<(Option<usize>, Column)> {
    let mut columns = Vec::new();
    for block in blocks {
        let own = block.iter().find(|row| row.genome == reference);
        let positions = own.map_or(vec![None; block[0].text.len()], |row| row.positions());
        for (at, position) in positions.into_iter().enumerate() {
            let mut column = vec![b'-'; genomes];
            (block.iter()).for_each(|row| column[row.genome] = plain(row.text.as_bytes()[at]));
            if own.is_some_and(|row| row.reverse) {
                column = reverse_complement(str::from_utf8(&column).unwrap()).into_bytes();
                column.reverse();
            }
            columns.push((position, column));
        }
    }
    columns.sort();
    columns
}

/// The files of a run, which have been checked against each other.
struct Files {
    core: Vec<Column>,
    full: Vec<Column>,
    variants: Vec<usize>,
    distances: Vec<Vec<Option<usize>>>,
}

fn read_files(folder: &Folder, genomes: &[Genome], reference: usize, quorum: usize) -> Files {
    let [core, snps, full] =
        ["core.fa", "snps.fa", "full.fa"].map(|name| read_fasta(&folder.read(name), genomes));
    let is_core =
        |column: &&Column| column.iter().filter(|letter| is_base(letter)).count() >= quorum;
    assert!(core.iter().all(|column| is_core(&column)));
    let of_reference = core.iter().filter(|column| column[reference] != b'-');
    assert!(of_reference.eq(full.iter().filter(is_core)));
    assert!(core.iter().filter(|column| varies(column)).eq(&snps));
    let constant = b"ACGT".map(|base| {
        let columns = core
            .iter()
            .filter(|column| column.contains(&base) && !varies(column));
        columns.count().to_string()
    });
    assert_eq!(folder.read("c.txt"), constant.join(",") + "\n");

    let variants = read_vcf(&folder.read("a.vcf"), &genomes[reference]);
    let gapless = |column: &Column| {
        column
            .iter()
            .map(|&letter| if letter == b'-' { b'N' } else { letter })
            .collect()
    };
    let variable = full.iter().enumerate().filter(|(_, column)| varies(column));
    assert_eq!(
        variants,
        Vec::from_iter(variable.map(|(at, column)| (at, gapless(column))))
    );

    let distances = read_distances(&folder.read("d.tsv"));
    let row = |a| Vec::from_iter((0..genomes.len()).map(|b| differences(&core, a, b)));
    assert_eq!(distances, Vec::from_iter((0..genomes.len()).map(row)));
    let variants = variants.into_iter().map(|(at, _)| at).collect();
    Files {
        core,
        full,
        variants,
        distances,
    }
}

/// Aligns with `options`, under which the first genome is the reference and the core needs all.
fn files_of(genomes: &[Genome], options: &str) -> Files {
    let folder = Folder::with(genomes);
    folder.ok(&format!("align -q {OUTPUTS} {options}"), genomes);
    read_files(&folder, genomes, 0, genomes.len())
}

#[test]
fn the_files_agree_with_each_other_and_with_the_blocks() {
    let (mut exact, mut hidden) = (0, 0);
    for seed in 0..40 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let (count, len) = (rng.usize(1..8), rng.usize(200..4000));
        let (genomes, reference) = (family(rng, count, len), rng.usize(..count));
        let tenths = [0, 5, 7, 10][seed as usize % 4];
        let (share, quorum) = (tenths as f64 / 10.0, (tenths * count).div_ceil(10).max(1));
        let folder = Folder::with(&genomes);
        let options =
            format!("-q --keep-flagged {OUTPUTS} --soft-core {share} --reference g{reference}");
        folder.ok(&format!("align -o a.maf -o a.node {options}"), &genomes);
        let files = read_files(&folder, &genomes, reference, quorum);

        let columns = columns_of(
            &formats::read_maf(&folder.read("a.maf"), &genomes),
            count,
            reference,
        );
        let on_reference = columns.iter().filter(|(position, _)| position.is_some());
        assert_eq!(on_reference.clone().count(), files.full.len());
        for ((_, aligned), written) in on_reference.zip(&files.full) {
            assert_eq!(aligned[reference], written[reference]);
            // Only a base that would make a difference may give way, and only to N.
            for (aligned_letter, letter) in aligned.iter().zip(written).filter(|(a, b)| a != b) {
                assert!(is_base(aligned_letter) && *letter == b'N' && varies(aligned));
                hidden += 1;
            }
        }
        let core = columns.into_iter().map(|(_, column)| column);
        let core: Vec<_> = core
            .filter(|column| column.iter().filter(|letter| is_base(letter)).count() >= quorum)
            .collect();
        assert!(files.core.len() <= core.len());
        exact += usize::from(files.core.len() == core.len());

        let names = ["a.vcf", "core.fa", "snps.fa", "full.fa", "d.tsv", "c.txt"];
        let expected = names.map(|name| folder.read(name));
        folder.ok(&format!("node export a.node -t 3 {options}"), &[]);
        assert!(names.map(|name| folder.read(name)) == expected);
    }
    assert!(
        exact >= 10 && hidden > 0,
        "{exact} exact cores, {hidden} hidden bases"
    );
}

#[test]
fn an_outbreak_of_drafts_has_its_true_snps_less_those_in_lost_bases() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let root = random(rng, 60_000);
        let founders = [(); 2].map(|()| mutated(rng, &root, 40));
        let whole: Vec<String> = (0..6)
            .map(|number| mutated(rng, &founders[number / 3], 3))
            .collect();
        let (drafts, held): (Vec<_>, Vec<_>) =
            whole.iter().map(|text| draft(rng, text, 12, -150)).unzip();
        let genomes = named(&drafts);
        let folder = Folder::with(&genomes);
        folder.ok(&format!("align {OUTPUTS} --soft-core 0"), &genomes);
        let letter = |genome: usize, at: usize| {
            if held[genome][at] {
                whole[genome].as_bytes()[at]
            } else {
                b'-'
            }
        };
        let truth: Vec<Column> = (0..root.len())
            .map(|at| (0..6).map(|genome| letter(genome, at)).collect())
            .collect();
        // A SNP in the last bases of a contig may stay unaligned.
        let is_inner = |&at: &usize| {
            let near = at.saturating_sub(20)..root.len().min(at + 20);
            (held.iter()).all(|held| held[near.clone()].iter().all(|&own| own == held[at]))
        };
        let inner = Vec::from_iter((0..root.len()).filter(is_inner).map(|at| truth[at].clone()));
        let found = read_files(&folder, &genomes, 0, 1).distances;
        for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let range = differences(&inner, a, b)..=differences(&truth, a, b);
            assert!(range.contains(&found[a][b]), "seed {seed}: {a} and {b}");
        }
    }
}

#[test]
fn the_copies_of_a_repeat_give_no_false_snp() {
    let rng = &mut Rng::with_seed(1);
    let [a, b, c, d, e, repeat, element] =
        [4000, 4000, 4000, 4000, 4000, 1500, 1200].map(|len| random(rng, len));
    let [other, other_element] = [&repeat, &element].map(|text| mutated(rng, text, 15));
    let finished = format!("{a}{repeat}{b}{other}{c}{element}{d}{e}");
    let texts = [
        finished.clone(),
        // An assembler has run on into the repeat, with the other copy's bases.
        format!(
            "{a}{}|{b}{}|{c}{element}{d}{e}",
            &other[..700],
            &repeat[..700]
        ),
        // It has made one contig of both copies.
        format!(
            "{a}|{}{}|{b}|{c}{element}{d}{e}",
            &repeat[..750],
            &other[750..]
        ),
        // Two copies of an element that differ have landed in different places.
        format!("{a}{repeat}{b}{other}{c}{element}{d}{element}{e}"),
        format!("{}{other_element}{}", &finished[..2000], &finished[2000..]),
    ];
    let genomes = named(&texts);
    let folder = Folder::with(&genomes);
    for reference in 0..genomes.len() {
        folder.ok(
            &format!("align -q {OUTPUTS} --soft-core 0 --reference g{reference}"),
            &genomes,
        );
        let files = read_files(&folder, &genomes, reference, 1);
        assert!(files.variants.is_empty(), "reference {reference}");
        assert_eq!(files.distances.concat(), [Some(0); 25]);
    }
    // Where both genomes span a copy, its SNPs count.
    let changed = format!(
        "{a}{}{b}{other}{c}{element}{d}{e}",
        mutated(rng, &repeat, 2)
    );
    assert_eq!(
        files_of(&named(&[finished, changed]), "--soft-core 1")
            .variants
            .len(),
        2
    );
}

#[test]
fn a_mask_gives_no_variant_and_no_core_column() {
    let rng = &mut Rng::with_seed(2);
    let [left, right] = [3000, 2000].map(|len| random(rng, len));
    let other = mutated(rng, &format!("{left}{right}"), 100);
    let genomes = named(&[
        format!("{left}|{}", reverse_complement(&right)),
        other.clone(),
        other,
    ]);
    let unmasked = files_of(&genomes, "--soft-core 1");
    let folder = Folder::with(&genomes);
    folder.write(
        "m.bed",
        "track name=phage\n# note\nr1\t100\t900\tx\r\nr0 0 500\nr0\t400\t600\nr0\t7\t7\n",
    );
    folder.ok(&format!("align {OUTPUTS} --mask m.bed"), &genomes);
    let files = read_files(&folder, &genomes, 0, 3);
    let is_kept = |at: &usize| !(0..600).contains(at) && !(3100..3900).contains(at);
    assert_eq!(
        files.variants,
        Vec::from_iter(unmasked.variants.into_iter().filter(is_kept))
    );
    for (at, column) in files.full.iter().enumerate() {
        assert_eq!(is_kept(&at), column.iter().any(is_base));
    }

    folder.ok("align --core core.xmfa --mask m.bed", &genomes);
    let blocks = formats::read_some_xmfa(&folder.read("core.xmfa"), &genomes);
    assert!(blocks.iter().all(|block| block.len() == 3));
    let in_all = columns_of(&blocks, 3, 0)
        .into_iter()
        .map(|(_, column)| column);
    assert!(in_all.eq(files.core));
}

#[test]
fn an_unrelated_genome_is_named_and_has_no_distance() {
    let rng = &mut Rng::with_seed(3);
    let text = random(rng, 3000);
    let genomes = named(&[mutated(rng, &text, 5), text, random(rng, 3000)]);
    let folder = Folder::with(&genomes);
    let said = folder.warnings(&format!("align --keep-flagged {OUTPUTS}"), &genomes);
    for part in [
        "next to nothing of 'g2'",
        "the core has 0 columns",
        "missing from 'g2'",
        "3 pairs have no core column",
    ] {
        assert!(said.contains(part), "{said}");
    }
    assert_eq!(
        read_files(&folder, &genomes, 0, 3).distances[0],
        [Some(0), None, None]
    );
    let said = folder.warnings(
        &format!("align --keep-flagged {OUTPUTS} --soft-core 0.6"),
        &genomes,
    );
    assert!(
        said.contains("2 pairs have") && !said.contains("the core has"),
        "{said}"
    );
    assert_eq!(
        folder.read("d.tsv"),
        "genome\tg0\tg1\tg2\ng0\t0\t5\tNA\ng1\t5\t0\tNA\ng2\tNA\tNA\t0\n"
    );
}

#[test]
fn much_that_is_unaligned_is_told() {
    let rng = &mut Rng::with_seed(4);
    let [shared, own] = [3000, 2000].map(|len| random(rng, len));
    let genomes = named(&[
        shared.clone(),
        format!("{shared}{own}"),
        format!("{shared}|{}", &own[..10]),
    ]);
    let folder = Folder::with(&genomes);
    let said = folder.warnings("align -o a.maf", &genomes[..2]);
    assert!(said.contains("40% of 'g1' is left unaligned"), "{said}");
    assert_eq!(folder.warnings("align -o a.maf g0.fa g2.fa", &[]), "");
}

#[test]
fn a_short_inversion_gives_no_snp() {
    let rng = &mut Rng::with_seed(21);
    let letters = random(rng, 12_000);
    let mut turned = letters.clone();
    for (start, len) in (500..)
        .step_by(1000)
        .zip([21, 22, 23, 25, 30, 40, 50, 70, 90, 120, 300])
    {
        let range = start..start + len;
        turned.replace_range(range.clone(), &reverse_complement(&letters[range]));
    }
    // One SNP beside an inversion, and one far from all.
    for at in [4490, 11_800] {
        turned.replace_range(at..=at, &reverse_complement(&letters[at..=at]));
    }
    let genomes = named(&[letters, turned]);
    let distances = Folder::with(&genomes).ok("align --snp-distances -", &genomes);
    assert_eq!(read_distances(&distances)[0][1], Some(2));
}
