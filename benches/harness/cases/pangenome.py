"""MUMs per genome against a MUMmer run per genome, and all-against-all distances."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from .. import fasta, matches
from ..bench import Bench, mummer_command
from ..process import Command, Run, in_turn, once, rotated
from ..results import Job, Result, Target

INDEX = "mumph index"
QUERY = "mumph --per-genome"
PLAIN = "mumph, a plain query"
PEER = "MUMmer 3, a run per genome"
SPEED_UPS = {"saureus": 60, "hpylori-4": 60, "mhc": 10, "sars2-1000": 50, "lpa": 1}


def per_genome(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    result.runs[INDEX] = bench.build(pair)
    plain: Command = ["-x", bench.index(pair), pair.query]
    trials = bench.trial(plain), bench.trial([*plain, "--per-genome"])
    result.runs[PLAIN], result.runs[QUERY] = rotated(*trials)

    def each_genome(output: Path) -> Run:
        genome, part = bench.scratch("genome.fa"), bench.scratch("genome.mums")
        runs = []
        with output.open("wb") as whole:
            for record in fasta.spell(fasta.read(pair.file)):
                genome.write_bytes(record)
                runs.append(once(mummer_command("mummer", genome, pair.query), part, 1, (), 900))
                whole.write(part.read_bytes())
        return in_turn(runs)

    result.runs[PEER], theirs = bench.peer(f"mummer-per-genome.{pair.name}", each_genome)
    ours = list(matches.from_tsv(bench.output))
    result.facts = {"Genomes": sum(1 for _ in fasta.read(pair.file)), "MUMs": len(ours)}
    result.checks["same MUMs as MUMmer 3"] = matches.same(ours, matches.from_mummer(theirs))


def per_genome_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    index, query, peer = (result.runs[name] for name in (INDEX, QUERY, PEER))
    yield Target("Query: faster", peer.wall / query.wall, SPEED_UPS[result.set])
    yield Target("Index and query: faster", peer.wall / (index.wall + query.wall))
    most = 4 if result.set == "mhc" else None
    yield Target("Over a plain query", query.wall / result.runs[PLAIN].wall, at_most=most)
    limit = 100 if result.set == "lpa" else None
    yield Target("Query memory", query.peak / 1e6, at_most=limit, unit=" MB")


def dist(bench: Bench, result: Result) -> None:
    data = bench.data
    genomes = data.fifty_bacteria() if result.set == "saureus-50" else data.pair(result.set).file
    result.runs["mumph dist"] = bench.mumph(["dist", "--genome-by", "record", genomes], threads=2)
    header, *rows = matches.rows(bench.output)
    names = [name for name, _ in fasta.read(genomes)]
    matrix = [tuple(map(float, row[1:])) for row in rows]
    result.checks["a symmetric matrix of all genomes"] = (
        header[1:] == names
        and len(matrix) == len(names)
        and matrix == list(zip(*matrix, strict=False))
    )


def dist_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    yield Target("Time", result.runs["mumph dist"].wall / 60, at_most=10, unit=" min")
