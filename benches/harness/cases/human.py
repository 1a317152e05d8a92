"""A simulated genome with human-like repeats: indexed, searched, and then joined by three more.

No peer runs at this size, so sampled MUMs are checked by scanning the whole text.
"""

import json
import shlex
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from .. import fasta, matches
from ..bench import Bench
from ..datasets import QUERY_HAPLOTYPE, SEED
from ..matches import Match
from ..process import Command, Failure, output_of, words
from ..programs import build
from ..results import Job, Result, Target

HUMAN_BASES = 3_100_000_000
HUMAN_MEMORY = 16_000_000_000
# Smaller genomes get their share of the memory, and this much for the program and its threads.
BASE_MEMORY = 50_000_000
SETS = {"human-12m": 12_000_000, "human-62m": 62_000_000, "human": HUMAN_BASES}
SAMPLES = 300
PROBE_LENGTH = 32
HOURS = 3600.0


class Occurrence(NamedTuple):
    record: str
    start: int
    before: str
    after: str


class Word(NamedTuple):
    """Some letters of the query, and the MUM that they are, if they were drawn as one."""

    record: str
    start: int
    letters: bytes
    mum: Match | None

    @property
    def in_reference(self) -> bytes:
        is_reverse = self.mum is not None and self.mum.strand == "-"
        return fasta.reverse_complement(self.letters) if is_reverse else self.letters


def haplotype(bases: int, number: int) -> Command:
    return [build("example", "human"), bases, SEED, number]


def together(commands: Sequence[Command]) -> Command:
    """One command that writes what these write, in turn."""
    return ["sh", "-ec", "; ".join(shlex.join(words(command)) for command in commands)]


def bound(bases: int) -> int:
    return min(HUMAN_MEMORY, BASE_MEMORY + HUMAN_MEMORY * bases // HUMAN_BASES)


def measure(bench: Bench, result: Result) -> None:
    bases = SETS[result.set]
    query = haplotype(bases, QUERY_HAPLOTYPE)
    one, four = bench.scratch("one.idx"), bench.scratch("four.idx")
    options: Command = ["--genome-by", "pansn", "--max-memory", bound(bases)]

    def search(label: str, index: Path, count: int) -> None:
        info = json.loads(output_of([bench.binary, "info", index, "--json"]))
        result.facts |= {f"Bases, {label}": info["bases"], f"Runs, {label}": info["r"]}
        result.facts[f"Index bytes, {label}"] = index.stat().st_size
        result.runs[f"Query, {label}"] = bench.trial(["-x", index], 2, query, 6 * HOURS)()
        reference = together([haplotype(bases, number) for number in range(count)])
        check(bench, result, label, reference, query)

    try:
        arguments: Command = ["index", "-", "-o", one, *options]
        result.runs["Index, one"] = bench.trial(arguments, 2, haplotype(bases, 0), 6 * HOURS)()
        search("one", one, 1)
        more = together([haplotype(bases, number) for number in (1, 2, 3)])
        arguments = ["index", one, "-", "-o", four, *options]
        result.runs["Index, four"] = bench.trial(arguments, 2, more, 6 * HOURS)()
        one.unlink()
        search("four", four, 4)
    finally:
        one.unlink(missing_ok=True)
        four.unlink(missing_ok=True)


def check(bench: Bench, result: Result, label: str, reference: Command, query: Command) -> None:
    """Sampled MUMs are MUMs, and sampled words that occur once on either side lie in one."""
    random = Random(SEED)
    drawn: list[Match] = []
    count = 0
    for count, match in enumerate(matches.from_tsv(bench.output), 1):
        if len(drawn) < SAMPLES:
            drawn.append(match)
        elif (place := random.randrange(count)) < SAMPLES:
            drawn[place] = match
    sample = list(draw_words(query, drawn, random))
    in_reference = scan(bench, [word.in_reference for word in sample], reference)
    in_query = scan(bench, [word.letters for word in sample], query)

    verdicts = []
    uncovered: defaultdict[str, set[int]] = defaultdict(set)
    for word, theirs, ours in zip(sample, in_reference, in_query, strict=True):
        ours = [place for place in ours if place.record == word.record]
        is_unique = len(theirs) == len(ours) == 1
        if word.mum:
            verdicts.append(is_unique and is_that_match(word.mum, theirs[0], ours[0]))
        elif is_unique:
            uncovered[word.record].add(word.start)
    unique_words = sum(map(len, uncovered.values()))
    for match in matches.from_tsv(bench.output):
        if match.strand == "+" and match.length >= PROBE_LENGTH:
            inside = range(match.query_start, match.query_start + match.length - PROBE_LENGTH + 1)
            uncovered[match.query] -= {start for start in uncovered[match.query] if start in inside}

    result.facts |= {f"MUMs, {label}": count, f"Unique words, {label}": unique_words}
    result.checks[f"sampled MUMs hold, {label}"] = len(verdicts) == SAMPLES and all(verdicts)
    result.checks[f"unique words lie in MUMs, {label}"] = not any(uncovered.values())


def draw_words(query: Command, mums: list[Match], random: Random) -> Iterator[Word]:
    with subprocess.Popen(words(query), stdout=subprocess.PIPE) as simulator:
        assert simulator.stdout
        for name, sequence in fasta.parse(simulator.stdout):
            for mum in (mum for mum in mums if mum.query == name):
                end = mum.query_start + mum.length
                yield Word(name, mum.query_start, sequence[mum.query_start : end], mum)
            for start in random.sample(range(len(sequence) - PROBE_LENGTH), SAMPLES // 3):
                if b"N" not in (letters := sequence[start : start + PROBE_LENGTH]):
                    yield Word(name, start, letters, None)


def scan(bench: Bench, sought: list[bytes], text: Command) -> list[list[Occurrence]]:
    path = bench.scratch("words.txt")
    path.write_bytes(b"\n".join(sought))
    with subprocess.Popen(words(text), stdout=subprocess.PIPE) as simulator:
        command = [build("example", "scan"), path]
        done = subprocess.run(command, stdin=simulator.stdout, stdout=subprocess.PIPE, text=True)
    if done.returncode or simulator.returncode:
        raise Failure("the scan of the text failed")
    found: list[list[Occurrence]] = [[] for _ in sought]
    for number, record, start, before, after in map(str.split, done.stdout.splitlines()):
        found[int(number)].append(Occurrence(record, int(start), before, after))
    return found


def is_that_match(mum: Match, theirs: Occurrence, ours: Occurrence) -> bool:
    """Whether the one occurrence on either side is where the MUM says, and cannot be extended."""
    flanks = (ours.before + ours.after).encode()
    if mum.strand == "-":
        flanks = fasta.reverse_complement(flanks)
    pairs = zip(flanks.decode(), (theirs.before, theirs.after), strict=True)
    extends = any(one == other and one in "ACGT" for one, other in pairs)
    return not extends and (theirs.record, theirs.start) == (mum.ref, mum.ref_start)


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    for label in ("one", "four"):
        peak, most = result.runs[f"Index, {label}"].peak, bound(SETS[result.set])
        yield Target(f"Build memory, {label}", peak / 1e9, at_most=most / 1e9, unit=" GB")
    size = result.facts["Index bytes, four"] / result.facts["Runs, four"]
    yield Target("Index file, four", size, at_most=18, unit=" bytes a run")
