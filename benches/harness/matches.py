"""Reads each program's matches into one form, and checks matches against sequences."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from .fasta import reverse_complement


class Match(NamedTuple):
    """Positions are 0-based and on the forward strands."""

    query: str
    query_start: int
    strand: str
    ref: str
    ref_start: int
    length: int


Interval = tuple[str, int, int]


def rows(path: Path) -> Iterator[list[str]]:
    with path.open() as file:
        yield from map(str.split, file)


def from_tsv(path: Path) -> Iterator[Match]:
    table = rows(path)
    next(table, None)
    for query, start, _, strand, _, ref, ref_start, _, length in table:
        yield Match(query, int(start), strand, ref, int(ref_start), int(length))


def from_mummer(path: Path) -> Iterator[Match]:
    """Reads the output of `mummer -b -F -L`, which counts reverse matches from the other end."""
    query, strand, query_length = "", "", 0
    for fields in rows(path):
        if fields[0] == ">":
            query, query_length = fields[1], int(fields[-1])
            strand = "-" if fields[2] == "Reverse" else "+"
        else:
            ref_start, position, length = map(int, fields[1:])
            start = position - 1 if strand == "+" else query_length - (position - 1) - length
            yield Match(query, start, strand, fields[0], ref_start - 1, length)


def from_ropebwt3(path: Path) -> list[Interval]:
    return sorted((query, int(start), int(end)) for query, start, end, *_ in rows(path))


def same(ours: Iterable[Match], theirs: Iterable[Match]) -> bool:
    return sorted(ours) == sorted(theirs)


def outermost(matches: Iterable[Match]) -> list[Interval]:
    """The query intervals that lie in no other, on either strand: ropebwt3's kind of match."""
    kept: list[Interval] = []
    for match in sorted(matches, key=lambda m: (m.query, m.query_start, -m.length)):
        end = match.query_start + match.length
        if not kept or kept[-1][0] != match.query or kept[-1][2] < end:
            kept.append((match.query, match.query_start, end))
    return kept


def is_maximal(match: Match, reference: bytes, query: bytes) -> bool:
    """Whether the two upper-case records agree over the match, and not beside it."""

    def padded(sequence: bytes, start: int) -> bytes:
        end = start + match.length
        left = sequence[start - 1 : start] if start else b"$"
        return left + sequence[start:end] + (sequence[end : end + 1] or b"$")

    ours, theirs = padded(query, match.query_start), padded(reference, match.ref_start)
    if match.strand == "-":
        ours = reverse_complement(ours)
    return (
        len(ours) == match.length + 2
        and ours[1:-1] == theirs[1:-1]
        and not ours[1:-1].translate(None, b"ACGT")
        and not any(ours[side] == theirs[side] and ours[side] in b"ACGT" for side in (0, -1))
    )
