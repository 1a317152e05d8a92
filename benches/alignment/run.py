#!/usr/bin/env python3
"""Measures `mumph align` beside progressiveMauve and Parsnp, and writes docs/align-benchmarks.md.

Each set's result stays in the work folder, and the tables are made from all the results there.
"""

import argparse
import dataclasses
import json
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from harness import fasta, options
from harness.datasets import Data
from harness.process import Command, Failure, Run, in_turn, once, output_of
from harness.programs import REPOSITORY, build, describe, version
from harness.report import fill

from alignment import aligners, sets, tables
from alignment.aligners import MAUVE, MUMPH, MUMPH_SNPS, PARSNP, PEERS
from alignment.tables import Result

PAGE = "align-benchmarks.md"
SETS = [*sets.ACCURACY, *sets.MAMMALS, *sets.SCALE, *sets.REAL, *sets.SPECIES, *sets.GROWTH]
SETS += sets.WEEKLY
SNP_OUTPUTS = {
    "-o": "snps.vcf",
    "--core": "core.fa",
    "--snps": "snps.fa",
    "--full": "full.fa",
    "--snp-distances": "distances.tsv",
    "--constant-sites": "constant.txt",
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--sets", nargs="*", choices=SETS, default=SETS, metavar="SET", help=" ".join(SETS))
    add("--peers", nargs="*", choices=PEERS, default=PEERS, help="the peers to run (default: both)")
    options.add_common(parser, "target/bench-align")
    return parser.parse_args()


def score(aligner: str, genomes: list[Path], folder: Path) -> dict[str, float]:
    xmfa = aligners.standard_xmfa(aligner, genomes, folder)
    scores: dict[str, float] = json.loads(output_of([build("example", "score"), xmfa, *genomes]))
    if aligner == MUMPH and (scores["missing"] or scores["repeated"]):
        raise Failure(f"{xmfa} does not hold every base once")
    return scores


def compare(
    genomes: list[Path], folder: Path, arguments: argparse.Namespace, peers: list[str]
) -> Result:
    result = Result(len(genomes))
    for aligner in [MUMPH, *peers]:
        reuse = arguments.reuse_peers and aligner != MUMPH
        if aligner in [MUMPH, *arguments.peers] or (reuse and aligners.has_run(folder / aligner)):
            run = aligners.measure(aligner, genomes, folder / aligner, arguments.mumph, reuse)
            result.runs[aligner] = run
            if not run.failure:
                result.scores[aligner] = score(aligner, genomes, folder / aligner)
            elif aligner == MUMPH:
                raise Failure(f"mumph failed in {folder}: {run.failure}")
    return result


def snps(genomes: list[Path], folder: Path, arguments: argparse.Namespace) -> Result:
    """The whole alignments give the cores, and a second run of mumph the cost of its SNPs."""
    result = compare(genomes, folder, arguments, [])
    if PARSNP in arguments.peers:
        peer = aligners.measure(
            PARSNP, genomes, folder / PARSNP, arguments.mumph, arguments.reuse_peers
        )
        if peer.failure:
            raise Failure(f"Parsnp failed in {folder}: {peer.failure}")
        # Some of its rows do not spell the place that they name, so they are only counted.
        core = aligners.core_columns(folder / PARSNP / "alignment.xmfa")
        result.runs[PARSNP], result.scores[PARSNP] = peer, {"core": core}
    run = aligners.measure(MUMPH_SNPS, genomes, folder / MUMPH_SNPS, arguments.mumph, False)
    if run.failure:
        raise Failure(f"mumph failed in {folder}: {run.failure}")
    result.runs[MUMPH] = run
    return result


def growth(genomes: list[Path], folder: Path, mumph: Path) -> Result:
    """Writes every output for SNPs, and keeps only their sizes."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {option: folder / name for option, name in SNP_OUTPUTS.items()}
    outputs = [str(word) for pair in files.items() for word in pair]
    command: Command = [mumph, "align", "-t", "1", *genomes, *outputs]
    run = once(command, folder / "log", 1, (), aligners.PATIENCE)
    if run.failure:
        raise Failure(f"mumph failed in {folder}: {run.failure}")
    sizes: dict[str, float] = {
        option: len(next(fasta.read(files[option]))[1]) for option in ["--core", "--snps"]
    }
    sizes["written"] = sum(file.stat().st_size for file in files.values())
    for file in files.values():
        file.unlink()
    return Result(len(genomes), {MUMPH: run}, {MUMPH: sizes})


def scale(genomes: list[Path], folder: Path, mumph: Path) -> Result:
    """Runs the guide tree and the merges as separate commands, to time them apart."""

    def step(command: Command, output: str) -> Run:
        run = once([mumph, *command, "-t", "1"], folder / output, 1, (), aligners.PATIENCE)
        if run.failure:
            raise Failure(f"mumph {command[0]} failed in {folder}: {run.failure}")
        return run

    folder.mkdir(parents=True, exist_ok=True)
    distances = step(["dist", "--method", "auto", *genomes], "distances")
    tree = [distances, step(["tree", folder / "distances"], "tree")]
    merges = step(["align", *genomes, "--tree", folder / "tree", "-f", "xmfa"], "alignment.xmfa")
    runs = {"tree": in_turn(tree), "merges": merges}
    return Result(len(genomes), runs, {MUMPH: score(MUMPH, genomes, folder)})


def weekly(genomes: list[Path], folder: Path, mumph: Path) -> Result:
    """Adds the last genomes to a node of the others, and aligns all anew."""

    def align(name: str, *inputs: Path) -> Run:
        outputs: Command = [
            "-o",
            folder / f"{name}.node",
            "--clusters",
            folder / f"{name}.clusters",
        ]
        command: Command = [mumph, "align", "-t", "1", *inputs, *outputs, "--snp-distances", "-"]
        run = once(command, folder / f"{name}.tsv", 1, (), aligners.PATIENCE)
        if run.failure:
            raise Failure(f"mumph failed in {folder}: {run.failure}")
        return run

    def cells(name: str) -> list[int]:
        rows = (folder / f"{name}.tsv").read_text().splitlines()[1:]
        return [int(cell) for row in rows for cell in row.split()[1:]]

    folder.mkdir(parents=True, exist_ok=True)
    align("old", *genomes[: -sets.ADDED])
    added = align("added", folder / "old.node", *genomes[-sets.ADDED :])
    runs = {"added": added, "all": align("all", *genomes)}
    apart = max(abs(a - b) for a, b in zip(cells("added"), cells("all"), strict=True))
    return Result(len(genomes), runs, {MUMPH: {"apart": apart}})


def load(path: Path) -> Result:
    saved = json.loads(path.read_text())
    runs = {name: Run(**run) for name, run in saved["runs"].items()}
    return Result(saved["genomes"], runs, saved["scores"])


def setup(mumph: Path) -> str:
    ours = describe(mumph)
    mauve, parsnp = (version("dpkg-query", "-W", "-f", "${Version}", p.lower()) for p in PEERS)
    peers = f"Debian's progressiveMauve {mauve} and Parsnp {parsnp}"
    return f"{ours['Machine']}; mumph {ours['mumph']}; {peers}."


def benchmark(arguments: argparse.Namespace) -> None:
    for program in ["time", "prlimit", *arguments.peers]:
        if not shutil.which(program):
            raise Failure(f"{program} is not on the PATH: see docs/{PAGE}")
    arguments.mumph = arguments.mumph.resolve() if arguments.mumph else build("bin", "mumph")
    work = arguments.work.resolve()
    data = Data(work / "data", arguments.data.resolve())
    for name in arguments.sets:
        print(f"== {name}", flush=True)
        genomes, folder = sets.prepare(name, data, build("example", "evolve")), work / "runs" / name
        if name in sets.SCALE:
            result = scale(genomes, folder, arguments.mumph)
        elif name in sets.GROWTH:
            result = growth(genomes, folder, arguments.mumph)
        elif name in sets.WEEKLY:
            result = weekly(genomes, folder, arguments.mumph)
        elif name in sets.SPECIES:
            result = snps(genomes, folder, arguments)
        else:
            result = compare(genomes, folder, arguments, [MAUVE] if name in sets.MAMMALS else PEERS)
        (folder / "result.json").write_text(json.dumps(dataclasses.asdict(result)))
    texts = tables.sections({p.parent.name: load(p) for p in work.glob("runs/*/result.json")})
    print(*texts.values(), sep="\n\n")
    page = (REPOSITORY / "docs" / PAGE).read_text()
    arguments.docs.mkdir(parents=True, exist_ok=True)
    (arguments.docs / PAGE).write_text(fill(page, texts | {"setup": setup(arguments.mumph)}))


if __name__ == "__main__":
    try:
        benchmark(parse_arguments())
    except (Failure, OSError) as failure:
        sys.exit(f"benchmark: {failure}")
