"""`mumph nucmer` and `mumph delta-filter` beside MUMmer, whose programs read their files."""

import re

import pytest
from mummer_matches import read_fasta, write_fasta


@pytest.fixture(scope="module")
def pylori(ragout, run, tmp_path_factory):
    """A folder with two whole genomes, and the alignments of MUMmer and of mumph."""
    folder = tmp_path_factory.mktemp("pylori")
    for name, strain in ("r", "G27"), ("q", "ELS37"):
        records = read_fasta(ragout / f"H.Pylori/references/{strain}.fasta.gz")
        write_fasta(folder / f"{name}.fa", records)
    run("nucmer", "--maxmatch", "-p", "theirs", "r.fa", "q.fa", cwd=folder)
    run("mumph", "nucmer", "--maxmatch", "--coords", "-p", "ours", "r.fa", "q.fa", cwd=folder)
    run("mumph", "map", "-x", "r.fa", "q.fa", "-o", "map.delta", cwd=folder)
    run("mumph", "diff", "r.fa", "q.fa", "-o", "diff.delta", cwd=folder)
    return folder


def alignments(delta):
    """The pairs of a header and an alignment's text."""
    pairs = (pair.partition("\n") for pair in delta.split("\n>")[1:])
    return {
        (header, text.strip())
        for header, _, lines in pairs
        for text in re.findall(r"(?ms).*?^0$", lines)
    }


def bases(alignments):
    return sum(int(text.split()[1]) - int(text.split()[0]) + 1 for _, text in alignments)


def test_dnadiff_agrees_with_its_run_on_nucmer(run, pylori):
    def identity_and_snps(name):
        run("dnadiff", "-d", f"{name}.delta", "-p", f"dnadiff-{name}", cwd=pylori)
        report = (pylori / f"dnadiff-{name}.report").read_text()
        return [
            float(re.search(rf"{key} +(\S+)", report)[1]) for key in ("AvgIdentity", "TotalSNPs")
        ]

    expected_identity, expected_snps = identity_and_snps("theirs")
    for name in "ours", "map":
        identity, snps = identity_and_snps(name)
        assert identity == pytest.approx(expected_identity, abs=0.1), name
        assert snps == pytest.approx(expected_snps, rel=0.05), name


def test_show_snps_finds_the_snps_that_pass(run, mumph, pylori):
    """It also lists the mismatches in replacements and in repeats, which do not pass."""
    table = run("show-snps", "-THI", "diff.delta", cwd=pylori).stdout.splitlines()
    listed = {tuple(line.split("\t")[:2]) for line in table}
    vcf = mumph("diff", "r.fa", "q.fa", "-f", "vcf", cwd=pylori).splitlines()
    records = (line.split("\t") for line in vcf if not line.startswith("#"))
    snps = {(r[1], r[3]) for r in records if len(r[3] + r[4]) == 2 and r[6] == "PASS"}
    # The VCF moves indels to the left, and cuts each breakpoint anew.
    assert len(snps - listed) < 0.005 * len(snps)
    summary = mumph("diff", "r.fa", "q.fa", cwd=pylori)
    assert 50_000 < len(snps) <= int(summary.splitlines()[1].split("\t")[7]) <= len(listed)


def test_the_coords_file_is_that_of_show_coords(run, pylori):
    expected = run("show-coords", "-r", "ours.delta", cwd=pylori).stdout.splitlines()
    found = (pylori / "ours.coords").read_text().splitlines()
    assert found[:5] == expected[:5]
    assert sorted(found) == sorted(expected)


def test_mummerplot_draws_every_alignment(run, pylori):
    run("mummerplot", "--png", "-p", "plot", "ours.delta", cwd=pylori)
    points = "".join((pylori / f"plot.{kind}").read_text() for kind in ("fplot", "rplot"))
    ends = re.findall(r"(?m)^[1-9]\d* \d+ ", points)
    assert len(ends) == 2 * len(alignments((pylori / "ours.delta").read_text()))


@pytest.mark.parametrize("options", ["", "-i 95", "-l 1000", "-i 90.5 -l 200", "-u 60"])
def test_delta_filter_writes_the_same_alignments(run, mumph, pylori, options):
    arguments = [*options.split(), pylori / "theirs.delta"]
    expected = run("delta-filter", *arguments).stdout
    assert alignments(mumph("delta-filter", *arguments)) == alignments(expected) != set()


@pytest.mark.parametrize("options", ["-1", "-m", "-q", "-r", "-r -q", "-g", "-1 -o 10"])
def test_delta_filter_chooses_as_mummer_does(run, mumph, pylori, options):
    """MUMmer draws lots among series of equal weight, so a few alignments may differ."""
    arguments = [*options.split(), pylori / "theirs.delta"]
    expected = alignments(run("delta-filter", *arguments).stdout)
    found = alignments(mumph("delta-filter", *arguments))
    assert len(found & expected) >= 0.95 * len(found | expected)
    assert bases(found) == pytest.approx(bases(expected), rel=0.001)


def test_delta_filter_reads_the_files_of_promer(run, mumph, data, tmp_path):
    files = [data / f"mummer/B_anthracis_{name}.fasta" for name in ("Mslice", "contigs")]
    run("promer", *files, cwd=tmp_path)
    arguments = ["-i", "80", "-l", "300", tmp_path / "out.delta"]
    expected = alignments(run("delta-filter", *arguments).stdout)
    assert alignments(mumph("delta-filter", *arguments)) == expected != set()
