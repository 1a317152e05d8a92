"""One thread against the peers: MUMs of 20 bases or more, MUMs of any length, and MEMs."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from .. import matches
from ..bench import Bench
from ..datasets import Pair
from ..process import Run, best
from ..programs import MUMMER_3, MUMMERS, mummers
from ..results import Job, Result, Target

INDEX = "mumph index"
QUERY = "mumph query"
BASELINE = "baseline query"
# Here MUMmer takes minutes, so its run at -l 20 also stands for one at -l 1.
SLOW_SETS = ("chrx", "sars2")


@dataclass(frozen=True)
class Goals:
    """Ratios against the better MUMmer."""

    query: float
    whole_job: float
    query_memory: float
    build_megabytes: float | None = None
    bytes_a_run: float | None = None


ONE_GENOME = Goals(15, 3, 1)
COLLECTIONS = {"mhc": Goals(35, 3, 8, 200, 18), "sars2": Goals(200, 15, 200, 175)}


def measure_query(bench: Bench, pair: Pair, result: Result, label: str) -> None:
    result.runs[label], baseline = bench.query(pair)
    if baseline:
        result.runs[BASELINE] = baseline


def pace_target(result: Result, label: str) -> Iterator[Target]:
    if (baseline := result.runs.get(BASELINE)) and not baseline.failure:
        speed = baseline.wall / result.runs[label].wall
        yield Target("Query: speed of the baseline", speed, 1 if result.set == "chrx" else 0.8)


def finished_mummers(result: Result) -> dict[str, Run]:
    return {name: run for name, run in result.runs.items() if name in MUMMERS and not run.failure}


def measure(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    result.runs[INDEX] = bench.build(pair)
    measure_query(bench, pair, result, QUERY)
    ours = list(matches.from_tsv(bench.output))
    result.facts = bench.index_facts(pair) | {"MUMs": len(ours)}
    for name, program in mummers().items():
        result.runs[name], output = bench.mummer(program, pair)
        if not result.runs[name].failure:
            result.checks[f"same MUMs as {name}"] = matches.same(ours, matches.from_mummer(output))


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    single = result.set not in COLLECTIONS
    goals = COLLECTIONS.get(result.set, ONE_GENOME)
    index, query, peers = result.runs[INDEX], result.runs[QUERY], finished_mummers(result)
    if peers:
        fastest = min(run.wall for run in peers.values())
        smallest = min(run.peak for run in peers.values())
        yield Target("Query: faster than either MUMmer", fastest / query.wall, goals.query)
        if MUMMER_3 in peers:
            speed_up = peers[MUMMER_3].wall / query.wall
            yield Target("Query: faster than MUMmer 3", speed_up, 35 if single else None)
        speed_up = fastest / (index.wall + query.wall)
        yield Target("Index and query: faster than either", speed_up, goals.whole_job)
        yield Target("Query memory: less than either", smallest / query.peak, goals.query_memory)

    yield from pace_target(result, QUERY)

    size, bases = result.facts["Index bytes"], result.facts["Bases"]
    if not single:
        yield Target("Build memory", index.peak / 1e6, at_most=goals.build_megabytes, unit=" MB")
        per_run = size / result.facts["Runs"]
        yield Target("Index file", per_run, at_most=goals.bytes_a_run, unit=" bytes a run")
        return
    # The program and its buffers outweigh a small genome.
    most = 8 if bases >= 20_000_000 else None
    yield Target("Build memory", index.peak / bases, at_most=most, unit=" bytes a base")
    yield Target("Index file", size / bases, at_most=4.5, unit=" bytes a base")
    if peer := peers.get(MUMMER_3):
        speed_up = peer.wall / (index.wall + query.wall)
        yield Target("Index and query: faster than MUMmer 3", speed_up, 14)
        least = 2.5 if bases >= 4_000_000 else None
        yield Target("Query memory: less than MUMmer 3", peer.peak / query.peak, least)


def length_1(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    result.runs[QUERY] = bench.mumph(["-x", bench.index(pair), "-l", 1, pair.query])
    length = 20 if result.set in SLOW_SETS else 1

    def comparable(found: Iterator[matches.Match]) -> list[matches.Match]:
        # MUMmer 3 loses a MUM of one base at the reference's first position.
        return [m for m in found if m.length >= length and (m.length, m.ref_start) != (1, 0)]

    ours = comparable(matches.from_tsv(bench.output))
    for name, program in mummers().items():
        result.runs[name], output = bench.mummer(program, pair, length)
        if not result.runs[name].failure:
            theirs = comparable(matches.from_mummer(output))
            result.checks[f"same MUMs as {name}"] = matches.same(ours, theirs)


def length_1_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    if peers := finished_mummers(result):
        fastest = min(run.wall for run in peers.values())
        yield Target("Faster than either MUMmer", fastest / result.runs[QUERY].wall, 5)


def mem(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    result.runs[QUERY] = bench.mumph(["-x", bench.index(pair), "-m", "mem", pair.query])
    if not shutil.which("ropebwt3"):
        return
    result.runs["ropebwt3 build"], index = bench.peer(
        f"ropebwt3-build.{pair.name}",
        lambda output: best(["ropebwt3", "build", "-t1", "-d", pair.file], output),
    )
    result.runs["ropebwt3 mem"], theirs = bench.peer(
        f"ropebwt3-mem.{pair.name}",
        lambda output: best(["ropebwt3", "mem", "-t1", "-l20", index, pair.query], output),
    )
    ours = matches.outermost(matches.from_tsv(bench.output))
    result.checks["same query intervals as ropebwt3"] = ours == matches.from_ropebwt3(theirs)


def mem_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    if (peer := result.runs.get("ropebwt3 mem")) and not peer.failure:
        yield Target("Faster than ropebwt3 mem", peer.wall / result.runs[QUERY].wall, 10)
