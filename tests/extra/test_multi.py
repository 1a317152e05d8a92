"""`mumph multi` on real genomes: against their letters, and against Mumemto if it is installed."""

import gzip
import shutil
from collections import defaultdict

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

# Neither Debian nor PyPI has it, so its absence is no failure under CI.
needs_mumemto = pytest.mark.skipif(not shutil.which("mumemto"), reason="Mumemto is missing")


def records(path):
    with gzip.open(path, "rt") as file:
        return {record.id: str(record.seq).upper() for record in SeqIO.parse(file, "fasta")}


@pytest.fixture(scope="module")
def slices(ragout, tmp_path_factory):
    """The first 300 kb of four H. pylori strains as A, C, G and T, the last with an inversion."""
    folder = tmp_path_factory.mktemp("slices")
    paths = sorted(ragout.glob("H.Pylori/references/*.fasta.gz"))[:4]
    for number, path in enumerate(paths):
        bases = "".join(c for c in next(iter(records(path).values()))[:300_000] if c in "ACGT")
        if path == paths[-1]:
            bases = bases[:50_000] + reverse_complement(bases[50_000:90_000]) + bases[90_000:]
        (folder / f"{number}.fa").write_text(f">chr\n{bases}\n")
    return sorted(folder.iterdir())


def test_drafts_hold_each_multi_mum_once(mumph, data):
    paths = sorted(data.glob("paeruginosa/*.gz"))[:3]
    rows = [line.split("\t") for line in mumph("multi", *paths).splitlines()[1:]]
    genomes = dict(zip(dict.fromkeys(row[1] for row in rows), map(records, paths), strict=True))
    places = defaultdict(list)
    for mum, genome, record, start, end, strand in rows:
        letters, start, end = genomes[genome][record], int(start), int(end)
        flanked = (letters[start - 1] if start else "N") + letters[start:end]
        flanked += letters[end : end + 1] or "N"
        assert len(flanked) == end - start + 2
        places[mum].append(flanked if strand == "+" else reverse_complement(flanked))
    assert len(places) > 10_000
    assert {row[5] for row in rows} == {"+", "-"}
    for copies in places.values():
        assert len(copies) == len(paths)
        assert len({copy[1:-1] for copy in copies}) == 1
        for side in (0, -1):
            assert {copy[side] for copy in copies} not in [{base} for base in "ACGT"]
    for genome in genomes.values():
        text = "N".join(genome.values())
        for copies in list(places.values())[:: len(places) // 15]:
            string = copies[0][1:-1]
            assert text.count(string) + text.count(reverse_complement(string)) == 1


@needs_mumemto
@pytest.mark.parametrize("least", [4, 3, 2])
def test_equals_mumemto(mumph, run, slices, tmp_path, least):
    mumph("multi", *slices, "--min-genomes", least, "-o", tmp_path / "ours.mums")
    run("mumemto", *slices, "-k", least, "-o", tmp_path / "theirs")
    ours, theirs = ((tmp_path / f"{name}.mums").read_text() for name in ("ours", "theirs"))
    assert ours.count("\n") > 500
    assert "-" in ours
    assert sorted(ours.splitlines()) == sorted(theirs.splitlines())
    assert (tmp_path / "ours.lengths").read_text() == (tmp_path / "theirs.lengths").read_text()


@needs_mumemto
def test_mumemtos_scripts_read_it(mumph, run, slices, tmp_path):
    mums = tmp_path / "ours.mums"
    mumph("multi", *slices, "-o", mums)
    covered = set()
    for _, genome, _, start, end, _ in (
        row.split("\t") for row in mumph("multi", *slices).splitlines()
    ):
        if genome == "1":
            covered.update(range(int(start), int(end)))
    done = run("mumemto", "coverage", "--mums", mums, "--seq-idx", 1)
    assert f"seq1: {100 * len(covered) / 300_000:.3f}%" in done.stdout + done.stderr
