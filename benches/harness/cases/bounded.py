"""Builds under `--max-memory`, which must keep to the bound and give the same bytes."""

import filecmp
from collections.abc import Iterator, Mapping

from ..bench import Bench
from ..process import Command
from ..results import Job, Result, Target

FREE = "No bound"
BOUNDED = "With the bound"
MEGABYTES = {"mhc": 80, "chrx": 250, "chrx-8": 400}


def measure(bench: Bench, result: Result) -> None:
    pair, free = bench.data.pair(result.set), bench.scratch("free.idx")
    result.runs[FREE] = bench.build(pair)
    bench.index_path(pair).replace(free)
    options: Command = ["--max-memory", MEGABYTES[result.set] * 1_000_000]
    result.runs[BOUNDED] = bench.build(pair, options=options)
    result.checks["same bytes"] = filecmp.cmp(free, bench.index_path(pair), shallow=False)
    free.unlink()


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    free, bounded = result.runs[FREE], result.runs[BOUNDED]
    yield Target("Build memory", bounded.peak / 1e6, at_most=MEGABYTES[result.set], unit=" MB")
    yield Target("Time over that with no bound", bounded.wall / free.wall, at_most=2.5)
