"""A link index of many whole simulated human haplotypes, piped in, and a query of one more.

No peer runs at this size, so sampled matches are checked by scanning the whole text.
"""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random

from .. import fasta, matches
from ..bench import Bench
from ..datasets import QUERY_HAPLOTYPE, SEED
from ..matches import Match
from ..process import Command, once, output_of
from ..results import Job, Result, Target
from .human import HOURS, HUMAN_BASES, HUMAN_MEMORY, Occurrence, haplotype, scan

SETS = {"human-12m-100": 12_000_000, "human-62m-100": 62_000_000, "human-100": HUMAN_BASES}
HAPLOTYPES = 100
SAMPLES = 200
# Words of the query that are sought in the text. Most short ones are there, and many long ones not.
PROBE_LENGTHS = (64, 20_000)
BUILD, MUM, MEM = "Build, 2 threads", "-m mum", "-m mem"


def measure(bench: Bench, result: Result) -> None:
    bases = SETS[result.set]
    text: Command = [*haplotype(bases, 0), HAPLOTYPES]
    index, query = bench.scratch("pangenome.idx"), bench.scratch("haplotype.fa")
    options: Command = ["--genome-by", "pansn", "--min-length", 32, "--max-memory", HUMAN_MEMORY]
    try:
        result.runs[BUILD] = bench.trial(
            ["index", "-", "-o", index, *options], 2, text, 6 * HOURS
        )()
        info = json.loads(output_of([bench.binary, "info", index, "--json"]))
        result.facts = {"Bases": info["bases"], "Links": info["links"], "Bytes": info["bytes"]}
        once(haplotype(bases, QUERY_HAPLOTYPE), query, 2, (), HOURS)
        found = {}
        for mode in (MUM, MEM):
            result.runs[mode] = bench.trial(["-x", index, query, *mode.split()])()
            found[mode] = list(matches.from_tsv(bench.output))
            result.facts[f"Rows of {mode}"] = len(found[mode])
        index.unlink()
        check(bench, result, text, query, set(found[MUM]), found[MEM])
    finally:
        index.unlink(missing_ok=True)
        query.unlink(missing_ok=True)


def check(
    bench: Bench, result: Result, text: Command, query: Path, mums: set[Match], longest: list[Match]
) -> None:
    """Sampled matches are longest, and unique if they say so. Sampled words lie in one if found."""
    random = Random(SEED)
    drawn = random.sample(longest, SAMPLES)
    # Each match with its letters, its flanks, and whether its own record has it only once.
    sampled: list[tuple[Match, bytes, bytes, bool]] = []
    probes: list[tuple[bytes, bool]] = []
    records = len({match.query for match in longest})
    for name, sequence in fasta.read(query):
        own = [match for match in longest if match.query == name]
        for match in (match for match in drawn if match.query == name):
            start, end = match.query_start, match.query_start + match.length
            word = sequence[start:end]
            flanks = (sequence[start - 1 : start] or b"$") + (sequence[end : end + 1] or b"$")
            is_alone = sequence.find(word) == sequence.rfind(word)
            sampled.append(
                (match, word, flanks, is_alone and fasta.reverse_complement(word) not in sequence)
            )
        for length in PROBE_LENGTHS * -(-SAMPLES // records):
            start = random.randrange(max(1, len(sequence) - length))
            word = sequence[start : start + length]
            if len(word) == length and b"N" not in word:
                ends = (
                    match.query_start + match.length for match in own if match.query_start <= start
                )
                probes.append((word, max(ends, default=0) >= start + length))

    words = [word for _, word, _, _ in sampled] + [word for word, _ in probes]
    places = scan(bench, words + [fasta.reverse_complement(word) for word in words], text)
    strands = list(zip(places[: len(words)], places[len(words) :], strict=True))
    verdicts = [
        is_longest(match, flanks, forward, reverse)
        and (match in mums) == (is_alone and len(forward + reverse) == 1)
        for (match, _, flanks, is_alone), (forward, reverse) in zip(sampled, strands, strict=False)
    ]
    agree = [
        is_covered == bool(forward + reverse)
        for (_, is_covered), (forward, reverse) in zip(probes, strands[len(sampled) :], strict=True)
    ]
    result.facts |= {
        "Matches checked": len(verdicts),
        "MUMs among them": sum(match in mums for match in drawn),
        "Words checked": len(agree),
        "Absent among them": sum(not is_covered for _, is_covered in probes),
    }
    result.checks["sampled matches hold"] = len(verdicts) == SAMPLES and all(verdicts)
    result.checks["words are in the text just if in a match"] = bool(agree) and all(agree)


def is_longest(
    match: Match, flanks: bytes, forward: list[Occurrence], reverse: list[Occurrence]
) -> bool:
    """Whether the text has it where it says, and nowhere with one of the query's flanks."""
    for places, own in ((forward, flanks), (reverse, fasta.reverse_complement(flanks))):
        for place in places:
            pairs = zip(own.decode(), (place.before, place.after), strict=True)
            if any(one == other and one in "ACGT" for one, other in pairs):
                return False
    starts = [
        at.start for at in (forward if match.strand == "+" else reverse) if at.record == match.ref
    ]
    # The scan lists only the first two places in a record.
    return match.ref_start in starts or (len(starts) == 2 and match.ref_start > starts[1])


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    is_whole, build = result.set == "human-100", result.runs[BUILD]
    yield Target("File", result.facts["Bytes"] / 1e9, at_most=12 if is_whole else None, unit=" GB")
    yield Target("Build memory", build.peak / 1e9, at_most=16 if is_whole else None, unit=" GB")
    yield Target("Build", build.wall / 60, at_most=60 if is_whole else None, unit=" minutes")
    for mode in (MUM, MEM):
        yield Target(mode, result.runs[mode].wall, at_most=60 if is_whole else None, unit=" s")
