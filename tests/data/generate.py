"""Writes the example genomes reference.fa.gz and query.fa.gz beside this file.

The reference is a random 40 kb chromosome, with two copies of a 1.2 kb repeat and a gap of N, and
a 5 kb plasmid. The query differs by 0.5% substitutions, an 8 kb inversion, a deletion, an insertion
and a gap of its own.
"""

import gzip
import random
from pathlib import Path

RANDOM = random.Random(2022)


def bases(length: int) -> str:
    return "".join(RANDOM.choices("ACGT", k=length))


def substitute(sequence: str) -> str:
    return "".join(
        RANDOM.choices("ACGT".replace(base, ""))[0]
        if base != "N" and RANDOM.random() < 0.005
        else base
        for base in sequence
    )


def reverse_complement(sequence: str) -> str:
    return sequence[::-1].translate(str.maketrans("ACGT", "TGCA"))


def write(name: str, records: dict[str, str]) -> None:
    lines = []
    for header, sequence in records.items():
        lines += [f">{header}", *(sequence[i : i + 80] for i in range(0, len(sequence), 80))]
    text = "".join(f"{line}\n" for line in lines)
    Path(__file__).with_name(name).write_bytes(gzip.compress(text.encode(), mtime=0))


def main() -> None:
    repeat = bases(1_200)
    chromosome = "".join(
        [bases(6_000), repeat, bases(22_800), repeat, bases(3_800), "N" * 200, bases(4_800)]
    )
    plasmid = bases(5_000)
    write("reference.fa.gz", {"chromosome": chromosome, "plasmid": plasmid})

    rearranged = [
        chromosome[:3_000],
        "N" * 100,
        chromosome[3_100:12_000],
        reverse_complement(chromosome[12_000:20_000]),
        chromosome[20_000:24_000],
        chromosome[25_500:33_000],
        bases(1_000),
        chromosome[33_000:],
    ]
    query = {"contig1": substitute("".join(rearranged)), "contig2": substitute(plasmid)}
    write("query.fa.gz", query)


if __name__ == "__main__":
    main()
