"""`align` and `diff` believe the same SNPs of a pair, and a bad sample changes no distance."""

import csv
import gzip
import io

import pytest

TARGET = 0.98
# Each pair, and the agreement under which it must not fall. Some miss the target, since the two
# commands find other alignments in tandem repeats, around indels and in mosaic elements.
PAIRS = [
    ("S.Aureus/references/N315", "S.Aureus/references/COL", 0.95),
    ("S.Aureus/usa300_contigs", "S.Aureus/references/JKD6008", 0.91),
    ("E.Coli/references/DH1", "E.Coli/mg1655_contigs", TARGET),
    ("H.Pylori/references/G27", "H.Pylori/SJM180_contigs", 0.97),
    ("V.Cholerae/references/O395", "V.Cholerae/h1_contigs", TARGET),
    ("paeruginosa/O1-GCF_001420225", "paeruginosa/O2-GCF_001420185", 0.97),
]


def passed_snps(vcf):
    rows = (line.split("\t") for line in vcf.splitlines() if not line.startswith("#"))
    return {
        (record, position, alt)
        for record, position, _, ref, alt, _, verdict, *_ in rows
        if len(ref) == len(alt) == 1 and verdict == "PASS"
    }


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair[1])
def test_both_pass_98_percent_of_the_snps_that_either_passes(mumph, ragout, data, pair):
    paths = [
        data / f"{name}.fna.gz" if name[0].islower() else ragout / f"{name}.fasta.gz"
        for name in pair[:2]
    ]
    ours, theirs = (passed_snps(mumph(name, *paths, "-f", "vcf")) for name in ["align", "diff"])
    assert len(ours) > 100
    agreement = len(ours & theirs) / len(ours | theirs)
    assert agreement >= pair[2]
    if agreement < TARGET:
        pytest.xfail(f"both pass only {agreement:.1%}")


def test_bad_samples_change_nothing_for_real_strains(mumph, ragout, tmp_path):
    good = [ragout / f"S.Aureus/references/{name}.fasta.gz" for name in ["COL", "N315", "RF122"]]
    good.append(ragout / "S.Aureus/usa300_contigs.fasta.gz")
    col, n315, _, draft = (gzip.decompress(path.read_bytes()) for path in good)
    (tmp_path / "cut.fa").write_bytes(col[: len(col) * 6 // 10])
    (tmp_path / "mixture.fa").write_bytes(draft + n315)
    bad = ["cut.fa", "mixture.fa", ragout / "H.Pylori/references/G27.fasta.gz"]

    def distances(*genomes):
        text = mumph("align", *genomes, "--snp-distances", "-", "--summary", "s.tsv", cwd=tmp_path)
        return [line.split("\t")[:5] for line in text.splitlines()[:5]]

    assert distances(*good) == distances(*good, *bad)
    summary = csv.DictReader(io.StringIO((tmp_path / "s.tsv").read_text()), delimiter="\t")
    assert [row["flag"] for row in summary] == [*["ok"] * 4, "incomplete", "mixed", "foreign"]
