"""Collections too large for any peer, streamed into the index and checked against their source."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random

from .. import fasta, matches
from ..bench import Bench, index_arguments
from ..datasets import CHRX_BASES, SEED, Pair, simulate
from ..fasta import Record
from ..matches import Match
from ..process import Command, output_of
from ..results import Job, Result, Target
from .core import measure_query, pace_target

INDEX = "Index, 2 threads"
QUERY = "Query, 1 thread"
SAMPLED_HAPLOTYPES = 16
# The first haplotype that lies wholly past 2^32 in the index, with room for deletions.
FIRST_PAST_32_BITS = int(2**32 / (0.999 * CHRX_BASES)) + 1


def number(haplotype: str) -> int:
    return int(haplotype.removeprefix("hap"))


def measure(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    result.runs[INDEX] = bench.build(pair, threads=2)
    measure_query(bench, pair, result, QUERY)
    result.facts = bench.index_facts(pair)
    check(bench, result, pair, bench.index(pair), [])


def linked(bench: Bench, result: Result) -> None:
    """The same on a link index."""
    pair, index = bench.data.pair(result.set), bench.scratch("links.idx")
    arguments, feed = index_arguments(pair, index)
    result.runs[INDEX] = bench.trial([*arguments, "--min-length", 32], 2, feed)()
    result.runs[QUERY] = bench.mumph(["-x", index, pair.query])
    info = json.loads(output_of([bench.binary, "info", index, "--json"]))
    result.facts = {"Bases": info["bases"], "Index bytes": info["bytes"]}
    check(bench, result, pair, index, ["-l", 32, "--across-strands"])
    index.unlink()


def check(bench: Bench, result: Result, pair: Pair, index: Path, options: Command) -> None:
    """Checks the latest output. With `options`, a default index gives the rows of `index`."""
    found: defaultdict[str, list[Match]] = defaultdict(list)
    for match in matches.from_tsv(bench.output):
        found[match.ref].append(match)
    result.facts["MUMs"] = sum(map(len, found.values()))

    if result.set == "sars2-50k":
        references = fasta.read(bench.data.public("sars2/as-deposited-50k.fa.xz"))
    else:
        references = sample_haplotypes(bench, sorted(map(number, found)))
    queries = dict(fasta.read(pair.query))
    verdicts: dict[Match, bool] = {}
    for name, sequence in references:
        upper = sequence.upper()
        for match in found.get(name, []):
            verdicts[match] = matches.is_maximal(match, upper, queries[match.query])
    result.facts["Checked"] = len(verdicts)
    result.checks["maximal matches in the source"] = bool(verdicts) and all(verdicts.values())

    if result.facts["Bases"] > 2**32:
        far = sum(number(match.ref) >= FIRST_PAST_32_BITS for match in verdicts)
        result.facts["Checked past 2³²"] = far
        result.checks["some checked past 2³²"] = far > 0
        result.checks["last haplotype as if alone"] = last_as_if_alone(bench, pair, index, options)


def sample_haplotypes(bench: Bench, numbers: list[int]) -> Iterator[Record]:
    """The first, the last and some others."""
    some = Random(SEED).sample(numbers, min(len(numbers), SAMPLED_HAPLOTYPES - 2))
    for haplotype in sorted({*numbers[:1], *some, *numbers[-1:]}):
        yield from simulate(bench.data.chrx_file(), haplotype)


def last_as_if_alone(bench: Bench, pair: Pair, index: Path, options: Command) -> bool:
    """Unlike a sample of the matches, this notices those that are missing or not unique."""
    last = int(pair.name.removeprefix("chrx-")) - 1
    query = bench.data.excerpt(pair, 1_000_000)
    bench.mumph(["-x", index, "--per-genome", "--genomes", f"hap{last}", query], 2)
    ours = list(matches.from_tsv(bench.output))
    alone = bench.data.fasta(f"hap{last}", lambda: simulate(bench.data.chrx_file(), last))
    bench.mumph(["-x", alone, query, *options], 2)
    return bool(ours) and matches.same(ours, matches.from_tsv(bench.output))


def targets(result: Result, others: Mapping[Job, Result]) -> Iterator[Target]:
    def cost(result: Result) -> float:
        return result.runs[INDEX].wall / result.facts["Bases"]

    largest = result.set == "chrx-512"
    yield Target("Build time a base", cost(result) * 1e9, unit=" ns")
    gigabytes = result.runs[INDEX].peak / 1e9
    yield Target("Build memory", gigabytes, at_most=10 if largest else None, unit=" GB")
    per_run = result.facts["Index bytes"] / result.facts["Runs"]
    most = 18 if result.set.startswith("chrx") else None
    yield Target("Index file", per_run, at_most=most, unit=" bytes a run")
    yield from pace_target(result, QUERY)
    if largest and (smaller := others.get(("scale", "chrx-32"))) and not smaller.error:
        yield Target("Time a base over that of 32", cost(result) / cost(smaller), at_most=1)


def linked_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    yield Target("Build memory", result.runs[INDEX].peak / 1e9, unit=" GB")
    yield Target("Index file", result.facts["Index bytes"] / 1e6, unit=" MB")
