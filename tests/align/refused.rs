//! Bad input and failing output end with a message, and leave no file.

use fastrand::Rng;

use crate::Folder;
use crate::genomes::{named, random};

/// A command, its exit status, and part of its message.
#[rustfmt::skip]
const CASES: &[(&str, i32, &str)] = &[
    ("align g0.fa empty.fa -o out.maf", 1, "empty.fa: no sequence"),
    ("align hollow.fa --genome-by record -o out.maf", 1, "hollow.fa: genome 'b' has no sequence"),
    ("align g0.fa twice.fa -o out.maf", 1, "twice.fa: the record name 'a' is repeated"),
    ("align g0.fa g0.fa -o out.maf", 1, "'g0' is also that of"),
    ("align g0.fa g1.fa --tree other.nwk -o out.maf", 1, "other.nwk: the tree has 'x', not among the genomes; the tree lacks 'g1'"),
    ("align g0.fa -o out.txt", 2, "the name does not say the format"),
    ("align g0.fa -o out.maf -o out.maf", 1, "two outputs"),
    ("align g0.fa --summary -", 2, "standard output"),
    ("align g0.fa -o out.maf --picture out.pdf", 2, "out.pdf"),
    ("align g0.fa -o out.node.gz", 2, "compressed already"),
    ("align g0.fa -f maf -o g0.fa", 1, "also an input"),
    ("align - --tree - -o out.maf", 2, "only once"),
    ("align a.fa a.b.fa -o out.maf", 2, "both be 'a.b.c' in MAF"),
    ("align a.b.fa a_b.fa -o out.maf --plain-names", 2, "both 'a.b' and 'a_b'"),
    ("align g0.fa g1.fa -o out.vcf --reference g2", 2, "no genome is named 'g2'; there are 'g0', 'g1'"),
    ("align g0.fa g1.fa --snps out.fa --soft-core 95", 2, "a share from 0 to 1"),
    ("align g0.fa g1.fa --snps g1.fa", 1, "also an input"),
    ("align g0.fa g1.fa --snp-distances foreign.bed --mask foreign.bed", 1, "also an input"),
    ("align g0.fa g1.fa --snps out.fa --mask foreign.bed", 1, "foreign.bed:2: the reference 'g0' has no record 'chr1'"),
    ("align g0.fa g1.fa --snps out.fa --mask beyond.bed", 1, "beyond.bed:1: the end 301 is past"),
    ("align g0.fa g1.fa --snps out.fa --mask backwards.bed", 1, "the start 9 is after the end 5"),
    ("align g0.fa g1.fa --snps out.fa --mask other.nwk", 1, "other.nwk:1: not a row of BED"),
    ("align g0.fa g1.fa --snps out.fa --mask half.bed", 1, "half.bed:2: not a row of BED"),
    ("align g0.node g0.fa -o out.maf", 1, "'g0'"),
    ("align g0.node g1.fa -o out.maf --exclude g2", 2, "'g2'"),
    ("align g0.node -o out.maf --exclude g0", 2, "no genome"),
    ("node export g0.node -o out.maf --exclude g1", 2, "'g1'"),
    ("node export g0.node -o out.maf --exclude g0", 2, "no genome"),
    #[cfg(target_os = "linux")]
    ("align g0.fa g1.fa -f maf -o /dev/full", 1, "No space left"),
    ("node leaf twice.fa -o out.node", 1, "is repeated"),
    ("node leaf g0.fa --name= -o out.node", 2, "name is empty"),
    ("node fasta g0.fa -o out.fa", 1, "g0.fa: not a node file"),
    ("node merge g0.node g0.node -o out.node", 1, "the genome 'g0' is in g0.node too"),
    ("node merge g0.node g1.node --anchors swapped.tsv -o out.node", 1, "swapped.tsv:2: the two nodes do not match here"),
    ("node merge g0.node g1.node --anchors foreign.tsv -o out.node", 1, "foreign.tsv:2: the first node has no record 'r0'"),
    ("node merge g0.node g1.node --anchors beyond.tsv -o out.node", 1, "ends at 300"),
    ("node join --tree other.nwk --node x=g0.node g0.fa -o out.node", 1, "two leaves hold the genome 'g0'"),
    ("node join --tree other.nwk --node g0=g1.node g0.fa -o out.node", 1, "'g0' is given twice"),
    ("node join --tree other.nwk --node x -o out.node", 2, "write NAME=NODE"),
    ("node plan other.nwk g0.fa g1.fa -o out.json", 1, "the tree lacks 'g1'"),
    ("node plan other.nwk g0.fa --min-job-size much", 2, "write a size"),
    ("node export g0.node g1.fa -o out.maf", 1, "the node lacks 'g1'"),
];

#[test]
fn each_fault_is_named_and_leaves_no_file() {
    let rng = &mut Rng::with_seed(1);
    let [left, shared, right] = [100, 200, 100].map(|len| random(rng, len));
    let folder = Folder::with(&named(&[left + &shared, shared + &right]));
    folder.write("empty.fa", "");
    folder.write("hollow.fa", ">a\nACGT\n>b\n");
    folder.write("twice.fa", ">a\nACGT\n>a\nGGCC\n");
    folder.write("a.fa", ">b.c\nACGT\n");
    folder.write("a.b.fa", ">c\nACGT\n");
    folder.write("a_b.fa", ">c\nACGT\n");
    folder.write("foreign.bed", "r0\t0\t5\nchr1\t0\t5\n");
    folder.write("beyond.bed", "r0\t0\t301\n");
    folder.write("backwards.bed", "r0\t9\t5\n");
    folder.write("half.bed", "r0\t0\t5\nr0\t1.5e0\t9\n");
    folder.write("other.nwk", "(g0,x);");
    for name in ["g0", "g1"] {
        folder.ok(&format!("node leaf {name}.fa -o {name}.node"), &[]);
        folder.ok(&format!("node fasta {name}.node -o {name}.fasta"), &[]);
    }
    folder.ok("-x g1.fasta g0.fasta -o swapped.tsv", &[]);
    folder.ok("-x g0.fa g1.fa -o foreign.tsv", &[]);
    let anchors = folder.ok("-x g0.fasta g1.fasta", &[]);
    folder.write(
        "beyond.tsv",
        &anchors.replace("\t100\t300\t", "\t101\t301\t"),
    );

    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = files();
    for &(line, status, message) in CASES {
        let output = folder.run(line, &[]);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.contains(message), "{line}: {said}");
        assert_eq!(output.status.code(), Some(status), "{line}");
        assert!(output.stdout.is_empty() && files() == before, "{line}");
    }
}
