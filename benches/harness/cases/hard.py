"""Hard but ordinary input, at two sizes."""

from collections.abc import Iterator, Mapping

from .. import matches, synthetic
from ..bench import Bench
from ..results import Job, Result, Target

TIMEOUT = 180
# "Near linear": ten times the input may cost twice as much a base, as it leaves the caches.
MAX_GROWTH = 20


def measure(bench: Bench, result: Result) -> None:
    for scale in (1, 10):
        pair = synthetic.pair(bench.data, result.set, scale)
        result.runs[f"Index, {scale}×"] = bench.build(pair, timeout=TIMEOUT)
        query = bench.mumph(["-x", bench.index(pair), pair.query], timeout=TIMEOUT)
        result.runs[f"Query, {scale}×"] = query
        if scale == 1:
            peer, output = bench.mummer("mummer", pair, timeout=40)
            result.runs["MUMmer 3, 1×"] = peer
            if not peer.failure:
                ours, theirs = matches.from_tsv(bench.output), matches.from_mummer(output)
                result.checks["same MUMs as MUMmer 3"] = matches.same(ours, theirs)
        bench.index_path(pair).unlink()


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    for task in ("Index", "Query"):
        growth = result.runs[f"{task}, 10×"].wall / result.runs[f"{task}, 1×"].wall
        yield Target(f"{task}: time at ten times the size", growth, at_most=MAX_GROWTH)
