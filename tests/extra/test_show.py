"""`mumph show-coords` and `mumph show-snps` beside MUMmer's, and under pipelines."""

import random
import shutil
import sys
from pathlib import Path

import pytest

COORDS = ["", "-r", "-q", "-T", "-rclTH", "-qcldH", "-dTlro", "-cldo", "-I 90 -L 20", "-rqH"]
SNPS = ["", "-q", "-T", "-ClrT", "-lx 2", "-Tqx 3", "-Cx 6", "-IH", "-IqT"]


def write_random_files(seed, folder):
    """Short records of any letters, and alignments of them that overlap, with gaps side by side."""
    rng = random.Random(seed)
    letters = "A" * 40 + "T" * 40 + "CGatNnRYKMSWBDHVUX"
    sides = []
    for side in "rq":
        records = {side + n: "".join(rng.choices(letters, k=rng.randint(60, 64))) for n in "ba"}
        text = "".join(f">{name} more\n{bases}\n" for name, bases in records.items())
        (folder / f"{side}.fa").write_text(text)
        sides.append(records)
    lines = ["r.fa q.fa", "NUCMER"]
    pairs = [(r, q) for r in sides[0] for q in sides[1]]
    for r, q in rng.sample(pairs, rng.randint(1, 4)):
        lens = len(sides[0][r]), len(sides[1][q])
        lines.append(f">{r} {q} {lens[0]} {lens[1]}")
        starts = set()
        for _ in range(rng.randint(1, 3)):
            columns = ["M", *rng.choices("MID", [20, 1, 1], k=rng.choice([5, 20, 45, 58])), "M"]
            spans = [len(columns) - columns.count(gap) for gap in "ID"]
            a, b = (rng.randint(1, n - span + 1) for n, span in zip(lens, spans, strict=True))
            if a in starts:
                continue
            starts.add(a)
            first, last = rng.sample([b, b + spans[1] - 1], 2)
            errors = rng.randint(0, 5)
            lines.append(f"{a} {a + spans[0] - 1} {first} {last} {errors} {errors} 0")
            gaps = [at for at, column in enumerate(columns) if column != "M"]
            for before, at in zip([-1, *gaps], gaps, strict=False):
                lines.append(str(at - before if columns[at] == "D" else before - at))
            lines.append("0")
    (folder / "x.delta").write_text("\n".join(lines) + "\n")


def in_a_fixed_order(table, options):
    """Sorts neighbouring rows with the same two places, which may come in either order."""
    groups = []
    for line in table.splitlines():
        cells = line.split()
        key = cells[:1] + cells[3:4] + cells[-2:] if "snps" in options else line
        if groups and groups[-1][0] == key:
            groups[-1][1].append(line)
        else:
            groups.append((key, [line]))
    return [sorted(lines) for _, lines in groups]


@pytest.mark.parametrize("seed", range(12))
def test_the_tables_of_random_alignments_are_mummers(run, seed, tmp_path):
    write_random_files(seed, tmp_path)
    rows = run("show-coords", "-H", "x.delta", cwd=tmp_path).stdout.splitlines(keepends=True)
    commands = [f"show-coords {options}" for options in COORDS]
    for command in commands + [f"show-snps {options}" for options in [*SNPS, "-SqHT", "-SC"]]:
        theirs, ours = (
            run(*program, *command.split(), "x.delta", cwd=tmp_path, input="".join(rows[::2]))
            for program in ([], ["mumph"])
        )
        assert in_a_fixed_order(ours.stdout, command) == in_a_fixed_order(theirs.stdout, command)


@pytest.mark.parametrize("pair", ["H_pylori", "B_anthracis"])
def test_the_tables_of_real_alignments_are_mummers_to_the_byte(run, data, pair, tmp_path):
    files = sorted((data / "mummer").glob(f"{pair}*"))
    run("nucmer", "--maxmatch", "-p", "x", *files, cwd=tmp_path)
    commands = [f"show-coords {options}" for options in [*COORDS, "-g", "-qgT", "-gI 94 -L 900"]]
    for command in commands + [f"show-snps {options}" for options in SNPS]:
        theirs = run(*command.split(), "x.delta", cwd=tmp_path).stdout
        assert theirs.count("\n") > 8
        is_same = run("mumph", *command.split(), "x.delta", cwd=tmp_path).stdout == theirs
        assert is_same, command


@pytest.fixture
def paths(require, tmp_path):
    """A PATH with no MUMmer, and one with MUMmer's tables of the same delta files."""
    tables = ["show-coords", "show-snps"]
    for folder, theirs in ("ours", []), ("theirs", tables):
        (tmp_path / folder).mkdir()
        for name in ["nucmer", "delta-filter", *tables, "bash", "sh", "rm"]:
            is_ours = name not in [*theirs, "bash", "sh", "rm"]
            (tmp_path / folder / name).symlink_to(require("mumph" if is_ours else name))
    return {
        folder: {"PATH": str(tmp_path / folder), "PYTHONHASHSEED": "1"}
        for folder in ("ours", "theirs")
    }


PYMUMMER = """
import sys
from pymummer import coords_file, nucmer, snp_file
nucmer.Runner(*sys.argv[1:], show_snps=True, min_id=90).run()
variants = snp_file.get_all_variants(sys.argv[3] + ".snps")
print(*coords_file.reader(sys.argv[3]), *variants, sep="\\n")
"""


def test_pymummer_runs_without_mummer(run, data, paths, tmp_path):
    files = sorted((data / "mummer").glob("B_anthracis*"))
    ours, theirs = (
        run(sys.executable, "-c", PYMUMMER, *files, f"{name}.coords", cwd=tmp_path, env=env).stdout
        for name, env in paths.items()
    )
    assert ours == theirs and ours.count("\n") > 100


def test_nucdiff_runs_without_mummer(run, data, paths, tmp_path):
    files = [shutil.copy(file, tmp_path) for file in sorted((data / "mummer").glob("B_anthracis*"))]
    results = []
    for name, env in paths.items():
        run("nucdiff", *files, f"{name}.out", "x", cwd=tmp_path, env=env)
        folder = Path(tmp_path / f"{name}.out/results")
        results.append({file.name: file.read_text() for file in folder.iterdir()})
    assert results[0] == results[1] and results[0]["x_ref_snps.gff"].count("\n") > 50
