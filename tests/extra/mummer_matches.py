"""Reads FASTA, mumph's TSV and MUMmer's output, the last two into the same tuples."""

import gzip
import lzma
from collections import namedtuple

Match = namedtuple("Match", "query query_start query_end strand ref ref_start length")

COLUMNS = "query\tquery_start\tquery_end\tstrand\tgenome\tref\tref_start\tref_end\tlength"


def read_fasta(path):
    """The (name, sequence) pairs of a plain or compressed file."""
    with {".gz": gzip.open, ".xz": lzma.open}.get(path.suffix, open)(path, "rt") as file:
        records = (record.partition("\n") for record in ("\n" + file.read()).split("\n>")[1:])
        return [(header.split()[0], lines.replace("\n", "")) for header, _, lines in records]


def write_fasta(path, records):
    path.write_text("".join(f">{name}\n{sequence}\n" for name, sequence in records))
    return path


def by_genome(tsv):
    """The sorted matches of each genome in mumph's output."""
    header, *rows = tsv.splitlines()
    assert header == COLUMNS
    genomes = {}
    for row in rows:
        query, start, end, strand, genome, ref, ref_start, ref_end, length = row.split("\t")
        assert int(end) - int(start) == int(ref_end) - int(ref_start) == int(length), row
        match = Match(query, int(start), int(end), strand, ref, int(ref_start), int(length))
        genomes.setdefault(genome, []).append(match)
    return {genome: sorted(matches) for genome, matches in genomes.items()}


def from_tsv(tsv):
    return sorted(match for matches in by_genome(tsv).values() for match in matches)


def from_mummer(text):
    """The sorted matches in the output of `mummer -b -c -F`."""
    matches = []
    for fields in map(str.split, text.splitlines()):
        if fields[0] == ">":
            query, strand = fields[1], "-" if fields[2:] == ["Reverse"] else "+"
            continue
        ref_start, position, length = map(int, fields[1:])
        # -c gives a reverse match's last base on the forward strand, counting from 1.
        start = position - 1 if strand == "+" else position - length
        matches.append(
            Match(query, start, start + length, strand, fields[0], ref_start - 1, length)
        )
    return sorted(matches)
