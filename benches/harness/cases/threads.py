"""Two threads against one, and each stage's share of the time."""

import json
from collections.abc import Iterator, Mapping

from ..bench import Bench
from ..process import Command, rotated
from ..results import Job, Result, Stage, Target

NODE_CORES = 32
READ_SETS = ("sars2-1", "sars2")


def measure(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    summary = bench.scratch("summary.json")

    def stages() -> dict[str, Stage]:
        listed = json.loads(summary.read_text())["stages"]
        return {name: Stage(stage["seconds"], stage["parallel"]) for name, stage in listed.items()}

    # An index of one virus is built in no time at all.
    if result.set != "sars2-1":
        result.runs["Index, 1 thread"] = bench.build(pair, 1, ["--summary", summary])
        result.stages["Index"] = stages()
        result.runs["Index, 2 threads"] = bench.build(pair, 2)

    query = bench.data.million_reads()[0] if result.set in READ_SETS else pair.query
    arguments: Command = ["-x", bench.index(pair), query]
    two_threads = bench.trial(arguments, threads=2)
    two, one = rotated(two_threads, bench.trial([*arguments, "--summary", summary]))
    result.runs["Query, 1 thread"], result.runs["Query, 2 threads"] = one, two
    result.stages["Query"] = stages()
    alone = bench.output_digest()
    two_threads()
    result.checks["same bytes at 1 and 2 threads"] = bench.output_digest() == alone


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    # A query of milliseconds is mostly start-up, and no node would be kept busy by it.
    large = result.set in (*READ_SETS, "chrx")
    for task, stages in result.stages.items():
        gain = result.runs[f"{task}, 1 thread"].wall / result.runs[f"{task}, 2 threads"].wall
        goal = 1.1 if task == "Index" else 1.6 if large else None
        yield Target(f"{task}: gain from a second thread", gain, goal)
        serial = max((stage.seconds for stage in stages.values() if not stage.parallel), default=0)
        share = 100 * serial / sum(stage.seconds for stage in stages.values())
        limit = 100 / NODE_CORES if large else None
        yield Target(f"{task}: longest serial stage", share, at_most=limit, unit="%")
