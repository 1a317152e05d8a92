"""Writes eight small related genomes, A.fa.gz to H.fa.gz, and their sample sheet beside this file.

They descend from a random 12 kb chromosome and a 2 kb plasmid along the tree
(((A,B),(C,D)),((E,F),(G,H))). Each branch brings 0.5% substitutions, an insertion, a deletion and,
at times, an inversion.
"""

import gzip
import random
from pathlib import Path

RANDOM = random.Random(8)
NAMES = "ABCDEFGH"


def bases(length: int) -> str:
    return "".join(RANDOM.choices("ACGT", k=length))


def descend(sequence: str) -> str:
    sequence = "".join(
        RANDOM.choice("ACGT".replace(base, "")) if RANDOM.random() < 0.005 else base
        for base in sequence
    )
    step = len(sequence) // 100
    a, b, c, d = (step * cut for cut in sorted(RANDOM.sample(range(5, 95, 5), 4)))
    middle = sequence[b:c]
    if RANDOM.random() < 0.3:
        middle = middle[::-1].translate(str.maketrans("ACGT", "TGCA"))
    return (
        sequence[:a] + bases(step) + sequence[a:b] + middle + sequence[c:d] + sequence[d + step :]
    )


def main() -> None:
    genomes = [{"chromosome": bases(12_000), "plasmid": bases(2_000)}]
    while len(genomes) < len(NAMES):
        genomes = [
            {record: descend(sequence) for record, sequence in parent.items()}
            for parent in genomes
            for _ in range(2)
        ]
    folder = Path(__file__).parent
    for name, genome in zip(NAMES, genomes, strict=True):
        text = "".join(f">{record}\n{sequence}\n" for record, sequence in genome.items())
        (folder / f"{name}.fa.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    rows = "".join(f"{name},{name}.fa.gz\n" for name in NAMES)
    (folder / "samples.csv").write_text(f"sample,fasta\n{rows}")


if __name__ == "__main__":
    main()
