"""Runs each aligner on one core, and keeps its XMFA and its cost in a folder."""

import contextlib
import dataclasses
import itertools
import json
import re
import shutil
from pathlib import Path

from harness import fasta
from harness.process import Command, Run, once

MUMPH = "mumph"
MAUVE = "progressiveMauve"
PEERS = [MAUVE, "parsnp"]
# CPU seconds after which a process is stopped.
LIMIT = 420


def command(aligner: str, genomes: list[Path], mumph: Path) -> Command:
    match aligner:
        case "progressiveMauve":
            return [aligner, "--output=alignment.xmfa", *genomes]
        case "parsnp":
            # -c keeps every genome, however distant, and the tree is no part of the alignment.
            options = ["-c", "-p", "1", "--skip-phylogeny", "-o", "out"]
            return [aligner, *options, "-r", genomes[0], "-d", *genomes[1:]]
        case _:
            return [mumph, "align", "-t", "1", *genomes, "-o", "alignment.xmfa"]


def has_run(folder: Path) -> bool:
    return (folder / "run.json").exists()


def measure(aligner: str, genomes: list[Path], folder: Path, mumph: Path, reuse: bool) -> Run:
    """Leaves `alignment.xmfa` in `folder`, unless the run fails."""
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
        run = once(limited, Path("log"), 1, (), 20 * LIMIT)
    if run.failure and run.cpu >= LIMIT - 1:
        run = dataclasses.replace(run, failure="stopped")
    if (written := folder / "out/parsnp.xmfa").exists():
        written.rename(folder / "alignment.xmfa")
    saved.write_text(json.dumps(dataclasses.asdict(run)))
    return run


def standard_xmfa(aligner: str, genomes: list[Path], folder: Path) -> Path:
    """The run's alignment, with XMFA's positions and the genomes numbered as given.

    Parsnp numbers them in an order of its own, pads between records, and counts from 0.
    """
    written = folder / "alignment.xmfa"
    if aligner != "parsnp":
        return written
    text = written.read_text()
    names = [genome.name for genome in genomes]
    files = re.findall(r"^##SequenceFile (\S+)", text, re.MULTILINE)
    order = [names.index(file.removesuffix(".ref")) for file in files]
    lengths = [[len(sequence) for _, sequence in fasta.read(genome)] for genome in genomes]
    offsets = [[0, *itertools.accumulate(records)] for records in lengths]

    def header(match: re.Match[str]) -> str:
        genome, first, last = order[int(match[1]) - 1], int(match[2]), int(match[3])
        start = offsets[genome][int(match[5]) - 1] + int(match[6]) + 1
        return f"> {genome + 1}:{start}-{start + last - first} {match[4]}"

    pattern = r"^>(\d+):(\d+)-(\d+) ([+-]) \S+ s(\d+):p(-?\d+)"
    converted = folder / "standard.xmfa"
    converted.write_text(re.sub(pattern, header, text, flags=re.MULTILINE))
    return converted
