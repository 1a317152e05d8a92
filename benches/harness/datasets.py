"""Prepares the sets as plain files in the work folder, each once."""

import functools
import gzip
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import fasta
from .fasta import Record
from .process import Command, Failure, output_of
from .programs import build

RAGOUT = Path("/usr/share/doc/ragout/examples")
CHRX = Path("/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz")
CHRX_BASES = 59_000_000
SEED = 1
# The simulator's last haplotype, which no collection holds.
QUERY_HAPLOTYPE = 1023
READS = 1_000_000

Records = Callable[[], Iterable[Record]]


@dataclass(frozen=True)
class Pair:
    name: str
    reference: Path | Command
    """A file, or a command that writes FASTA which is never stored."""
    query: Path
    genome_by: str = "file"

    @property
    def file(self) -> Path:
        assert isinstance(self.reference, Path), f"{self.name} is streamed"
        return self.reference


def existing(path: Path, remedy: str) -> Path:
    if not path.exists():
        raise Failure(f"{path} is missing: {remedy}")
    return path


def ragout(path: str) -> Iterator[Record]:
    return fasta.read(existing(RAGOUT / f"{path}.fasta.gz", "install Debian's ragout-examples"))


def saureus() -> Iterator[Record]:
    for strain in ["COL", "JKD6008", "N315", "RF122", "USA300_FPR3757"]:
        yield from ragout(f"S.Aureus/references/{strain}")


def simulator(base: Path, first: int, count: int) -> Command:
    return [build("example", "haplotypes"), base, SEED, first, count]


def simulate(base: Path, first: int, count: int = 1) -> Iterator[Record]:
    return fasta.parse(output_of(simulator(base, first, count)).splitlines())


class Data:
    def __init__(self, folder: Path, public: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.public_folder = public

    def public(self, path: str) -> Path:
        return existing(self.public_folder / path, "name the public data with --data")

    def store(self, name: str, content: Callable[[], Iterable[bytes]]) -> Path:
        path = self.folder / name
        if not path.exists():
            partial = path.with_name(f"{name}.partial")
            with partial.open("wb") as file:
                file.writelines(content())
            partial.rename(path)
        return path

    def fasta(self, name: str, records: Records) -> Path:
        return self.store(f"{name}.fa", lambda: fasta.spell(records()))

    def gzipped(self, path: Path) -> Path:
        return self.store(f"{path.name}.gz", lambda: [gzip.compress(path.read_bytes(), 6)])

    def pair(self, name: str) -> Pair:
        def files(reference: Records, query: Records, genome_by: str = "file") -> Pair:
            paths = self.fasta(f"{name}.r", reference), self.fasta(f"{name}.q", query)
            return Pair(name, *paths, genome_by)

        def strain(species: str, strain: str) -> Records:
            return lambda: ragout(f"{species}/references/{strain}")

        def part(path: str, start: int = 0, stop: int | None = None) -> Records:
            return lambda: itertools.islice(fasta.read(self.public(path)), start, stop)

        mhc, lpa = "mhc/haplotypes.fa.xz", "small/LPA.fa.gz"
        sars2, sars2_query = "sars2/ref-12500.fa.xz", "sars2/query-500.fa.xz"
        match name.split("-"):
            case ["ecoli"]:
                return files(strain("E.Coli", "MG1655-K12"), strain("E.Coli", "DH1"))
            case ["hpylori"]:
                return files(strain("H.Pylori", "G27"), strain("H.Pylori", "ELS37"))
            case ["hpylori", "4"]:
                names = ["G27", "Gambia94_24", "Puno120", "SJM180"]
                four = [strain("H.Pylori", name) for name in names]
                return files(
                    lambda: (record for genome in four for record in genome()),
                    strain("H.Pylori", "ELS37"),
                    "record",
                )
            case ["yeast"]:
                return files(part("yeast/S288C.fa.gz"), part("yeast/SK1.fa.gz"))
            case ["paradoxus"]:
                return files(part("yeast/S288C.fa.gz"), part("yeast/CBS432.fa.gz"))
            case ["paeruginosa"]:
                drafts = (
                    "paeruginosa/O1-GCF_001420225.fna.gz",
                    "paeruginosa/O5-GCF_001420265.fna.gz",
                )
                return files(part(drafts[0]), part(drafts[1]))
            case ["saureus"]:
                return files(saureus, lambda: ragout("S.Aureus/usa300_contigs"), "record")
            case ["mhc"]:
                return files(part(mhc, 0, 12), part(mhc, 12), "record")
            case ["lpa"]:
                return files(part(lpa, 0, 13), part(lpa, 13), "record")
            case ["sars2"]:
                return files(part(sars2), part(sars2_query), "record")
            case ["sars2", "1"]:
                return files(part("sars2/NC_045512.2.fa"), part(sars2_query))
            case ["sars2", "1000"]:
                return files(part(sars2, 0, 1000), part(sars2_query, 0, 1), "record")
            case ["sars2", "50k"]:
                stream: Command = ["xzcat", self.public("sars2/as-deposited-50k.fa.xz")]
                return Pair(name, stream, self.pair("sars2-1").query, "record")
            case ["chrx"]:
                return files(self.chrx, lambda: simulate(self.chrx_file(), QUERY_HAPLOTYPE))
            case ["chrx", count]:
                stream = simulator(self.chrx_file(), 0, int(count))
                return Pair(name, stream, self.pair("chrx").query, "record")
        raise Failure(f"no set is called {name}")

    def chrx(self) -> Iterator[Record]:
        _, sequence = next(fasta.read(existing(CHRX, "install Debian's smalt-examples")))
        yield "chrX", sequence[:CHRX_BASES]

    def chrx_file(self) -> Path:
        return self.fasta("chrx.r", self.chrx)

    def excerpt(self, pair: Pair, bases: int) -> Path:
        """So many bases of a set's query: the middle of a long record, or some short records."""

        def records() -> Iterator[Record]:
            wanted = bases
            for name, sequence in fasta.read(pair.query):
                start = max(0, (len(sequence) - wanted) // 2)
                yield name, sequence[start : start + wanted]
                wanted -= len(sequence)
                if wanted <= 0:
                    return

        return self.fasta(f"{pair.query.stem}.{bases}", records)

    def read_lines(self) -> list[bytes]:
        return list(fasta.lines_of(self.public("reads/sars2-illumina-R1.fastq.gz")))

    def distinct_reads(self) -> Path:
        """The Illumina reads as FASTA, which MUMmer can read."""
        lines = self.read_lines()
        pairs = zip(lines[::4], lines[1::4], strict=True)
        return self.store("reads.fa", lambda: (b">" + name[1:] + bases for name, bases in pairs))

    def million_reads(self) -> tuple[Path, int]:
        """The Illumina reads over and over as FASTQ, and their number of bases."""
        lines = self.read_lines()
        path = self.store("reads.fq", lambda: itertools.islice(itertools.cycle(lines), 4 * READS))
        lengths = itertools.cycle(len(line.strip()) for line in lines[1::4])
        return path, sum(itertools.islice(lengths, READS))

    def fifty_bacteria(self) -> Path:
        """Ten simulated descendants of each of the five S. aureus genomes."""

        def records() -> Iterator[Record]:
            for number, genome in enumerate(saureus()):
                base = self.store(f"saureus.{number}.fa", functools.partial(fasta.spell, [genome]))
                yield from simulate(base, 10 * number, 10)

        return self.fasta("saureus-50", records)
