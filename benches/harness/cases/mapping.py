"""Gapped alignment of a pair, from FASTA, beside nucmer, minimap2 and FastGA."""

import re
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random

from .. import fasta, synthetic
from ..bench import Bench
from ..datasets import SEED, Pair
from ..process import Command, Failure, best, output_of
from ..results import Job, Result, Target

MUMPH = "`mumph map`"
NUCMER = "`nucmer --maxmatch`"
MINIMAP2 = "minimap2"
FASTGA = "FastGA"
FULL_ONLY = ["paeruginosa", "yeast", "paradoxus", "chrx"]
SPEEDUPS = {NUCMER: 8, MINIMAP2: 5, FASTGA: 1}

REPEATS = ["family", "interspersed"]

# A query record, its range, whether it is reversed, and for each base whether it is paired.
Alignment = tuple[str, int, int, bool, bytes]


def measure(bench: Bench, result: Result) -> None:
    pair = bench.data.pair(result.set)
    result.runs[MUMPH] = bench.mumph(["map", "-x", pair.file, pair.query])
    ours = paired(pair, from_paf(bench.output))

    preset = "asm5" if result.set == "chrx" else "asm20"
    command: Command = ["minimap2", "-t", 1, "-cx", preset, pair.file, pair.query]
    outputs = {MINIMAP2: run_peer(bench, result, MINIMAP2, command)}
    theirs = {MINIMAP2: paired(pair, from_paf(outputs[MINIMAP2]))}
    if result.set != "chrx":
        delta = nucmer(bench, result, pair)
        theirs[NUCMER] = paired(pair, from_delta(delta))
        bench.trial(["map", "-x", pair.file, pair.query, "-f", "delta"])()
        for name, file in ((MUMPH, bench.output), (NUCMER, delta)):
            identity, snps = dnadiff(bench, file)
            result.facts |= {f"Identity, {name}": identity, f"SNPs, {name}": snps}
    if result.set != "chrx" and shutil.which(FASTGA):
        # It leaves its indexes beside its inputs.
        copies = [Path(shutil.copy(file, bench.scratch(""))) for file in (pair.query, pair.file)]
        run_peer(bench, result, FASTGA, [FASTGA, "-T1", "-pafx", *copies])

    result.facts[f"Paired, {MUMPH}"] = ours.bit_count()
    either = 0
    for name, bases in theirs.items():
        result.facts[f"Paired, {name}"] = bases.bit_count()
        either |= bases
    result.facts["Paired by either peer"] = either.bit_count()
    result.facts["Of those, by mumph too"] = (either & ours).bit_count()


def run_peer(bench: Bench, result: Result, name: str, command: Command) -> Path:
    key = f"{command[0]}.{result.set}"
    result.runs[name], output = bench.peer(key, lambda output: best(command, output))
    if result.runs[name].failure:
        raise Failure(f"{name}: {result.runs[name].failure}")
    return output


def nucmer(bench: Bench, result: Result, pair: Pair) -> Path:
    """Runs the faster MUMmer 4 where it is installed as nucmer4, and otherwise nucmer."""
    program: Command = ["nucmer4", "-t", 1] if shutil.which("nucmer4") else ["nucmer"]
    prefix = bench.work / f"peers/{program[0]}.{result.set}"
    run_peer(bench, result, NUCMER, [*program, "--maxmatch", "-p", prefix, pair.file, pair.query])
    return prefix.with_name(f"{prefix.name}.delta")


def dnadiff(bench: Bench, delta: Path) -> tuple[float, int]:
    """The identity of the one-to-one alignments in percent, and the number of SNPs."""
    prefix = bench.scratch("dnadiff")
    output_of(["dnadiff", "-d", delta, "-p", prefix])
    report = prefix.with_suffix(".report").read_text()
    identity, snps = (
        re.findall(rf"{key}\s+(\S+)", report)[0] for key in ("AvgIdentity", "TotalSNPs")
    )
    return float(identity), int(snps)


def from_paf(path: Path) -> Iterator[Alignment]:
    with path.open() as lines:
        for line in lines:
            name, _, start, end, strand, *rest = line.split("\t")
            cigar = next(tag for tag in rest if tag.startswith("cg:Z:"))
            runs = re.findall(r"(\d+)([MI=X])", cigar)
            flags = b"".join(bytes([kind != "I"]) * int(count) for count, kind in runs)
            yield name, int(start), int(end), strand == "-", flags


def from_delta(path: Path) -> Iterator[Alignment]:
    name, first, last, flags = "", 0, 0, bytearray()
    for line in path.read_text().splitlines()[2:]:
        fields = line.split()
        if line.startswith(">"):
            name = fields[1]
        elif len(fields) > 1:
            first, last, flags = int(fields[2]), int(fields[3]), bytearray()
        elif distance := int(fields[0]):
            flags += b"\1" * (abs(distance) - 1) + (b"\0" if distance < 0 else b"")
        else:
            start, end = min(first, last) - 1, max(first, last)
            yield name, start, end, first > last, bytes(flags.ljust(end - start, b"\1"))


def paired(pair: Pair, alignments: Iterator[Alignment]) -> int:
    """The query's bases that some alignment pairs with a base, as one set bit each."""
    records = {name: bytearray(len(sequence)) for name, sequence in fasta.read(pair.query)}
    for name, start, end, is_reverse, flags in alignments:
        new = int.from_bytes(flags[::-1] if is_reverse else flags)
        both = new | int.from_bytes(records[name][start:end])
        records[name][start:end] = both.to_bytes(end - start)
    return int.from_bytes(b"".join(records.values()))


def targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    ours, facts = result.runs[MUMPH], result.facts
    for name, speedup in SPEEDUPS.items():
        if name in result.runs:
            yield Target(
                f"Faster than {name}", result.runs[name].wall / ours.wall, at_least=speedup
            )
    most = max(facts.get(f"Paired, {name}", 0) for name in (NUCMER, MINIMAP2))
    share = 100 * facts[f"Paired, {MUMPH}"] / most
    yield Target("Paired bases, over those of the better peer", share, at_least=99.8, unit="%")
    share = 100 * facts["Of those, by mumph too"] / facts["Paired by either peer"]
    yield Target("Of the bases that either peer pairs", share, at_least=99.8, unit="%")
    if NUCMER in result.runs:
        yield Target("Memory over nucmer's", ours.peak / result.runs[NUCMER].peak, at_most=1)
        apart = abs(facts[f"Identity, {MUMPH}"] - facts[f"Identity, {NUCMER}"])
        yield Target(
            "dnadiff's identity, from nucmer's", round(apart, 2), at_most=0.1, unit=" points"
        )
        apart = 100 * abs(facts[f"SNPs, {MUMPH}"] / facts[f"SNPs, {NUCMER}"] - 1)
        yield Target("dnadiff's SNPs, from nucmer's", apart, at_most=5, unit="%")


def repetitive(kind: str, copies: int) -> tuple[list[bytes], list[bytes]]:
    """Contigs that are all copies of one family, or a genome that is 30% copies of one element."""
    random = Random(SEED)
    if kind == "family":
        unit = synthetic.bases(random, 500)
        contigs = [synthetic.mutate(random, unit, 0.02) for _ in range(2 * copies)]
        return contigs[:copies], contigs[copies:]
    unit = synthetic.bases(random, 300)
    genome = b"".join(
        synthetic.bases(random, 700) + synthetic.mutate(random, unit, 0.1) for _ in range(copies)
    )
    query = synthetic.mutate(random, genome, 0.005)
    return [genome], [query[start : start + 5000] for start in range(0, len(query), 5000)]


def repeats(bench: Bench, result: Result) -> None:
    for scale in (1, 10):
        files = [bench.scratch(f"{side}.fa") for side in ("reference", "query")]
        for file, contigs in zip(files, repetitive(result.set, 800 * scale), strict=True):
            records = ((f"c{number}", contig) for number, contig in enumerate(contigs))
            file.write_bytes(b"".join(fasta.spell(records)))
        result.runs[f"map, {scale}×"] = bench.mumph(["map", "-x", *files])
        result.runs[f"diff, {scale}×"] = bench.mumph(["diff", *files])


def repeats_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    wall = {name: run.wall for name, run in result.runs.items()}
    for task in ("map", "diff"):
        growth = wall[f"{task}, 10×"] / wall[f"{task}, 1×"]
        yield Target(f"{task}: time at ten times the size", growth, at_most=15)
    yield Target("map over diff", wall["map, 10×"] / wall["diff, 10×"], at_most=2)
