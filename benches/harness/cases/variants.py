"""The variants of `mumph diff`, against a planted truth and against minimap2."""

import itertools
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from .. import fasta
from ..bench import Bench
from ..datasets import QUERY_HAPLOTYPE, SEED
from ..process import Command, Failure, best, words
from ..programs import build
from ..results import Job, Result, Target
from .mapping import MINIMAP2

MUMPH = "`mumph diff`"
SETS = {
    "human-12m": 12_000_000,
    "human-62m": 62_000_000,
    "human-310m": 310_000_000,
    "human": 3_100_000_000,
}
# From this size `diff` builds a link index by itself. The smaller sets are given one.
LINKED_FROM = 1_000_000_000
BYTES_A_BASE = 5
# What the program, its threads and their batches take at any size.
BASE_MEMORY = 100_000_000
LONG = 50
KINDS = ["SNPs", "Short indels", "Long indels"]
HOURS = 3600.0

# A 0-based start, the reference's letters from there on, and those in their place.
Site = tuple[int, bytes, bytes]


def measure(bench: Bench, result: Result) -> None:
    """Two simulated human haplotypes: the base genome, and contigs of another on either strand.

    A short variant is found only if the VCF spells it exactly.
    """
    simulator: Command = [build("example", "human"), SETS[result.set], SEED]
    inputs: dict[Path, Command] = {
        bench.scratch("base.fa"): ["base"],
        bench.scratch("haplotype.fa"): [QUERY_HAPLOTYPE],
        bench.scratch("truth.tsv"): [QUERY_HAPLOTYPE, "truth"],
    }
    reference, query, truth = inputs
    vcf, bed = bench.scratch("found.vcf"), bench.scratch("callable.bed")
    index = bench.scratch("base.idx")
    try:
        for path, choice in inputs.items():
            with path.open("wb") as file:
                subprocess.run(words([*simulator, *choice]), stdout=file, check=True)
        if is_small := SETS[result.set] < LINKED_FROM:
            arguments: Command = ["index", reference, "--min-length", 32, "-o", index]
            result.runs["`mumph index`"] = bench.trial(arguments, 2)()
        command: Command = [
            "diff",
            index if is_small else reference,
            query,
            "-o",
            vcf,
            "--callable",
            bed,
        ]
        result.runs[MUMPH] = bench.trial(command, 2, (), 6 * HOURS)()
        result.facts |= score(reference, truth, vcf)
        rows = map(bytes.split, fasta.lines_of(bed))
        result.facts["Callable bases"] = sum(int(end) - int(start) for _, start, end in rows)
    finally:
        for path in (*inputs, index, vcf, bed):
            path.unlink(missing_ok=True)


def score(reference: Path, truth: Path, vcf: Path) -> dict[str, int]:
    """For each kind, the true variants, those of them that do not pass, and the others that do.

    An inversion is no record of the VCF, and a change in a satellite has many spellings. So neither
    counts as true, but a record in their place counts as false.
    """
    planted: defaultdict[bytes, list[tuple[int, int, bytes]]] = defaultdict(list)
    for line in fasta.lines_of(truth):
        record, start, end, letters, kind = line.rstrip(b"\n").split(b"\t")
        if kind not in (b"inversion", b"satellite"):
            own = planted[record]
            # Changes that touch are one record.
            if own and own[-1][1] == int(start) and len(letters) != int(end) - int(start):
                own[-1] = own[-1][0], int(end), own[-1][2] + letters
            else:
                own.append((int(start), int(end), letters))
    passing: defaultdict[bytes, set[Site]] = defaultdict(set)
    for line in fasta.lines_of(vcf):
        if not line.startswith(b"#"):
            record, position, _, old, new, _, verdict, _ = line.split(b"\t", 7)
            if verdict == b"PASS":
                passing[record].add((int(position) - 1, old, new))
    counts = Counter(
        {f"{kind}, {what}": 0 for kind in KINDS for what in ("true", "missed", "false")}
    )
    for name, sequence in fasta.read(reference):
        true = {normalised(sequence, *variant) for variant in planted.pop(name.encode(), [])}
        found = passing.pop(name.encode(), set())
        missed, false = unmatched(true, found), unmatched(found, true)
        for what, sites in (("true", true), ("missed", missed), ("false", false)):
            counts.update(f"{kind_of(site)}, {what}" for site in sites)
    return dict(counts)


def unmatched(sites: set[Site], others: set[Site]) -> set[Site]:
    """A long indel may be off by its own length, since a tandem copy may differ by a SNP."""
    near = [(site[0], len(site[2]) - len(site[1])) for site in others - sites if is_long(site)]

    def is_near(site: Site) -> bool:
        change = len(site[2]) - len(site[1])
        return any(
            abs(at - site[0]) <= abs(change) and abs(size - change) < 20 for at, size in near
        )

    return {site for site in sites - others if not (is_long(site) and is_near(site))}


def is_long(site: Site) -> bool:
    return max(len(site[1]), len(site[2])) > LONG


def kind_of(site: Site) -> str:
    return KINDS[(len(site[1]) + len(site[2]) > 2) + is_long(site)]


def normalised(sequence: bytes, start: int, end: int, letters: bytes) -> Site:
    """The shortest and leftmost spelling of a change."""
    old, new = sequence[start:end], letters
    while old != new and start > 0 and (not old or not new or old[-1] == new[-1]):
        if old and new:
            old, new = old[:-1], new[:-1]
        else:
            start -= 1
            old, new = (sequence[start : start + 1] + allele for allele in (old, new))
    while min(len(old), len(new)) > 1 and old[0] == new[0]:
        start, old, new = start + 1, old[1:], new[1:]
    return start, old, new


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    bases, facts = SETS[result.set], result.facts
    peak = max(run.peak for run in result.runs.values())
    most = BYTES_A_BASE + BASE_MEMORY / bases
    yield Target("Memory", peak / bases, at_most=round(most, 2), unit=" bytes a base")
    for kind in KINDS:
        for what in ("missed", "false"):
            share = 100 * facts[f"{kind}, {what}"] / max(1, facts[f"{kind}, true"])
            yield Target(f"{kind}, {what}", share, unit="%")


def long_indels(bench: Bench, result: Result) -> None:
    """How many of minimap2's long indels the VCF has, within 1 kb and 30% of the size."""
    if result.set == "mhc":
        records = list(itertools.islice(fasta.read(bench.data.public("mhc/haplotypes.fa.xz")), 6))
        reference = bench.data.fasta("mhc-pgf", lambda: [records[5]])
        query = bench.data.fasta("mhc-cox", lambda: [records[1]])
    else:
        pair = bench.data.pair(result.set)
        reference, query = pair.file, pair.query
    result.runs[MUMPH] = bench.mumph(["diff", reference, query, "-f", "vcf"])
    rows = (line.split("\t") for line in bench.output.read_text().splitlines() if line[0] != "#")
    ours = [
        (row[0], int(row[1]), len(row[4]) - len(row[3]))
        for row in rows
        if row[6] == "PASS" and len(row[4]) != len(row[3])
    ]
    command: Command = ["minimap2", "-t", 1, "-cx", "asm5", reference, query]
    result.runs[MINIMAP2], paf = bench.peer(
        f"minimap2.asm5.{result.set}", lambda output: best(command, output)
    )
    if failure := result.runs[MINIMAP2].failure:
        raise Failure(f"{MINIMAP2}: {failure}")
    theirs = list(indels_of(paf))
    result.facts["Long indels of minimap2"] = len(theirs)
    result.facts["Of those, passed by mumph"] = sum(
        any(
            own == record and abs(place - at) <= 1000 and abs(size - change) <= 0.3 * abs(change)
            for own, place, size in ours
        )
        for record, at, change in theirs
    )


def indels_of(paf: Path) -> Iterator[tuple[str, int, int]]:
    """The record, place and change of length of each, in long alignments of sure place."""
    for line in paf.read_text().splitlines():
        row = line.split("\t")
        if int(row[10]) >= 50_000 and int(row[11]) >= 5:
            at, cigar = int(row[7]), next(tag for tag in row if tag.startswith("cg:Z:"))
            for count, kind in re.findall(r"(\d+)([MID])", cigar):
                if kind != "M" and int(count) >= LONG:
                    yield row[5], at, int(count) if kind == "I" else -int(count)
                at += int(count) * (kind != "I")


def long_indel_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    share = result.facts["Of those, passed by mumph"] / result.facts["Long indels of minimap2"]
    yield Target("Of minimap2's long indels", 100 * share, at_least=85, unit="%")
    speedup = result.runs[MINIMAP2].wall / result.runs[MUMPH].wall
    yield Target(f"Faster than {MINIMAP2}", speedup, at_least=5)
