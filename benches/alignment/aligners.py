"""Runs each aligner on one core, and keeps its XMFA and its cost in a folder."""

import contextlib
import dataclasses
import itertools
import json
import re
import shutil
from pathlib import Path

from harness import fasta
from harness.process import Command, Failure, Run, once

MUMPH = "mumph"
MAUVE = "progressiveMauve"
PARSNP = "parsnp"
PEERS = [MAUVE, PARSNP]
# mumph again, when it writes the SNP alignment in place of the whole.
MUMPH_SNPS = "mumph-snps"
# CPU seconds after which a process is stopped.
LIMIT = 600
# Seconds on the clock, for a process that hangs: far more than a wait for a busy core.
PATIENCE = 24 * 3600
PARSNP_ROW = re.compile(
    r"^>(?P<genome>\d+):\S+ (?P<strand>[+-]) \S+ (s(?P<record>\d+))?:p(?P<place>\d+)\n"
    r"(?P<text>[^>=]*)",
    re.MULTILINE,
)


def command(aligner: str, genomes: list[Path], mumph: Path) -> Command:
    match aligner:
        case "progressiveMauve":
            return [aligner, "--output=alignment.xmfa", *genomes]
        case "parsnp":
            # -c keeps every genome, however distant, and the tree is no part of the alignment.
            options = ["-c", "-p", "1", "--skip-phylogeny", "-o", "out"]
            return [aligner, *options, "-r", genomes[0], "-d", *genomes[1:]]
        case "mumph-snps":
            return [mumph, "align", "-t", "1", *genomes, "--snps", "snps.fa"]
        case _:
            return [mumph, "align", "-t", "1", *genomes, "-o", "alignment.xmfa"]


def was_stopped(run: Run) -> bool:
    """The kernel's clock for the limit runs a little ahead of the time that it reports."""
    return bool(run.failure) and run.cpu >= 0.98 * LIMIT


def has_run(folder: Path) -> bool:
    return (folder / "run.json").exists()


def measure(aligner: str, genomes: list[Path], folder: Path, mumph: Path, reuse: bool) -> Run:
    """Leaves the aligner's output in `folder`, unless the run fails."""
    saved = folder / "run.json"
    if reuse and has_run(folder):
        return Run(**json.loads(saved.read_text()) | {"reused": True})
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    # progressiveMauve leaves an index beside each input, and would use it again.
    links = [Path(genome.name) for genome in genomes]
    for link, genome in zip(links, genomes, strict=True):
        (folder / link).symlink_to(genome)
    with contextlib.chdir(folder):
        limited = ["prlimit", f"--cpu={LIMIT}", *command(aligner, links, mumph)]
        run = once(limited, Path("log"), 1, (), PATIENCE)
    if (written := folder / "out/parsnp.xmfa").exists():
        written.rename(folder / "alignment.xmfa")
    saved.write_text(json.dumps(dataclasses.asdict(run)))
    return run


def core_columns(xmfa: Path) -> int:
    """The columns with no gap, in an XMFA whose every block has all genomes."""
    is_gap = bytes(letter == ord("-") for letter in range(256))
    columns = 0
    for block in xmfa.read_bytes().split(b"\n="):
        rows = [row.partition(b"\n")[2].replace(b"\n", b"") for row in block.split(b"\n>")[1:]]
        gaps = 0
        for row in rows:
            gaps |= int.from_bytes(row.translate(is_gap))
        columns += len(rows[0]) - gaps.bit_count() if rows else 0
    return columns


def standard_xmfa(aligner: str, genomes: list[Path], folder: Path) -> Path:
    """The run's alignment, with XMFA's positions and the genomes numbered as given.

    Parsnp numbers them in an order of its own, pads between records, and counts from 0. It also
    gives each row's record, and the position there at which the row begins in its own direction.
    It takes some short records for one, which makes later numbers too low, so the bases decide.
    """
    written = folder / "alignment.xmfa"
    if aligner != PARSNP:
        return written
    text = written.read_text()
    names = [genome.name for genome in genomes]
    files = re.findall(r"^##SequenceFile (\S+)", text, re.MULTILINE)
    order = [names.index(file.removesuffix(".ref")) for file in files]
    records = [[sequence.upper() for _, sequence in fasta.read(genome)] for genome in genomes]
    offsets = [[0, *itertools.accumulate(map(len, sequences))] for sequences in records]
    joined = [b"".join(sequences) for sequences in records]

    def convert(row: re.Match[str]) -> str:
        genome, strand = order[int(row["genome"]) - 1], row["strand"]
        bases = re.sub(r"[-\n]", "", row["text"]).upper().encode()
        # A row at the very start of a genome names no record.
        least, start = (int(row["record"]) - 1, int(row["place"])) if row["record"] else (0, 0)
        if strand == "-":
            bases, start = fasta.reverse_complement(bases), max(0, start - len(bases))
        for offset in offsets[genome][least:]:
            if joined[genome].startswith(bases, offset + start):
                start += offset
                return f"> {genome + 1}:{start + 1}-{start + len(bases)} {strand}\n{row['text']}"
        raise Failure(f"{written}: no record has the row {row[0].splitlines()[0]}")

    converted = folder / "standard.xmfa"
    converted.write_text(PARSNP_ROW.sub(convert, text))
    return converted
