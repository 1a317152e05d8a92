"""ANI against nucmer and delta-filter for each pair, and MUMi on a tandem array at two sizes."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations
from pathlib import Path
from random import Random

from .. import fasta, matches, synthetic
from ..bench import Bench
from ..datasets import RAGOUT, existing
from ..process import Run, in_turn, once
from ..results import Job, Result, Target

ANI = "mumph dist --method ani"
PEER = "nucmer and delta-filter, for each pair"
DIFFERENCE = "Largest difference in identity, points"


def genomes(bench: Bench, name: str) -> list[Path]:
    """The set's genomes as plain files, which nucmer needs."""
    if name == "hpylori":
        folder = existing(RAGOUT / "H.Pylori/references", "install Debian's ragout-examples")
    else:
        folder = bench.data.public(name)
    return [
        bench.data.fasta(f"{name}.{number}", partial(fasta.read, path))
        for number, path in enumerate(sorted(folder.glob("*.gz")))
    ]


def identity(delta: str) -> float:
    """The identity of a delta file's alignments, in percent, averaged as dnadiff does."""
    alignments: list[list[int]] = []
    for fields in map(str.split, delta.splitlines()[2:]):
        if len(fields) == 7:
            start, end, query_start, query_end, errors = map(int, fields[:5])
            length = end - start + 1
            alignments.append([length + abs(query_end - query_start) + 1, length, errors])
        elif len(fields) == 1 and int(fields[0]) < 0:
            alignments[-1][1] += 1
    weighted = sum(weight * (1 - errors / columns) for weight, columns, errors in alignments)
    return 100 * weighted / sum(weight for weight, _, _ in alignments)


def ani(bench: Bench, result: Result) -> None:
    files = genomes(bench, result.set)
    pairs = list(combinations(range(len(files)), 2))
    result.runs[ANI] = bench.mumph(["dist", "--method", "ani", *files])
    _, *rows = matches.rows(bench.output)

    def each_pair(output: Path) -> Run:
        prefix, filtered = bench.scratch("pair"), bench.scratch("pair.1delta")
        runs, identities = [], []
        for a, b in pairs:
            nucmer = ["nucmer", "--maxmatch", "-p", str(prefix), str(files[a]), str(files[b])]
            runs.append(once(nucmer, filtered, 1, (), 900))
            runs.append(once(["delta-filter", "-1", f"{prefix}.delta"], filtered, 1, (), 900))
            identities.append(f"{identity(filtered.read_text())}\n")
        output.write_text("".join(identities))
        return in_turn(runs)

    result.runs[PEER], theirs = bench.peer(f"nucmer-pairs.{result.set}", each_pair)
    ours = [100 * (1 - float(rows[a][b + 1])) for a, b in pairs]
    both = zip(ours, map(float, theirs.read_text().split()), strict=True)
    result.facts = {"Pairs": len(pairs), DIFFERENCE: max(abs(x - y) for x, y in both)}


def ani_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    speed_up = result.runs[PEER].wall / result.runs[ANI].wall
    yield Target("All pairs: faster", speed_up, 20 if result.set == "paeruginosa" else None)
    yield Target(DIFFERENCE, result.facts[DIFFERENCE], at_most=0.1, unit="")


def with_array(copies: int, rate: float) -> list[fasta.Record]:
    """A telomere's repeat between two flanks, of whose bases the share `rate` is changed."""
    random = Random(1)
    flanks = [synthetic.bases(random, 50_000) for _ in range(2)]
    left, right = (synthetic.mutate(random, flank, rate) for flank in flanks)
    return [("chromosome", left + b"TTAGGG" * copies + right)]


def tandem(bench: Bench, result: Result) -> None:
    for scale in (1, 10):
        copies = 333_333 * scale
        first = bench.data.fasta(f"telomere.{scale}.a", partial(with_array, copies, 0))
        second = bench.data.fasta(f"telomere.{scale}.b", partial(with_array, copies - 7, 0.001))
        result.runs[f"mumph dist, {scale}×"] = bench.mumph(["dist", first, second], timeout=180)


def tandem_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    growth = result.runs["mumph dist, 10×"].wall / result.runs["mumph dist, 1×"].wall
    yield Target("Time at ten times the array", growth, at_most=15)
