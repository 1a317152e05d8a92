"""Real alignments, read back by other programs and compared with their input."""

import csv
import gzip
import io
import itertools
import lzma
import re

import gfapy
import numpy as np
import pytest
from Bio import Align, AlignIO, Phylo, SeqIO
from Bio.Seq import reverse_complement


def read(path):
    opener = {".gz": gzip.open, ".xz": lzma.open}.get(path.suffix, open)
    with opener(path, "rt") as file:
        for record in SeqIO.parse(file, "fasta"):
            yield record.id, str(record.seq)


def by_file(paths):
    return {re.sub(r"\.fa(sta)?(\.gz)?$", "", path.name): dict(read(path)) for path in paths}


def by_record(path):
    return {name: {name: letters} for name, letters in read(path)}


def without_signs(genome):
    return {name: re.sub("[^A-Za-z]", "N", letters) for name, letters in genome.items()}


def check_blocks(alignments, sequences):
    """Each base of `sequences`, keyed by the rows' names, is in one block and spelled right."""
    counts = {name: np.zeros(len(letters), np.uint8) for name, letters in sequences.items()}
    for alignment in alignments:
        for record, row in zip(alignment.sequences, alignment.coordinates, strict=True):
            start, end = sorted([row[0], row[-1]])
            assert str(record.seq[start:end]) == sequences[record.id][start:end]
            counts[record.id][start:end] += 1
    assert all((count == 1).all() for count in counts.values())


def spell_paths(path):
    segments, paths = {}, {}
    for kind, name, *fields in (line.split("\t") for line in path.read_text().splitlines()):
        if kind == "S":
            segments[name + "+"], segments[name + "-"] = fields[0], reverse_complement(fields[0])
        elif kind == "P":
            paths[name] = "".join(segments[step] for step in fields[0].split(","))
    return paths


@pytest.fixture
def align(mumph, tmp_path):
    """align(genomes, *arguments) checks every format, and gives the summary's rows."""

    def align(genomes, *arguments):
        outputs = ["-o", "a.maf", "-o", "a.xmfa", "-o", "a.gfa", "--summary", "a.tsv"]
        mumph("align", *arguments, *outputs, cwd=tmp_path)
        genomes = {name: without_signs(genome) for name, genome in genomes.items()}
        records = [(genome, *record) for genome in genomes for record in genomes[genome].items()]
        check_blocks(Align.parse(tmp_path / "a.maf", "maf"), {f"{g}.{r}": s for g, r, s in records})
        xmfa = Align.parse(tmp_path / "a.xmfa", "mauve")
        names = genomes if "--genome-by" in arguments else map(str, arguments)
        names = names if len(genomes) > 1 else ["0"]
        joined = ("".join(genome.values()) for genome in genomes.values())
        check_blocks(xmfa, dict(zip(names, joined, strict=True)))
        assert spell_paths(tmp_path / "a.gfa") == {f"{g}#1#{r}": s.upper() for g, r, s in records}
        with open(tmp_path / "a.tsv") as file:
            summary = list(csv.DictReader(file, delimiter="\t"))
        assert [row["genome"] for row in summary] == list(genomes)
        return summary

    return align


def test_staphylococcus_core(align, ragout):
    paths = sorted(ragout.glob("S.Aureus/references/*.fasta.gz"))
    # progressiveMauve's gapless core is 2.45 Mb.
    assert int(align(by_file(paths), *paths)[0]["core"]) > 0.98 * 2_450_000


def test_a_draft_aligns_to_its_finished_genome(align, ragout):
    names = ["SJM180_contigs", "references/G27", "references/SJM180"]
    paths = [ragout / f"H.Pylori/{name}.fasta.gz" for name in names]
    assert float(align(by_file(paths), *paths)[2]["aligned_share"]) > 0.98


def test_viruses_as_deposited(align, data, tmp_path):
    path = tmp_path / "viruses.fa"
    records = [
        *itertools.islice(read(data / "sars2/ref-12500.fa.xz"), 20),
        *read(data / "sars2/odd.fa.xz"),
    ]
    path.write_text("".join(f">v{n}\n{letters}\n" for n, (_, letters) in enumerate(records)))
    summary = align(by_record(path), path, "--genome-by", "record")
    assert all(float(row["aligned_share"]) > 0.99 for row in summary[:20])


@pytest.mark.parametrize("name", ["HLA-A-3105.fa", "HLA-B-3106.fa", "MT-human.fa"])
def test_gfapy_reads_the_graph(align, data, tmp_path, name):
    path = data / "small" / name
    genomes = by_record(path)
    align(genomes, path, "--genome-by", "record")
    graph = gfapy.Gfa.from_file(str(tmp_path / "a.gfa"), vlevel=2)
    graph.validate()
    assert (graph.version, len(graph.paths)) == ("gfa1", len(genomes))


def test_biopython_reads_xmfa_of_a_name_with_a_blank(mumph, data, tmp_path):
    for name, source in [("my strain", "MT-human"), ("other", "MT-orang")]:
        (tmp_path / f"{name}.fa").write_bytes((data / f"small/{source}.fa").read_bytes())
    mumph("align", "my strain.fa", "other.fa", "--core", "core.xmfa", cwd=tmp_path)
    blocks = list(Align.parse(tmp_path / "core.xmfa", "mauve"))
    assert {tuple(row.id for row in block.sequences) for block in blocks} == {
        ("my%20strain.fa", "other.fa")
    }
    assert sum(block.length for block in blocks) > 15_000


def test_bcftools_and_fasttree_read_the_snps(mumph, run, data, tmp_path):
    paths = sorted(data.glob("ctrachomatis/*.fna.gz"))[::8]
    outputs = ["-o", "a.vcf.gz", "--snps", "snps.fa", "--full", "full.fa", "--plain-names"]
    mumph("align", *paths, *outputs, cwd=tmp_path)
    (tmp_path / "ref.fa").write_bytes(gzip.decompress(paths[0].read_bytes()))
    run("bcftools", "index", "a.vcf.gz", cwd=tmp_path)
    checked = run("bcftools", "norm", "-c", "e", "-f", "ref.fa", "a.vcf.gz", cwd=tmp_path)
    assert checked.stdout.count("\tPASS\t") > 5000

    full = dict(read(tmp_path / "full.fa"))
    assert run("bcftools", "query", "-l", "a.vcf.gz", cwd=tmp_path).stdout.split() == list(full)
    for name, row in full.items():
        options = ["-f", "ref.fa", "-s", name, "-M", "N", "a.vcf.gz"]
        built = run("bcftools", "consensus", *options, cwd=tmp_path).stdout
        letters = "".join(str(record.seq) for record in SeqIO.parse(io.StringIO(built), "fasta"))
        assert all(own in "N-" or own == other for own, other in zip(row, letters, strict=True))

    assert AlignIO.read(tmp_path / "snps.fa", "fasta").get_alignment_length() > 5000
    newick = run("FastTree", "-nt", "-noml", "-nosupport", "snps.fa", cwd=tmp_path).stdout
    leaves = Phylo.read(io.StringIO(newick), "newick").get_terminals()
    assert {leaf.name for leaf in leaves} == set(full)
