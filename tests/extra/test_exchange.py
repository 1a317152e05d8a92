"""mumph reads what Biopython, pandas and PHYLIP write, and pandas reads mumph's tables."""

import io
import random

import pandas
import pytest
from Bio import Phylo, SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

NAMES = ["=1+1", "+a", "-a", "@a", '"a', '"a"b', "'a", 'a"b', "a,b"]


def dna(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def relatives(count):
    rng = random.Random(1)
    ancestor = dna(rng, 2000)
    return [
        "".join(dna(rng, 1) if rng.random() < 0.02 else base for base in ancestor)
        for _ in range(count)
    ]


@pytest.fixture
def odd_names(tmp_path):
    path = tmp_path / "odd.fa"
    records = zip(NAMES, relatives(len(NAMES)), strict=True)
    path.write_text("".join(f">{name}\n{bases}\n" for name, bases in records))
    return path


def frame(text, **options):
    return pandas.read_csv(io.StringIO(text), sep="\t", **options)


@pytest.mark.parametrize(("suffix", "kind"), [("gbk", "genbank"), ("embl", "embl")])
def test_an_annotated_genome_is_its_fasta_file(suffix, kind, mumph, tmp_path):
    first, second, other = relatives(3)
    records = [
        SeqRecord(Seq(bases), name, annotations={"molecule_type": "DNA"})
        for name, bases in [("NC_000913.3", first[:900] + "NNRY"), ("contig_2", second[900:])]
    ]
    (tmp_path / "other.fa").write_text(f">other\n{other}\n")
    SeqIO.write(records, tmp_path / "genome.fa", "fasta")
    SeqIO.write(records, tmp_path / f"genome.{suffix}", kind)
    for command in ["-x {} other.fa", "-x other.fa {}", "dist {} other.fa", "align {} other.fa"]:
        ours, expected = (
            mumph(*command.format(f"genome.{end}").split(), cwd=tmp_path) for end in (suffix, "fa")
        )
        assert ours == expected, command


def test_pandas_gets_every_name_back(odd_names, mumph):
    matches = frame(mumph("-x", odd_names, "--genome-by", "record", "--per-genome", odd_names))
    assert [set(matches[column]) for column in ("query", "genome", "ref")] == [set(NAMES)] * 3
    matrix = frame(mumph("dist", "--genome-by", "record", odd_names), index_col=0)
    assert list(matrix.index) == list(matrix.columns) == NAMES


@pytest.mark.parametrize(
    "options", [{}, {"sep": "\t"}, {"sep": " "}, {"index": False}, {"sep": ";", "decimal": ","}]
)
def test_a_matrix_from_pandas_gives_the_same_tree(options, odd_names, mumph):
    matrix = mumph("dist", "--genome-by", "record", odd_names)
    saved = frame(matrix, index_col=0).to_csv(**options)
    assert mumph("tree", input=saved) == mumph("tree", input=matrix)


def test_the_matrices_of_phylip_give_one_tree(mumph, run, tmp_path):
    names = ["Chimpanzee", "E. coli", "Homo sapie", *(f"strain {n}" for n in range(15))]
    rows = zip(names, relatives(len(names)), strict=True)
    text = f"{len(names)} 2000\n" + "".join(f"{name:10}{bases}\n" for name, bases in rows)
    (tmp_path / "infile").write_text(text)
    trees = []
    for answers in ("Y\n", "L\nY\n"):
        run("phylip", "dnadist", input=answers, cwd=tmp_path)
        trees.append(mumph("tree", tmp_path / "outfile"))
        (tmp_path / "outfile").unlink()
    assert trees[0] == trees[1]
    leaves = Phylo.read(io.StringIO(trees[0]), "newick").get_terminals()
    assert sorted(leaf.name for leaf in leaves) == sorted(names)
