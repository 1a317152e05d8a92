"""`mumph dist` against the published steps of MUMi, carried out on MUMmer's output."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import pytest
from mummer_matches import from_mummer, read_fasta, write_fasta


@dataclass(eq=False)
class Mum:
    start: list
    length: int
    reverse: bool

    def end(self, side):
        return self.start[side] + self.length


def along(mums, side):
    return sorted(mums, key=lambda mum: (mum.start[side], -mum.length, mum.start[1 - side]))


def included(mums, side):
    reach = 0
    for mum in along(mums, side):
        if mum.end(side) <= reach:
            yield mum
        reach = max(reach, mum.end(side))


def covered_by_neighbours(mums, side):
    mums = along(mums, side)
    at = len(mums) - 2
    while at > 0:
        if mums[at - 1].end(side) >= mums[at + 1].start[side]:
            yield mums[at]
            at -= 1
        at -= 1


def drop(mums, rule, sides):
    dropped = {mum for side in sides for mum in rule(mums, side)}
    return [mum for mum in mums if mum not in dropped]


def trim(mums, side):
    mums = along(mums, side)
    for mum, following in pairwise(mums):
        overlap = max(0, mum.end(side) - following.start[side])
        mum.length -= overlap
        if mum.reverse:
            mum.start[1 - side] += overlap


def mumi(matches, lengths):
    sums = []
    for first, second in (0, 1), (1, 0):
        mums = [Mum([m.ref_start, m.query_start], m.length, m.strand == "-") for m in matches]
        mums = drop(drop(mums, included, [0, 1]), covered_by_neighbours, [0, 1])
        trim(mums, first)
        mums = drop(mums, included, [second])
        trim(mums, second)
        sums.append(sum(mum.length for mum in mums))
    return 1 - sum(sums) / sum(lengths)


def table(text):
    (_, *names), *rows = (line.split("\t") for line in text.splitlines())
    return {row[0]: dict(zip(names, map(float, row[1:]), strict=True)) for row in rows}


def each_record(path, count):
    return [[record] for record in read_fasta(path)[:count]]


SETS = {
    "two strains and a draft": lambda data, ragout: [
        read_fasta(ragout / "H.Pylori" / f"{name}.fasta.gz")
        for name in ("references/G27", "references/SJM180", "SJM180_contigs")
    ],
    "tandem repeats": lambda data, ragout: each_record(data / "small/LPA.fa.gz", 4),
    "haplotypes": lambda data, ragout: each_record(data / "small/HLA-DRB1-3123.fa", 12),
    "viruses with N": lambda data, ragout: each_record(data / "sars2/odd.fa.xz", 12),
}


@pytest.mark.parametrize("name", SETS)
def test_distances_are_the_published_ones(name, data, ragout, mumph, run, tmp_path):
    genomes = SETS[name](data, ragout)
    files = [write_fasta(tmp_path / f"{at}.fa", genome) for at, genome in enumerate(genomes)]
    # MUMmer judges each query record alone, so a draft is joined into one.
    joined = [
        write_fasta(tmp_path / f"{at}.joined", [("all", "N".join(bases for _, bases in genome))])
        for at, genome in enumerate(genomes)
    ]
    matrix = table(mumph("dist", *files))
    mumph("index", *files, "-o", tmp_path / "idx")
    queried = table(mumph("dist", "-x", tmp_path / "idx", *files))

    for a, b in combinations(range(len(genomes)), 2):
        mums = run("mummer", "-mum", "-n", "-b", "-c", "-F", "-l", 19, joined[a], joined[b]).stdout
        lengths = [len(bases) for _, bases in genomes[a] + genomes[b]]
        ours = {way[str(x)][str(y)] for way in (matrix, queried) for x, y in ((a, b), (b, a))}
        assert list(ours) == [pytest.approx(mumi(from_mummer(mums), lengths), abs=0.51e-8)]
