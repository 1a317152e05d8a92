"""Reads and writes the benchmark's sequence files."""

import gzip
import lzma
from collections.abc import Iterable, Iterator
from pathlib import Path

Record = tuple[str, bytes]


def lines_of(path: Path) -> Iterator[bytes]:
    if path.suffix == ".gz":
        with gzip.open(path) as gzipped:
            yield from gzipped
    elif path.suffix == ".xz":
        with lzma.open(path) as xzipped:
            yield from xzipped
    else:
        with path.open("rb") as plain:
            yield from plain


def parse(lines: Iterable[bytes]) -> Iterator[Record]:
    name = None
    parts: list[bytes] = []
    for line in lines:
        if line.startswith(b">"):
            if name is not None:
                yield name, b"".join(parts)
            name, parts = line[1:].split()[0].decode(), []
        else:
            parts.append(line.strip())
    if name is not None:
        yield name, b"".join(parts)


def read(path: Path) -> Iterator[Record]:
    return parse(lines_of(path))


def spell(records: Iterable[Record]) -> Iterator[bytes]:
    """FASTA with lines of 80 bases, a record at a time."""
    for name, sequence in records:
        lines = [sequence[i : i + 80] for i in range(0, len(sequence), 80)]
        yield b"\n".join([b">" + name.encode(), *lines, b""])


def count_bases(path: Path) -> int:
    return sum(len(sequence) for _, sequence in read(path))


def reverse_complement(sequence: bytes) -> bytes:
    return sequence[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))
