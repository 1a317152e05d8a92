"""Seeded inputs that are hard for suffix structures, in any size."""

from collections.abc import Iterator
from random import Random

from .datasets import SEED, Data, Pair
from .fasta import Record

# The smaller of each kind's two sizes, in bases.
SIZES = {
    "ordinary": 2_000_000,
    "n-run": 2_000_000,
    "one-letter": 2_000_000,
    "tandem": 2_000_000,
    "satellite": 2_000_000,
    "identical": 2_000_000,
    "unrelated": 2_000_000,
    "short-refs": 5_000_000,
    "short-queries": 50_000_000,
}
FLANK = 50_000
SHORT = 50


def bases(random: Random, length: int) -> bytes:
    return random.randbytes(length).translate(b"ACGT" * 64)


def mutate(random: Random, sequence: bytes, rate: float) -> bytes:
    mutant = bytearray(sequence)
    for _ in range(int(len(sequence) * rate)):
        at = random.randrange(len(sequence))
        mutant[at] = random.choice(b"ACGT".replace(sequence[at : at + 1], b""))
    return bytes(mutant)


def pieces(random: Random, sequence: bytes, size: int) -> Iterator[Record]:
    for number in range(size // SHORT):
        start = random.randrange(len(sequence) - SHORT)
        yield f"r{number}", sequence[start : start + SHORT]


def cores(random: Random, kind: str, size: int) -> tuple[bytes, bytes]:
    """The hard stretch of the reference and that of the query."""
    if unit := {"n-run": b"N", "one-letter": b"A", "tandem": b"GGAAT"}.get(kind):
        run = unit * (size // len(unit))
        return run, run[1000:]
    if kind == "satellite":
        # Like a centromere: a unit of 12 diverged monomers, in copies 1% apart.
        monomer = bases(random, 171)
        unit = b"".join(mutate(random, monomer, 0.15) for _ in range(12))
        array = mutate(random, unit * (size // len(unit)), 0.005)
        return array, mutate(random, array, 0.001)
    reference = bases(random, size)
    if kind == "unrelated":
        return reference, bases(random, size)
    return reference, mutate(random, reference, {"identical": 0, "ordinary": 0.01}[kind])


def records(kind: str, size: int, side: str) -> Iterator[Record]:
    """The reference (`side` is r) or the query (q)."""
    random = Random(SEED)
    if kind.startswith("short-"):
        # The references cover their genome five times; the queries' genome does not grow.
        short_side, length = ("r", size // 5) if kind == "short-refs" else ("q", 2_000_000)
        genome = bases(random, length)
        if side == short_side:
            yield from pieces(random, genome, size)
        else:
            yield "genome", mutate(random, genome, 0.01)
        return
    reference, query = cores(random, kind, size)
    if kind not in ("ordinary", "identical", "unrelated"):
        flanks = bases(random, FLANK), bases(random, FLANK)
        reference = reference.join(flanks)
        query = query.join(mutate(random, flank, 0.01) for flank in flanks)
    yield ("reference", reference) if side == "r" else ("query", query)


def pair(data: Data, kind: str, scale: int) -> Pair:
    name, size = f"{kind}.{scale}x", SIZES[kind] * scale
    reference = data.fasta(f"{name}.r", lambda: records(kind, size, "r"))
    return Pair(name, reference, data.fasta(f"{name}.q", lambda: records(kind, size, "q")))
