"""What opening an index costs, and that skipping work there lets no damage through."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random

from ..bench import Bench
from ..datasets import SEED
from ..process import once
from ..results import Job, Result, Target

TINY = "30 bases"
SMALL = "1 Mb"
SECTIONS = 8
FLIPS = 500


def flip(index: Path, offsets: list[int]) -> None:
    with index.open("r+b", buffering=0) as file:
        for offset in offsets:
            byte = os.pread(file.fileno(), 1, offset)[0]
            os.pwrite(file.fileno(), bytes([byte ^ 1]), offset)


def measure(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    index, small = bench.index(pair), bench.data.excerpt(pair, 1_000_000)
    size = index.stat().st_size
    result.runs[TINY] = bench.mumph(["-x", index, bench.data.excerpt(pair, 30)])
    result.runs[SMALL] = bench.mumph(["-x", index, small])
    right = bench.output.read_bytes()

    random, refused, harmless = Random(SEED), 0, 0
    for section in range(SECTIONS):
        span = range(size * section // SECTIONS, size * (section + 1) // SECTIONS)
        offsets = random.sample(span, FLIPS)
        flip(index, offsets)
        try:
            run = once([bench.binary, "-x", index, small], bench.output, 2, (), 120)
        finally:
            flip(index, offsets)
        output = bench.output.read_bytes()
        stopped = run.failure.startswith("exited with non-zero status 1:")
        refused += stopped and right.startswith(output)
        harmless += not run.failure and output == right
    result.facts = {"Index bytes": size, "Damaged runs": SECTIONS, "Refused": refused}
    result.checks["damage gives no wrong row"] = refused + harmless == SECTIONS


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    share = 100 * result.runs[TINY].wall / result.runs[SMALL].wall
    yield Target("Opening, as a share of a 1 Mb query", share, at_most=50, unit="%")
