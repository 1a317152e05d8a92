//! What holds for every alignment.

use fastrand::Rng;

use crate::genomes::{family, named, random};
use crate::{Folder, align, formats};

#[test]
fn every_base_is_in_one_block_in_every_format() {
    for seed in 0..60 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let (count, len) = (rng.usize(1..8), rng.usize(200..6000));
        align(&family(rng, count, len));
    }
}

#[test]
fn the_least_genomes_align() {
    let repeat = "AC".repeat(500);
    for texts in [
        &["A"][..],
        &["A", "A", "C"],
        &["NNNN", "N|", "|n|ACGT"],
        &[&repeat, &repeat[9..]],
    ] {
        align(&named(texts));
    }
}

#[test]
fn the_threads_change_no_byte() {
    let genomes = family(&mut Rng::with_seed(1), 8, 80_000);
    let folder = Folder::with(&genomes);
    let [one, three, eight] = [1, 3, 8].map(|threads| {
        let outputs = "-o a.maf -o a.xmfa -o a.gfa -o a.node --summary a.tsv --picture a.svg";
        folder.ok(&format!("align -t {threads} {outputs}"), &genomes);
        let files = ["a.maf", "a.xmfa", "a.gfa", "a.node", "a.tsv", "a.svg"];
        files.map(|name| std::fs::read(folder.path(name)).unwrap())
    });
    assert!(one == three && one == eight);
    formats::check_gfa(&folder.read("a.gfa"), &genomes);
}

#[test]
fn the_summary_counts_what_the_blocks_hold() {
    let genomes = family(&mut Rng::with_seed(2), 4, 8000);
    let folder = Folder::with(&genomes);
    let blocks = formats::read_maf(
        &folder.ok("align -q -o - --summary s.tsv --core core.fa", &genomes),
        &genomes,
    );
    let (mut aligned, mut in_all) = ([0; 4], 0);
    for block in &blocks {
        for column in 0..block[0].text.len() {
            let held = block
                .iter()
                .filter(|row| row.text.as_bytes()[column] != b'-');
            let depth = held.clone().count();
            held.for_each(|row| aligned[row.genome] += usize::from(depth > 1));
            in_all += usize::from(depth == 4);
        }
    }
    let core = folder.read("core.fa").lines().nth(1).unwrap().len();
    assert!(core <= in_all && core > in_all / 2);
    let summary = folder.read("s.tsv");
    assert_eq!(summary.lines().count(), 5);
    for (number, line) in summary.lines().skip(1).enumerate() {
        let (records, aligned) = (&genomes[number].records, aligned[number]);
        let (count, bases) = (records.len(), records.concat().len());
        let [share, core_share] = [aligned, core].map(|part| part as f64 / bases as f64);
        let rows = blocks
            .iter()
            .flatten()
            .filter(|row| row.genome == number)
            .count();
        let expected = format!(
            "g{number} {count} {bases} {aligned} {share:.4} {core} {core_share:.4} {rows} {} ok",
            blocks.len()
        );
        assert_eq!(line.replace('\t', " "), expected);
    }
}

#[test]
fn signs_and_blanks_cannot_break_a_format() {
    let letters = random(&mut Rng::with_seed(3), 100);
    let mut genomes = named(&[format!("{letters}-.*_"), letters.clone()]);
    genomes[0].name = "my <é>".into();
    let folder = Folder::with(&genomes);
    let maf = folder.ok("align -o - -o a.gfa --picture a.svg", &genomes);
    assert!(
        maf.contains(&format!("\ns my_<é>.r0 0 104 + 104 {letters}NNNN\n")),
        "{maf}"
    );
    assert!(folder.read("a.gfa").contains("\nP\tmy_<%C3%A9>#1#r0\t"));
    assert!(folder.read("a.svg").contains("my &lt;"));
}

#[test]
fn a_genome_may_be_a_record_or_a_pansn_haplotype() {
    let (folder, letters) = (Folder::with(&[]), random(&mut Rng::with_seed(4), 100));
    folder.write("all.fa", &format!(">a#1#x\n{letters}\n>b#2#x\n{letters}\n"));
    let gfa = folder.ok("align all.fa --genome-by pansn -f gfa", &[]);
    assert_eq!(
        gfa,
        format!("H\tVN:Z:1.0\nS\t1\t{letters}\nP\ta#1#x\t1+\t*\nP\tb#2#x\t1+\t*\n")
    );
    let xmfa = folder.ok("align all.fa --genome-by record -f xmfa", &[]);
    assert!(xmfa.contains("> 1:1-100 + a#1#x\n") && xmfa.contains("> 2:1-100 + b#2#x\n"));
}
