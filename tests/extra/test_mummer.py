"""The filter finds the matches that Debian's MUMmer finds, on real genomes."""

import gzip
import itertools

import pytest
from mummer_matches import by_genome, from_mummer, from_tsv, read_fasta, write_fasta

MODES = {"mum": "-mum", "mumref": "-mumreference", "maxmatch": "-maxmatch"}


@pytest.fixture(scope="module")
def mummer(run):
    def mummer(mode, reference, query, length=20):
        options = [MODES[mode], "-n", "-b", "-c", "-F", "-l", length]
        return from_mummer(run("mummer", *options, reference, query).stdout)

    return mummer


@pytest.fixture
def pair(data, ragout, tmp_path):
    """pair(name) is a reference and a query, as plain files since MUMmer reads no others."""

    def strains(species, *names):
        return [read_fasta(ragout / species / f"references/{name}.fasta.gz") for name in names]

    def files(*paths):
        return [read_fasta(data / path) for path in paths]

    def split(path, queries):
        records = read_fasta(data / path)
        return records[:-queries], records[-queries:]

    sources = {
        "ecoli": lambda: strains("E.Coli", "MG1655-K12", "DH1"),
        "hpylori": lambda: strains("H.Pylori", "G27", "ELS37"),
        "mhc": lambda: split("mhc/haplotypes.fa.xz", 1),
        "lpa": lambda: split("small/LPA.fa.gz", 1),
        "drb1": lambda: split("small/HLA-DRB1-3123.fa", 3),
        "odd": lambda: split("sars2/odd.fa.xz", 5),
        "contigs": lambda: files(
            "mummer/B_anthracis_Mslice.fasta", "mummer/B_anthracis_contigs.fasta"
        ),
        "softmasked": lambda: files("small/hg38-softmasked.fa", "small/panTro5-softmasked.fa"),
        "mitochondria": lambda: files("small/MT-human.fa", "small/MT-orang.fa"),
    }

    def pair(name):
        reference, query = sources[name]()
        return write_fasta(tmp_path / "r.fa", reference), write_fasta(tmp_path / "q.fa", query)

    return pair


def assert_maximal_in_query(found, every_match):
    """`found` has one of `every_match` for each query interval that lies in no other."""

    def interval(match):
        return match.query, match.strand, match.query_start, -match.query_end

    outermost, reach = [], {}
    for query, strand, start, negated_end in sorted(set(map(interval, every_match))):
        if -negated_end > reach.get((query, strand), 0):
            reach[query, strand] = -negated_end
            outermost.append((query, strand, start, negated_end))
    assert sorted(map(interval, found)) == outermost
    assert set(found) <= set(every_match)


@pytest.mark.parametrize(("name", "count"), [("ecoli", 1391), ("hpylori", 23945), ("mhc", 4970)])
def test_main_job_at_any_thread_count(mumph, mummer, pair, tmp_path, name, count):
    reference, query = pair(name)
    index = tmp_path / "index"
    mumph("index", reference, "-o", index)
    one, two, seven = (mumph("-x", index, "-t", t, input=query.read_text()) for t in (1, 2, 7))

    assert from_tsv(one) == mummer("mum", reference, query)
    assert len(from_tsv(one)) == count
    assert one == two == seven

    packed = tmp_path / "q.fa.gz"
    packed.write_bytes(gzip.compress(query.read_bytes(), compresslevel=1))
    assert mumph("-x", index, packed) == one


@pytest.mark.parametrize("mode", [*MODES, "mem"])
@pytest.mark.parametrize(
    ("name", "length"),
    [("hpylori", 20), ("contigs", 14), ("drb1", 20), ("softmasked", 16), ("mitochondria", 7)],
)
def test_modes(mumph, mummer, pair, name, length, mode):
    reference, query = pair(name)
    one, seven = (mumph("-x", reference, "-m", mode, "-l", length, "-t", t, query) for t in (1, 7))
    assert one == seven
    found = from_tsv(one)
    assert found
    if mode == "mem":
        assert_maximal_in_query(found, mummer("maxmatch", reference, query, length))
    else:
        assert found == mummer(mode, reference, query, length)


@pytest.mark.parametrize(("strand", "sign"), [("forward", "+"), ("reverse", "-")])
def test_one_strand(mumph, mummer, pair, strand, sign):
    reference, query = pair("contigs")
    expected = [match for match in mummer("mum", reference, query) if match.strand == sign]
    assert expected
    assert from_tsv(mumph("-x", reference, "--strand", strand, query)) == expected


def test_whole_query_is_the_records_joined_by_n(mumph, mummer, pair, tmp_path):
    reference, query = pair("drb1")
    records = read_fasta(query)
    joined = write_fasta(tmp_path / "joined.fa", [("all", "N".join(s for _, s in records))])
    starts = itertools.accumulate((len(s) + 1 for _, s in records[:-1]), initial=0)
    offset = {name: start for (name, _), start in zip(records, starts, strict=True)}

    found = from_tsv(mumph("-x", reference, "--whole-query", "-l", 12, query))
    assert sorted(
        match._replace(
            query="all",
            query_start=offset[match.query] + match.query_start,
            query_end=offset[match.query] + match.query_end,
        )
        for match in found
    ) == mummer("mum", reference, joined, 12)
    assert 0 < len(found) < len(mummer("mum", reference, query, 12))


def test_per_genome_by_file(mumph, mummer, ragout, tmp_path):
    *genomes, last = sorted((ragout / "S.Aureus/references").glob("*.fasta.gz"))
    query = write_fasta(tmp_path / "q.fa", read_fasta(last))
    index = tmp_path / "index"
    mumph("index", *genomes, "-o", index)
    expected = {}
    for genome in genomes:
        alone = write_fasta(tmp_path / "r.fa", read_fasta(genome))
        expected[genome.name.removesuffix(".fasta.gz")] = mummer("mum", alone, query)

    one, two, seven = (mumph("-x", index, "--per-genome", "-t", t, query) for t in (1, 2, 7))
    assert by_genome(one) == expected
    assert one == two == seven

    chosen = mumph("-x", index, "--per-genome", "--genomes", "RF122,COL", query)
    assert by_genome(chosen) == {name: expected[name] for name in ("COL", "RF122")}


@pytest.mark.parametrize(
    ("name", "mode"),
    [*(("drb1", mode) for mode in [*MODES, "mem"]), ("lpa", "mum"), ("odd", "mum")],
)
def test_per_genome_by_record(mumph, mummer, pair, tmp_path, name, mode):
    reference, query = pair(name)
    index = tmp_path / "index"
    mumph("index", reference, "--genome-by", "record", "-o", index)
    found = by_genome(mumph("-x", index, "--per-genome", "-m", mode, query))
    assert len(found) > 1

    for record in read_fasta(reference):
        alone = write_fasta(tmp_path / "alone.fa", [record])
        matches = found.pop(record[0], [])
        if mode == "mem":
            assert_maximal_in_query(matches, mummer("maxmatch", alone, query))
        else:
            assert matches == mummer(mode, alone, query)
    assert not found
