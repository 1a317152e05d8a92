"""`extract` beside zcat, `find` beside blastn, `abundance` beside kallisto."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from random import Random

from .. import fasta
from ..bench import Bench
from ..datasets import READS, SEED
from ..fasta import Record
from ..process import Command, best, once, output_of, rotated
from ..results import Job, Result, Target

QUERIES = 5000
# With ABRicate's options, blastn takes ten minutes for all queries. It gets the first of them.
BLASTN_QUERIES = 500
BLAST_COLUMNS = "6 qseqid sseqid sstart send pident qstart qend qlen"
ABRICATE: Command = ["-task", "blastn", "-dust", "no", "-evalue", "1e-20"]
BLASTN = f"blastn as in ABRicate, {BLASTN_QUERIES} queries"
MEGABLAST = "megablast"
SHARES = (0.70, 0.25, 0.05)
DEPTH = 30
DRAWS = 20
# The length of a read, and the chances of a substitution and of an indel at each base.
ReadStyle = tuple[int, float, float]
STYLES: dict[str, ReadStyle] = {"illumina": (150, 0.005, 0.0001), "nanopore": (5000, 0.025, 0.025)}


def genome_files(bench: Bench, name: str) -> list[Path]:
    return sorted(bench.data.public(name).glob("*.gz"))


def genome_name(file: Path) -> str:
    return file.name.removesuffix(".fna.gz")


def index_of(bench: Bench, files: Sequence[Path]) -> Path:
    index = bench.scratch("asking.idx")
    output_of([bench.binary, "index", *files, "-o", index])
    return index


def rows(table: str) -> list[dict[str, str]]:
    header, *lines = (line.split("\t") for line in table.splitlines())
    return [dict(zip(header, cells, strict=True)) for cells in lines]


def extract(bench: Bench, result: Result) -> None:
    files = genome_files(bench, result.set)
    index, theirs = index_of(bench, files), bench.scratch("zcat.fa")
    result.runs["zcat"], result.runs["mumph"] = rotated(
        lambda: once(["zcat", files[-1]], theirs, 1, (), 60),
        bench.trial(["extract", index, "--genomes", genome_name(files[-1])]),
    )
    as_indexed = bytes(letter if letter in b"ACGT" else ord("N") for letter in range(256))
    expected = [(name, bases.upper().translate(as_indexed)) for name, bases in fasta.read(theirs)]
    result.checks["same genome as its file"] = list(fasta.read(bench.output)) == expected


def extract_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    yield Target("Faster than zcat", result.runs["zcat"].wall / result.runs["mumph"].wall, 1)


def genes(files: Sequence[Path], count: int) -> Iterator[Record]:
    """Stretches of 300 to 1,700 bases, from anywhere in these genomes."""
    rng = Random(SEED)
    contigs = [bases for file in files for _, bases in fasta.read(file) if len(bases) > 2000]
    for number in range(count):
        [contig], size = rng.choices(contigs, list(map(len, contigs))), rng.randint(300, 1700)
        start = rng.randrange(len(contig) - size)
        yield f"q{number}", contig[start : start + size]


def found_of_blast(blast: str, table: str, least_identity: int) -> list[bool]:
    """For each hit with 80% coverage and that identity, whether a row holds most of it."""
    ours = defaultdict(list)
    for row in rows(table):
        ours[row["query"], row["ref"]].append((int(row["ref_start"]), int(row["ref_end"])))
    found = []
    for query, record, *numbers in map(str.split, blast.splitlines()):
        first, last, identity, query_first, query_last, size = map(float, numbers)
        start, end = sorted([first, last])
        if identity >= least_identity and query_last - query_first + 1 >= 0.8 * size:
            shared = (min(end, b) - max(start, a) for a, b in ours[query, record])
            found.append(max(shared, default=0) > (end - start) / 2)
    return found


def find(bench: Bench, result: Result) -> None:
    """The queries come from the last two genomes, which are not in the index."""
    data, files = bench.data, genome_files(bench, result.set)
    indexed, others = files[:-2], files[-2:]
    queries = data.fasta(f"{result.set}.genes", lambda: genes(others, QUERIES))
    some = data.fasta(f"{result.set}.some-genes", lambda: genes(others, BLASTN_QUERIES))
    result.runs["mumph"] = bench.mumph(["find", "-x", index_of(bench, indexed), queries])
    table = bench.output.read_text()

    database = bench.scratch("blast")
    together = data.fasta(f"{result.set}.db", lambda: itertools.chain(*map(fasta.read, indexed)))
    output_of(["makeblastdb", "-in", together, "-dbtype", "nucl", "-out", database])
    blast: Command = ["blastn", "-db", database, "-outfmt", BLAST_COLUMNS, "-query"]
    result.runs[MEGABLAST], _ = bench.peer(
        f"megablast.{result.set}", lambda output: best([*blast, queries], output)
    )
    result.runs[BLASTN], hits = bench.peer(
        f"blastn.{result.set}", lambda output: best([*blast, some, *ABRICATE], output)
    )
    for identity in 90, 80:
        found = found_of_blast(hits.read_text(), table, identity)
        result.facts |= {f"Hits from {identity}%": len(found), f"Found of {identity}": sum(found)}


def find_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    ours, facts = result.runs["mumph"].wall, result.facts
    blastn = result.runs[BLASTN].wall * QUERIES / BLASTN_QUERIES
    yield Target("Faster than blastn, for each query", blastn / ours, 20)
    yield Target("Faster than megablast", result.runs[MEGABLAST].wall / ours)
    for identity, least in (90, 99.5), (80, 95):
        share = 100 * facts[f"Found of {identity}"] / facts[f"Hits from {identity}%"]
        yield Target(f"Of blastn's hits from {identity}% identity", share, least, unit="%")


def reads_of(file: Path, depth: float, style: ReadStyle, rng: Random) -> Iterator[bytes]:
    """Records of FASTQ from both strands. The ends of contigs get the full depth."""
    size, substitutions, indels = style
    log_right = math.log1p(-substitutions - indels)
    for _, contig in fasta.read(file):
        strands = contig.upper(), fasta.reverse_complement(contig.upper())
        for _ in range(round((len(contig) + size) * depth / size)):
            start = rng.randrange(-size, len(contig))
            read, at = bytearray(rng.choice(strands)[max(start, 0) : start + size]), -1
            while (at := at + 1 + int(math.log1p(-rng.random()) / log_right)) < len(read):
                if rng.random() * (substitutions + indels) < substitutions:
                    read[at] = rng.choice([base for base in b"ACGT" if base != read[at]])
                else:
                    read[at : at + 1] = rng.choice([b"", bytes([read[at], rng.choice(b"ACGT")])])
            if len(read) >= 50:
                yield b"@read\n%b\n+\n%b\n" % (bytes(read), b"I" * len(read))


def write_sample(
    path: Path, files: Sequence[Path], depth: float, style: ReadStyle, rng: Random
) -> dict[str, float]:
    """Mixes the reads of three genomes, and gives their true shares."""
    with path.open("wb") as out:
        for file, share in zip(files, SHARES, strict=True):
            out.writelines(reads_of(file, share * depth, style, rng))
    return dict(zip(map(genome_name, files), SHARES, strict=True))


def errors(truth: Mapping[str, float], found: Sequence[tuple[list[str], float]]) -> list[float]:
    """In points, the worst error of a true share and the largest share of an absent genome.

    Each of `found` is the names that a row stands for, and its share.
    """
    wrong: list[float] = []
    absent = [0.0]
    for names, share in found:
        expected = sum(truth.get(name, 0) for name in names)
        (wrong if expected else absent).append(abs(share - expected))
    wrong += [share for name, share in truth.items() if all(name not in row[0] for row in found)]
    return [100 * max(wrong), 100 * max(absent)]


def shares_in(table: str) -> list[tuple[list[str], float]]:
    return [
        ([row["genome"], *row["same_as"].split(",")], float(row["share"])) for row in rows(table)
    ]


def abundance(bench: Bench, result: Result) -> None:
    """In every second draw, the third genome is the nearest to the first or to the second."""
    files, style, rng = genome_files(bench, "ctrachomatis"), STYLES[result.set], Random(SEED)
    index, sample = index_of(bench, files), bench.scratch("sample.fq")
    by_name = {genome_name(file): file for file in files}
    # A genome is one target of kallisto, so its contigs are joined.
    joined = ((name, b"".join(b for _, b in fasta.read(file))) for name, file in by_name.items())
    targets, theirs = bench.data.fasta("ctrachomatis.joined", lambda: joined), bench.scratch("k")
    their_index = bench.work / "peers/kallisto.idx"
    if not their_index.exists():
        output_of(["kallisto", "index", "-i", their_index, targets])
    kallisto: Command = ["kallisto", "quant", "-i", their_index, "-o", theirs, "--single"]
    kallisto = [*kallisto, "-l", style[0], "-s", 1, sample]

    worst: dict[str, list[list[float]]] = {"mumph": [], "kallisto": []}
    for draw in range(DRAWS):
        chosen = rng.sample(files, 3)
        if draw % 2:
            near = output_of([bench.binary, "dist", "-x", index, "--top", 3, chosen[draw // 2 % 2]])
            kin = (by_name[line.split("\t")[1]] for line in near.decode().splitlines()[1:])
            chosen[2] = next(file for file in kin if file not in chosen[:2])
        truth = write_sample(sample, chosen, DEPTH, style, rng)
        table = output_of([bench.binary, "abundance", "-x", index, sample]).decode()
        worst["mumph"].append(errors(truth, shares_in(table)))
        output_of(kallisto)
        estimates = rows((theirs / "abundance.tsv").read_text())
        found = [([row["target_id"]], float(row["tpm"]) / 1e6) for row in estimates]
        worst["kallisto"].append(errors(truth, found))
    for name, draws in worst.items():
        result.facts[f"Worst share, {name}"] = max(wrong for wrong, _ in draws)
        result.facts[f"Worst absent, {name}"] = max(absent for _, absent in draws)
        result.facts[f"Good draws, {name}"] = sum(a <= 2 and b <= 1 for a, b in draws)

    # As many bases as in a million short reads.
    write_sample(sample, files[:3], READS * 150 / fasta.count_bases(files[0]), style, rng)
    result.runs["mumph"] = bench.mumph(["abundance", "-x", index, sample])
    result.runs["kallisto"], _ = bench.peer(
        f"kallisto.{result.set}", lambda output: best(kallisto, output)
    )


def abundance_targets(result: Result, _: Mapping[Job, Result]) -> Iterator[Target]:
    ours, facts = result.runs["mumph"], result.facts
    yield Target("150 Mb of reads", ours.wall, at_most=10, unit=" s")
    yield Target("Faster than kallisto", result.runs["kallisto"].wall / ours.wall)
    yield Target("Worst error of a share", facts["Worst share, mumph"], at_most=2, unit=" points")
    yield Target("Most for an absent genome", facts["Worst absent, mumph"], at_most=1, unit="%")
