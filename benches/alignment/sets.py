"""Prepares each set of genomes once, as a folder with a plain FASTA file a genome."""

import itertools
import random
import re
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import fasta
from harness.datasets import Data, ragout
from harness.fasta import Record
from harness.process import output_of


@dataclass(frozen=True)
class Simulation:
    ancestor: str
    seed: int
    genomes: int
    length: int
    divergence: float


ECOLI = "E.Coli/references/MG1655-K12"
SAUREUS = "S.Aureus/references/N315"
DONOR = "V.Cholerae/references/O395"

ACCURACY = {
    "sim-0.5": Simulation(ECOLI, 1, 8, 400_000, 0.005),
    "sim-2": Simulation(SAUREUS, 2, 8, 400_000, 0.02),
    "sim-4": Simulation(ECOLI, 3, 8, 400_000, 0.04),
    "sim-8": Simulation(SAUREUS, 4, 8, 400_000, 0.08),
    "sim-12": Simulation(ECOLI, 5, 8, 400_000, 0.12),
}
BACTERIA = {f"bacteria-{n}": Simulation(ECOLI, 6, n, 3_000_000, 0.02) for n in (10, 100)}
# From FASTA to every output for SNPs, to see how time and memory grow.
GROWTH = {f"snps-{n}": Simulation(ECOLI, 6, n, 3_000_000, 0.02) for n in (100, 1000)}
# Drafts of an outbreak, of which the last few are added to a node of the others.
WEEKLY = {"weekly": 205}
ADDED = 5
MAMMALS = {f"mammals-{n}": f"mammals/true-{n}.mfa.xz" for n in (10, 11)}
# From FASTA to the SNP alignment, beside Parsnp. Each is a folder of the public data.
SPECIES = ["ctrachomatis", "paeruginosa"]
STRAINS = {
    "saureus": [
        f"S.Aureus/references/{name}"
        for name in ("COL", "JKD6008", "N315", "RF122", "USA300_FPR3757")
    ],
    "hpylori": [
        f"H.Pylori/references/{name}"
        for name in ("ELS37", "G27", "Gambia94_24", "Puno120", "SJM180")
    ],
    "draft": [
        f"S.Aureus/{name}" for name in ("references/N315", "references/RF122", "usa300_contigs")
    ],
}
VIRUSES = {f"sars2-{n}": n for n in (100, 1000, 4000)}
REAL = [*STRAINS, "mhc"]
SCALE = [*BACTERIA, *VIRUSES]


def prepare(name: str, data: Data, evolve: Path) -> list[Path]:
    """The set's genomes. A simulated one has its `.truth` file beside it."""
    folder = data.folder / name
    if not folder.exists():
        partial = data.folder / f"{name}.partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir()
        if simulation := (ACCURACY | BACTERIA | GROWTH).get(name):
            simulate(simulation, data, evolve, partial)
        elif name in MAMMALS:
            split_true_alignment(data.public(MAMMALS[name]), partial)
        else:
            for number, records in enumerate(real_genomes(name, data)):
                (partial / f"g{number:03}.fa").write_bytes(b"".join(fasta.spell(records)))
        partial.rename(folder)
    return sorted(folder.glob("*.fa"))


def simulate(simulation: Simulation, data: Data, evolve: Path, folder: Path) -> None:
    def plain(path: str) -> Path:
        return data.fasta(Path(path).name, lambda: ragout(path))

    sizes = simulation.seed, simulation.genomes, simulation.length, str(simulation.divergence)
    output_of([evolve, plain(simulation.ancestor), plain(DONOR), folder, *sizes])


def split_true_alignment(path: Path, folder: Path) -> None:
    """Writes each row as a genome, whose bases descend from the sites of their columns."""
    for number, (name, row) in enumerate(fasta.read(path)):
        genome = folder / f"g{number:03}.fa"
        genome.write_bytes(b"".join(fasta.spell([(name, row.replace(b"-", b""))])))
        runs = (f"{run.start()} {run.end() - 1}\n" for run in re.finditer(rb"[^-]+", row))
        genome.with_suffix(".truth").write_text("".join(runs))


def outbreak(count: int) -> Iterator[list[Record]]:
    """Each isolate has three SNPs more than an earlier one, and is in 60 contigs of its own."""
    rng, (_, ancestor) = random.Random(1), next(iter(ragout(SAUREUS)))
    isolates: list[dict[int, int]] = [{}]
    for _ in range(count):
        places = rng.sample(range(len(ancestor)), 3)
        snps = {at: rng.choice([base for base in b"ACGT" if base != ancestor[at]]) for at in places}
        isolates.append(rng.choice(isolates) | snps)
        bases = bytearray(ancestor)
        for at, base in isolates[-1].items():
            bases[at] = base
        cuts = [0, *sorted(rng.sample(range(1000, len(bases), 1000), 59)), len(bases)]
        # Contigs overlap by a K-mer, as an assembler's do, or leave a gap.
        contigs = [
            bytes(bases[a : b + rng.choice([55, -200])]) for a, b in itertools.pairwise(cuts)
        ]
        contigs = [rng.choice([contig, fasta.reverse_complement(contig)]) for contig in contigs]
        rng.shuffle(contigs)
        yield [(f"contig_{number}", contig) for number, contig in enumerate(contigs)]


def real_genomes(name: str, data: Data) -> Iterable[Iterable[Record]]:
    if name in WEEKLY:
        return outbreak(WEEKLY[name])
    if name in STRAINS:
        return map(ragout, STRAINS[name])
    if name in SPECIES:
        return map(fasta.read, sorted(data.public(name).glob("*.fna.gz")))
    path = "mhc/haplotypes.fa.xz" if name == "mhc" else "sars2/as-deposited-50k.fa.xz"
    records = itertools.islice(fasta.read(data.public(path)), VIRUSES.get(name))
    return ([record] for record in records)
