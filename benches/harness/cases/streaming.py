"""The filter as part of a pipe: beside zcat, and on a million reads."""

import itertools
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from .. import fasta, matches
from ..bench import Bench
from ..datasets import READS
from ..process import Failure, once, rotated
from ..results import Job, Result, Target

FROM_FILE = "`mumph q.fa.gz`"
FROM_PIPE = "`zcat q.fa.gz | mumph`"


def zcat(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    index, packed = bench.index(pair), bench.data.gzipped(pair.query)
    from_file = bench.trial(["-x", index, packed], threads=2)
    result.runs["zcat"], result.runs[FROM_FILE], result.runs[FROM_PIPE] = rotated(
        lambda: once(["zcat", packed], Path(os.devnull), cores=2, feed=(), timeout=60),
        from_file,
        bench.trial(["-x", index], threads=2, feed=["zcat", packed]),
    )
    if result.runs["zcat"].failure:
        raise Failure(f"zcat: {result.runs['zcat'].failure}")
    from_pipe = bench.output_digest()
    from_file()
    result.checks["same bytes both ways"] = bench.output_digest() == from_pipe


def zcat_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    limit = 4 if result.set in ("mhc", "sars2") else 2
    for name in (FROM_FILE, FROM_PIPE):
        ratio = result.runs[name].wall / result.runs["zcat"].wall
        yield Target(f"{name} over zcat alone", ratio, at_most=limit)


def reads(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    index, distinct = bench.index(pair), bench.data.distinct_reads()
    million, read_bases = bench.data.million_reads()
    result.facts = {"Genome bases": fasta.count_bases(pair.query), "Read bases": read_bases}

    bench.trial(["-x", index, distinct])()
    expected = list(matches.from_tsv(bench.output))
    if result.set == "sars2-1":
        _, output = bench.mummer("mummer", replace(pair, name="reads", query=distinct))
        result.checks["same MUMs as MUMmer 3"] = matches.same(expected, matches.from_mummer(output))

    result.runs["500 genomes"], result.runs["A million reads"] = rotated(
        bench.trial(["-x", index, pair.query]), bench.trial(["-x", index, million])
    )
    names = [name for name, _ in fasta.read(distinct)]
    rounds, rest = divmod(READS, len(names))
    last_round = set(names[:rest])
    repeated = itertools.chain(*[expected] * rounds, (m for m in expected if m.query in last_round))
    both = itertools.zip_longest(matches.from_tsv(bench.output), repeated)
    result.checks["each copy of a read has its MUMs"] = all(a == b for a, b in both)


def reads_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    genome_cost = result.runs["500 genomes"].wall / result.facts["Genome bases"]
    read_cost = result.runs["A million reads"].wall / result.facts["Read bases"]
    yield Target("A base of a genome", genome_cost * 1e9, unit=" ns")
    yield Target("A base of a read", read_cost * 1e9, unit=" ns")
    yield Target("Reads over genomes", read_cost / genome_cost, at_most=2)
