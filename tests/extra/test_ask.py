"""`mumph extract`, `find` and `abundance` on real genomes, beside samtools, blastn and kallisto."""

import importlib
import random
import re
import sys

import pytest
from mummer_matches import read_fasta, write_fasta

KINDS = {"default": [], "link": ["--min-length", 20]}


@pytest.fixture(scope="module")
def asking(repository):
    """The benchmark's simulator and its scoring."""
    sys.path.insert(0, str(repository / "benches"))
    return importlib.import_module("harness.cases.asking")


@pytest.fixture(scope="module")
def genomes(data):
    return sorted((data / "ctrachomatis").glob("*.gz"))


@pytest.fixture(scope="module", params=KINDS)
def index(request, mumph, genomes, tmp_path_factory):
    """Of the first twelve genomes."""
    path = tmp_path_factory.mktemp("ask") / "idx"
    mumph("index", *genomes[:12], *KINDS[request.param], "-o", path)
    return path


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["small/HLA-A-3105.fa", "small/hg38-softmasked.fa"])
def test_extract_equals_faidx(run, mumph, data, name, kind, tmp_path):
    (tmp_path / "x.fa").write_bytes((data / name).read_bytes())
    mumph("index", "x.fa", *KINDS[kind], "-o", "idx", cwd=tmp_path)
    run("samtools", "faidx", "x.fa", cwd=tmp_path)
    rng, regions = random.Random(1), []
    for record, size, *_ in map(str.split, (tmp_path / "x.fa.fai").read_text().splitlines()):
        start = rng.randint(1, int(size))
        regions += [record, f"{record}:{start:,}", f"{record}:{start}-{start + rng.randrange(900)}"]
    theirs = run("samtools", "faidx", "x.fa", *regions, cwd=tmp_path).stdout
    expected = re.sub(r"(?m)^[^>].*", lambda line: re.sub("[^ACGT]", "N", line[0].upper()), theirs)
    assert mumph("extract", "idx", *regions, cwd=tmp_path) == expected


def test_find_has_the_hits_of_blastn(run, mumph, asking, genomes, index, tmp_path):
    write_fasta(tmp_path / "db.fa", [one for file in genomes[:12] for one in read_fasta(file)])
    queries = "".join(
        f">{name}\n{bases.decode()}\n" for name, bases in asking.genes(genomes[-4:], 150)
    )
    run("makeblastdb", "-in", "db.fa", "-dbtype", "nucl", cwd=tmp_path)
    options = [*asking.ABRICATE, "-outfmt", asking.BLAST_COLUMNS]
    theirs = run("blastn", "-db", "db.fa", *options, input=queries, cwd=tmp_path).stdout
    ours = mumph("find", "-x", index, input=queries)
    for identity, least in (90, 0.995), (80, 0.95):
        found = asking.found_of_blast(theirs, ours, identity)
        assert len(found) > 1500 and sum(found) >= least * len(found)
    assert len(asking.rows(ours)) <= 1.02 * len(found)


@pytest.fixture(scope="module")
def sample(run, asking, genomes, tmp_path_factory):
    """A file of reads, their true shares, and kallisto's errors on them."""
    folder = tmp_path_factory.mktemp("sample")
    reads, style = folder / "reads.fq", asking.STYLES["illumina"]
    truth = asking.write_sample(reads, genomes[1:8:3], 15, style, random.Random(1))
    joined = [(asking.genome_name(file), asking.fasta.read(file)) for file in genomes[:12]]
    text = "".join(f">{name}\n{b''.join(b for _, b in all).decode()}\n" for name, all in joined)
    (folder / "targets.fa").write_text(text)
    run("kallisto", "index", "-i", "k.idx", "targets.fa", cwd=folder)
    options = ["-i", "k.idx", "-o", ".", "--single", "-l", 150, "-s", 1]
    run("kallisto", "quant", *options, reads, cwd=folder)
    estimates = asking.rows((folder / "abundance.tsv").read_text())
    theirs = asking.errors(truth, [([r["target_id"]], float(r["tpm"]) / 1e6) for r in estimates])
    return reads, truth, theirs


def test_abundance_is_as_near_the_truth_as_kallisto(mumph, asking, index, sample):
    reads, truth, theirs = sample
    ours = asking.errors(truth, asking.shares_in(mumph("abundance", "-x", index, reads)))
    assert ours[0] < 2 and ours[1] < 1 and max(ours) < max(theirs) + 0.5
