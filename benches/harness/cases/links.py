"""The link index beside the default one: its size, its build, its queries, and hard input."""

import filecmp
import functools
import itertools
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from random import Random

from .. import fasta, matches, synthetic
from ..bench import Bench
from ..datasets import SEED, Data, simulate, simulator
from ..process import Command, in_turn, once, rotated
from ..results import Job, Result, Target

BUILD, DEFAULT_BUILD, BUILD_ON_TWO = "Build", "Default build", "Build, 2 threads"
ADD = "Adding the query"
MUM, MEM, DEFAULT_MUM, MUM_ON_TWO = "-m mum", "-m mem", "Default -m mum", "-m mum, 2 threads"
TOGETHER, APART = "--per-genome", "A default index for each"
HAPLOTYPES = 160
# Of the default indexes, one in so many is built and timed.
SAMPLED = 16
MAX_GROWTH = 15


@dataclass(frozen=True)
class Collection:
    source: str
    k: int
    megabytes: int
    """The most that its file should take."""


SETS = {
    "mhc": Collection("mhc", 32, 12),
    "paeruginosa-7": Collection("paeruginosa", 20, 30),
    "chrx-64": Collection("chrx", 32, 130),
    "chrx-64-k20": Collection("chrx", 20, 190),
}


def chrx_haplotypes(data: Data, count: int) -> Path:
    """In a file, so that the simulator takes no time from a build on one core."""
    numbers = range(0, count, 8)
    records = (record for first in numbers for record in simulate(data.chrx_file(), first, 8))
    return data.fasta(f"chrx-{count}", lambda: records)


def genomes_and_query(data: Data, source: str) -> tuple[Command, Path]:
    if source == "paeruginosa":
        paths = sorted(data.public(source).glob("*.gz"))
        files = [data.store(path.stem, functools.partial(fasta.lines_of, path)) for path in paths]
        return files[:-1], files[-1]
    pair = data.pair(source)
    collection = chrx_haplotypes(data, 64) if source == "chrx" else pair.file
    return [collection, "--genome-by", "record"], pair.query


def measure(bench: Bench, result: Result) -> None:
    chosen, runs = SETS[result.set], result.runs
    genomes, query = genomes_and_query(bench.data, chosen.source)
    index, other, default = (bench.scratch(f"{name}.idx") for name in ("links", "other", "default"))
    build: Command = ["index", *genomes, "--min-length", chosen.k, "-o"]
    runs[DEFAULT_BUILD], runs[BUILD], runs[BUILD_ON_TWO] = rotated(
        bench.trial(["index", *genomes, "-o", default]),
        bench.trial([*build, index]),
        bench.trial([*build, other], 2),
    )
    result.checks["same bytes on two threads"] = filecmp.cmp(index, other, shallow=False)
    runs[ADD] = bench.mumph(["index", index, query, "-o", other])
    result.facts = {"Index bytes": index.stat().st_size, "Default bytes": default.stat().st_size}

    packed = bench.data.gzipped(query)
    ours = bench.trial(["-x", index, query])
    runs["zcat"], runs[MEM], runs[MUM_ON_TWO], runs[MUM], runs[DEFAULT_MUM] = rotated(
        lambda: once(["zcat", packed], Path(os.devnull), 1, (), 60),
        bench.trial(["-x", index, query, "-m", "mem"]),
        bench.trial(["-x", index, query], 2),
        ours,
        bench.trial(["-x", default, query, "-l", chosen.k, "--across-strands"]),
    )
    expected = bench.output_digest()
    ours()
    result.checks["same MUMs as the default index"] = bench.output_digest() == expected
    for path in (index, other, default):
        path.unlink()


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    runs, size = result.runs, result.facts["Index bytes"] / 1e6
    is_large = result.set == "chrx-64"

    def over(one: str, other: str) -> float:
        return runs[one].wall / runs[other].wall

    yield Target("File", size, at_most=SETS[result.set].megabytes, unit=" MB")
    yield Target("Build over the default's", over(BUILD, DEFAULT_BUILD), at_most=0.5)
    yield Target("Build memory", runs[BUILD].peak / 1e6, at_most=2 * size + 100, unit=" MB")
    yield Target("Build, gain of a thread", over(BUILD, BUILD_ON_TWO), 1.5 if is_large else None)
    yield Target("Query, gain of a thread", over(MUM, MUM_ON_TWO), 1.5 if is_large else None)
    yield Target("Adding over a build", over(ADD, BUILD), at_most=0.2 if is_large else None)
    for mode in (MUM, MEM):
        yield Target(f"{mode} over zcat", over(mode, "zcat"), at_most=1 if is_large else None)


def per_genome(bench: Bench, result: Result) -> None:
    """Simulated haplotypes of a human sequence, in one link index and in a default index each."""
    data = bench.data
    base = data.chrx_file() if result.set == "chrx" else data.pair(result.set).query
    query = data.fasta(f"{result.set}-{HAPLOTYPES}.q", lambda: simulate(base, HAPLOTYPES, 1))
    index, genome = bench.scratch("links.idx"), bench.scratch("genome.fa")
    arguments: Command = ["index", "-", "--genome-by", "record", "--min-length", 32, "-o", index]
    bench.trial(arguments, 2, simulator(base, 0, HAPLOTYPES))()
    result.runs[TOGETHER] = bench.mumph(["-x", index, "--per-genome", query])
    by_genome = itertools.groupby(matches.from_tsv(bench.output), lambda match: match.ref)
    found = {name: hash(tuple(rows)) for name, rows in by_genome}
    apart, expected = [], {}
    for number in range(0, HAPLOTYPES, SAMPLED):
        genome.write_bytes(b"".join(fasta.spell(simulate(base, number))))
        bench.trial(["index", genome, "--genome-by", "record", "-o", index], 2)()
        apart.append(bench.trial(["-x", index, query, "-l", 32, "--across-strands"])())
        expected[f"hap{number}"] = hash(tuple(matches.from_tsv(bench.output)))
    result.runs[APART] = in_turn(apart * SAMPLED)
    result.checks["same MUMs"] = len(found) == HAPLOTYPES and expected.items() <= found.items()


def per_genome_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    yield Target("Faster", result.runs[APART].wall / result.runs[TOGETHER].wall, 10)


def array_files(data: Data, kind: str, megabases: int) -> tuple[Path, Path]:
    """Eight haplotypes and a query, each with a tandem array of its own length."""
    random = Random(SEED)
    flank, monomer = synthetic.bases(random, 5000), synthetic.bases(random, 171)
    unit = synthetic.mutate(random, monomer * 12, 0.15)
    divergence = 0.001 if kind == "near-identical" else 0
    array = synthetic.mutate(random, unit * (megabases * 500), divergence)

    def haplotype(number: int) -> fasta.Record:
        pieces = [array[at : at + 50 * len(unit)] for at in range(0, len(array), 50 * len(unit))]
        resized = (piece + piece[: random.randrange(number + 2) * len(unit)] for piece in pieces)
        return f"hap{number}", flank + synthetic.mutate(random, b"".join(resized), divergence / 2)

    records = [haplotype(number) for number in range(9)]
    stem = f"array-{kind}-{megabases}"
    return data.fasta(f"{stem}.r", lambda: records[:8]), data.fasta(
        f"{stem}.q", lambda: records[8:]
    )


def arrays(bench: Bench, result: Result) -> None:
    index = bench.scratch("links.idx")
    for megabases in (1, 10):
        genomes, query = array_files(bench.data, result.set, megabases)
        options: Command = ["--genome-by", "record", "--min-length", 32, "-o", index]
        result.runs[f"Build, {megabases} Mb"] = bench.mumph(["index", genomes, *options])
        result.runs[f"Query, {megabases} Mb"] = bench.mumph(["-x", index, query])
    ours = bench.output_digest()
    bench.trial(["-x", genomes, "--genome-by", "record", query, "-l", 32, "--across-strands"], 2)()
    result.checks["same MUMs as the default index"] = bench.output_digest() == ours


def array_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    for step in ("Build", "Query"):
        growth = result.runs[f"{step}, 10 Mb"].wall / result.runs[f"{step}, 1 Mb"].wall
        yield Target(f"{step} of ten times the array", growth, at_most=MAX_GROWTH)
