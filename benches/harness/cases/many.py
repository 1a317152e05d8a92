"""Many genomes at once: multi-MUMs against Mumemto, and how `--per-genome` grows."""

import itertools
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random

from .. import fasta, matches, synthetic
from ..bench import Bench
from ..datasets import SEED, Data, Pair, simulate
from ..process import Run, best, in_turn, once, rotated
from ..results import Job, Result, Target

MULTI = "mumph multi"
TENTH = "mumph multi, a tenth of the genomes"
MUMEMTO = "Mumemto"
TOGETHER = "mumph --per-genome"
APART = "mumph, an index per genome"
HAPLOTYPES = 160
MAX_GROWTH = 15
NOT_BASES = bytes(set(range(256)) - set(b"ACGT"))


def genome_files(data: Data, name: str) -> list[Path]:
    """Each genome as one record of A, C, G and T, on which Mumemto's definition is ours."""
    if name == "mhc":
        genomes = [bases for _, bases in fasta.read(data.pair(name).file)]
    else:
        paths = sorted(data.public(name).glob("*.gz"))
        genomes = [b"".join(bases for _, bases in fasta.read(path)) for path in paths]

    def stored(number: int, letters: bytes) -> Path:
        bases = letters.upper().translate(None, NOT_BASES)
        return data.fasta(f"{name}.{number}", lambda: [("genome", bases)])

    return [stored(number, letters) for number, letters in enumerate(genomes)]


def multi(bench: Bench, result: Result) -> None:
    files = genome_files(bench.data, result.set)
    if len(files) >= 20:
        result.runs[TENTH] = bench.mumph(["multi", "-f", "mums", *files[::10]])
    result.runs[MULTI] = bench.mumph(["multi", "-f", "mums", *files])
    ours = sorted(bench.output.read_text().splitlines())
    result.facts = {"Genomes": len(files), "Multi-MUMs": len(ours)}
    if not shutil.which("mumemto"):
        return

    def mumemto(output: Path) -> Run:
        prefix = bench.scratch("mumemto")
        run = best(["mumemto", *files, "-o", prefix], output)
        if not run.failure:
            prefix.with_suffix(".mums").replace(output)
        return run

    result.runs[MUMEMTO], theirs = bench.peer(f"mumemto.{result.set}", mumemto)
    result.checks["same multi-MUMs as Mumemto"] = ours == sorted(theirs.read_text().splitlines())


def multi_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    ours = result.runs[MULTI]
    if peer := result.runs.get(MUMEMTO):
        yield Target("Faster than Mumemto", peer.wall / ours.wall, 8)
        yield Target("Less memory", peer.peak / ours.peak, 1)
    if tenth := result.runs.get(TENTH):
        yield Target("Time for ten times the genomes", ours.wall / tenth.wall, at_most=MAX_GROWTH)


def haplotypes(bench: Bench, result: Result) -> None:
    """Simulated haplotypes of one genome, in one index and in an index each."""
    data = bench.data
    base = data.pair(result.set).query
    collection = data.fasta(f"{result.set}-{HAPLOTYPES}", lambda: simulate(base, 0, HAPLOTYPES))
    query = data.fasta(f"{result.set}-{HAPLOTYPES}.q", lambda: simulate(base, HAPLOTYPES, 1))
    pair = Pair(collection.stem, collection, query, "record")
    runs: list[Run] = []
    expected = []
    genome, index = bench.scratch("genome.fa"), bench.scratch("genome.idx")
    for record in fasta.spell(fasta.read(collection)):
        genome.write_bytes(record)
        once(
            [bench.binary, "index", genome, "--genome-by", "record", "-o", index],
            bench.output,
            2,
            (),
            600,
        )
        runs.append(bench.trial(["-x", index, query])())
        expected.append(hash(tuple(matches.from_tsv(bench.output))))
    result.runs[APART] = in_turn(runs)
    result.runs[TOGETHER] = bench.mumph(["-x", bench.index(pair), "--per-genome", query])
    by_genome = itertools.groupby(matches.from_tsv(bench.output), lambda match: match.ref)
    result.checks["same MUMs"] = [hash(tuple(rows)) for _, rows in by_genome] == expected


def haplotypes_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    yield Target("Faster", result.runs[APART].wall / result.runs[TOGETHER].wall, 6)


def satellite_pair(data: Data, name: str, scale: int) -> Pair:
    """Two genomes and the query have a satellite. A third genome lacks it, or has a few copies."""
    random = Random(SEED)
    flank, monomer = synthetic.bases(random, 5000), synthetic.bases(random, 171)
    array = synthetic.mutate(random, monomer * 2400 * scale, 0.015)
    rest = array[: 171 * 5] if name == "collapsed" else b""
    other, query = (flank + synthetic.mutate(random, array, 0.0007) for _ in range(2))
    genomes = [("a", flank + array), ("b", other), ("c", flank + rest)]
    stem = f"satellite-{name}-{scale}"
    files = (
        data.fasta(f"{stem}.r", lambda: genomes),
        data.fasta(f"{stem}.q", lambda: [("q", query)]),
    )
    return Pair(stem, *files, "record")


def satellite(bench: Bench, result: Result) -> None:
    pairs = [satellite_pair(bench.data, result.set, scale) for scale in (1, 10)]
    trials = [bench.trial(["-x", bench.index(pair), "--per-genome", pair.query]) for pair in pairs]
    result.runs["1×"], result.runs["10×"] = rotated(*trials)


def satellite_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    growth = result.runs["10×"].wall / result.runs["1×"].wall
    yield Target("Time for ten times the satellite", growth, at_most=MAX_GROWTH)
