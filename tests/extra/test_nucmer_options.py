"""Sweeps each option of `mumph nucmer` beside MUMmer's, on genomes with repeats, N and indels."""

import random

import pytest


def planted(seed):
    """A reference, and a query in three contigs with every kind of change."""
    rng = random.Random(seed)

    def bases(size):
        return "".join(rng.choices("ACGT", k=size))

    def changed(text, rate):
        def one(base):
            if rng.random() >= rate:
                return base
            return rng.choice([*"ACGT" * 3, "", base + bases(rng.randint(1, 4))])

        return "".join(map(one, text))

    def turned(text):
        return text.translate(str.maketrans("ACGT", "TGCA"))[::-1]

    element = bases(700)
    reference, query = [], []
    for number in range(90):
        size = round(10 * 300 ** rng.random())
        own, unit, copy = bases(size), bases(rng.choice([7, 30, 100, 171])), changed(element, 0.03)
        ours, theirs = [
            (own, "N" * size),
            (own, ""),
            ("", own),
            (own, bases(size)),
            (own, turned(own)),
            (own, changed(own, 0.25)),
            (unit * rng.randint(2, 8), unit * rng.randint(2, 8)),
            (copy, rng.choice([copy, ""])),
            ("", turned(copy)),
        ][number % 9]
        flank = bases(rng.randint(200, 1500))
        reference += [flank, ours]
        query += [changed(flank, rng.choice([0, 0.01, 0.05, 0.12])), theirs]
    contigs = ["".join(query[start : start + 60]) for start in (0, 60, 120)]
    return ["".join(reference)], [contigs[0], turned(contigs[1]), contigs[2]]


@pytest.fixture(scope="module")
def genomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    for name, records in zip("rq", planted(1), strict=True):
        text = "".join(f">{name}{number}\n{record}\n" for number, record in enumerate(records))
        (folder / f"{name}.fa").write_text(text)
    return folder


def ends(path):
    """The records and the four ends of each alignment."""
    found, records = set(), ()
    for words in map(str.split, path.read_text().splitlines()[2:]):
        if len(words) == 4:
            records = tuple(words[:2])
        elif len(words) == 7:
            found.add((*records, *map(int, words[:4])))
    return found


SWEEPS = {
    "-c": [1, 20, 21, 40, 200, 1000],
    "-l": [12, 15, 50, 100],
    "-g": [0, 30, 500, 5000],
    "-b": [10, 50, 100, 500],
    "-D": [0, 20, 100],
    "-d": [0, 0.5, 2],
}
OPTIONS = [
    *["", "--mum", "--maxmatch", "--noextend", "--nosimplify", "--maxmatch --nosimplify"],
    *["-f", "-r", "--maxmatch -l 100 -c 500", "--maxmatch -g 1000 --noextend"],
    # MUMmer's time grows with the square of -b, and with the number of clusters.
    "-b 3000 -c 1000 -f",
    *[f"{option} {value}" for option, values in SWEEPS.items() for value in values],
]


@pytest.mark.parametrize(
    ("options", "query"),
    [*[(options, "q.fa") for options in OPTIONS], ("--maxmatch --nosimplify", "r.fa")],
)
def test_alignments_end_where_mummers_do(run, genomes, options, query):
    run("nucmer", *options.split(), "-p", "theirs", "r.fa", query, cwd=genomes)
    run("mumph", "nucmer", *options.split(), "-p", "ours", "r.fa", query, cwd=genomes)
    theirs, ours = (ends(genomes / f"{name}.delta") for name in ("theirs", "ours"))
    # These make the result hang on which of several like chains a tandem repeat gets.
    share = 0.85 if options in {"-b 10", "-g 5000", "--maxmatch -g 1000 --noextend"} else 0.95
    assert len(theirs & ours) >= share * max(len(theirs), len(ours)) > 0
