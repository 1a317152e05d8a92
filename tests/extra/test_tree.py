"""`mumph tree` against Biopython's neighbour joining, midpoint and Newick parser."""

import io
import random
from itertools import combinations

import pytest
from Bio import Phylo
from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor


def parse(newick):
    return Phylo.read(io.StringIO(newick), "newick")


def check(mumph, tsv):
    (_, *names), *rows = (line.split("\t") for line in tsv.splitlines())
    lower = [list(map(float, row[1 : at + 2])) for at, row in enumerate(rows)]
    theirs = DistanceTreeConstructor().nj(DistanceMatrix(names, lower))
    for clade in theirs.find_clades():
        clade.branch_length = max(clade.branch_length or 0, 0)
    ours = parse(mumph("tree", input=tsv))

    paths = {pair: theirs.distance(*pair) for pair in combinations(names, 2)}
    assert {pair: ours.distance(*pair) for pair in paths} == pytest.approx(paths, abs=1e-8)
    depths = [
        side.branch_length + max(map(side.distance, side.get_terminals())) for side in ours.root
    ]
    assert depths == pytest.approx([max(paths.values()) / 2] * 2, abs=1e-8)


@pytest.mark.parametrize("size", [3, 4, 5, 12, 30])
def test_matrices_that_fit_no_tree(size, mumph):
    rng = random.Random(size)
    pairs = {frozenset(pair): rng.uniform(0.1, 1) for pair in combinations(range(size), 2)}
    rows = [["genome", *(f"g{b}" for b in range(size))]]
    for a in range(size):
        rows.append([f"g{a}", *(str(pairs.get(frozenset((a, b)), 0)) for b in range(size))])
    check(mumph, "".join("\t".join(row) + "\n" for row in rows))


def test_real_genomes(mumph, ragout):
    check(mumph, mumph("dist", *sorted(ragout.glob("H.Pylori/references/*"))))


def test_awkward_names_come_back(mumph):
    names = ["a b", "a_b", "(x,y):1;", "[note]", "s#1", "é", "007"]
    rows = ["\t".join([a, *(str(int(a != b)) for b in names)]) for a in names]
    tree = parse(mumph("tree", input="\n".join(["\t".join(["genome", *names]), *rows])))
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(names)
