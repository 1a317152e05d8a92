"""`mumph dist` against the published steps of MUMi, carried out on MUMmer's output, and dnadiff."""

import re
from dataclasses import dataclass
from itertools import combinations, pairwise

import pytest
from mummer_matches import from_mummer, read_fasta, write_fasta

COMPLEMENT = str.maketrans("ACGT", "TGCA")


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


def trim(mums, side, from_left=False):
    """Each overlap is cut from the first of the two MUMs, or from the second."""
    mums = along(mums, side)
    overlaps = [max(0, mum.end(side) - following.start[side]) for mum, following in pairwise(mums)]
    for mum, overlap in zip(mums[from_left:], overlaps, strict=False):
        mum.length -= overlap
        mum.start[side] += overlap * from_left
        mum.start[1 - side] += overlap * (mum.reverse != from_left)


def words(piece):
    """The 19-mers of a piece, or the piece itself if it is shorter, on the lesser strand."""
    size, reverse = min(19, len(piece)), piece.translate(COMPLEMENT)[::-1]
    for at in range(len(piece) - size + 1):
        yield at, min(piece[at : at + size], reverse[len(piece) - at - size : len(piece) - at])


def leftovers(text, mums, side):
    marked = bytearray(text.encode())
    for mum in mums:
        marked[mum.start[side] : mum.end(side)] = b"-" * mum.length
    stretches = re.findall("[ACGT-]+", marked.decode())
    return [gap for s in stretches for gap in s.split("-") if len(gap) >= 100 or gap == s]


def in_shared_words(ours, theirs):
    shared = {word for piece in theirs for _, word in piece}
    spans = ([(at, at + len(word)) for at, word in piece if word in shared] for piece in ours)
    return sum(len({at for span in piece for at in range(*span)}) for piece in spans)


def bounds(matches, texts, lengths):
    """MUMi with every leftover word that the genomes share counted as paired, and with none."""
    paired = repeats = 0
    for first, second in (0, 1), (1, 0):
        mums = [Mum([m.ref_start, m.query_start], m.length, m.strand == "-") for m in matches]
        mums = drop(drop(mums, included, [0, 1]), covered_by_neighbours, [0, 1])
        trim(mums, first)
        mums = drop(mums, included, [second])
        trim(mums, second, from_left=True)
        paired += sum(mum.length for mum in mums)
        left = [
            [list(words(piece)) for piece in leftovers(texts[side], mums, side)] for side in (0, 1)
        ]
        repeats += min(in_shared_words(*left), in_shared_words(*left[::-1]))
    others = [length - sum(map(t.count, "ACGT")) for length, t in zip(lengths, texts, strict=True)]
    total = sum(lengths) - 2 * min(others)
    return [1 - shared / total if total else 0 for shared in (paired + repeats, paired)]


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
def test_distances_are_the_published_ones_less_shared_repeats(
    name, data, ragout, mumph, run, tmp_path
):
    genomes = SETS[name](data, ragout)
    files = [write_fasta(tmp_path / f"{at}.fa", genome) for at, genome in enumerate(genomes)]
    # MUMmer judges each query record alone, so a draft is joined into one.
    texts = ["N".join(bases for _, bases in genome).upper() for genome in genomes]
    joined = [write_fasta(tmp_path / f"{at}.joined", [("all", t)]) for at, t in enumerate(texts)]
    matrix = table(mumph("dist", *files))
    mumph("index", *files, "-o", tmp_path / "idx")
    queried = table(mumph("dist", "-x", tmp_path / "idx", *files))

    for a, b in combinations(range(len(genomes)), 2):
        mums = run("mummer", "-mum", "-n", "-b", "-c", "-F", "-l", 19, joined[a], joined[b]).stdout
        lengths = [sum(len(bases) for _, bases in genomes[x]) for x in (a, b)]
        ours = {way[str(x)][str(y)] for way in (matrix, queried) for x, y in ((a, b), (b, a))}
        least, most = bounds(from_mummer(mums), (texts[a], texts[b]), lengths)
        assert len(ours) == 1
        assert least - 0.51e-8 <= ours.pop() <= most + 0.51e-8, (a, b)


def test_ani_is_near_the_identity_of_dnadiff(ragout, mumph, run, tmp_path):
    files = [
        write_fasta(
            tmp_path / f"{name}.fa", read_fasta(ragout / f"H.Pylori/references/{name}.fasta.gz")
        )
        for name in ("G27", "ELS37")
    ]
    run("dnadiff", *files, cwd=tmp_path)
    theirs = float(re.search(r"AvgIdentity +(\S+)", (tmp_path / "out.report").read_text())[1])
    distance = table(mumph("dist", "--method", "ani", *files))["G27"]["ELS37"]
    assert 100 * (1 - distance) == pytest.approx(theirs, abs=0.1)
