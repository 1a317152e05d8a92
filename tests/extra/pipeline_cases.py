"""Inputs and expected results that the Nextflow and Snakemake tests share."""

import csv
import gzip
import os
import random
import re
import shlex
import shutil
import urllib.parse
from pathlib import Path

STRAINS = Path(__file__).resolve().parents[1] / "data/strains"
ALIGNMENTS = ["alignment.maf", "alignment.xmfa", "alignment.gfa", "alignment.vcf"]
SNP_FILES = {
    "--snps": "snps.fa",
    "--snp-distances": "snp-distances.tsv",
    "--report": "report.html",
    "--clusters": "clusters.tsv",
}

# If a shell ever runs one of these, a file called `expanded` appears.
AWKWARD = {
    "strain.1": "one/genome.fa",
    "strain.2": "two/genome.fa",
    "it's $(touch expanded)": "with blank/it's $(touch expanded).fa.gz",
    'say "hi"; `touch expanded`': 'say "hi" & `touch expanded`.fa',
    "-x/é": "-x é[1]*.fa",
    "{sample}": "{sample}/{0}.fa",
    "007": "$unset/$unset.fa",
    "#8,(b):c": "a,b;#c\\d.fa",
}


def write_sheet(path, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([("sample", "fasta"), *rows])
    return path


def awkward_sheet(folder):
    """The eight strains under awkward names, in a sheet as a spreadsheet saves it."""
    folder = folder / "my data"
    for strain, name in zip("ABCDEFGH", AWKWARD.values(), strict=True):
        path, packed = folder / name, (STRAINS / f"{strain}.fa.gz").read_bytes()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(packed if name.endswith(".gz") else gzip.decompress(packed))
    rows = [("two\nlines", fasta, f"{sample} ") for sample, fasta in AWKWARD.items()]
    blank = ("", "", "")
    table = [("My strains", "", ""), ("Notes", "FASTA", "Sample"), *rows[:3], blank, *rows[3:], ()]
    with open(folder / "samples.csv", "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";").writerows(table)
    return folder / "samples.csv"


def faulty_sheets(folder):
    """Sheets, each with the faults that must be named. mumph finds those of the first."""
    good = STRAINS / "A.fa.gz"
    text = f'sample\tfasta\nA\t{good}\n\nA\t{good}\nC\t\nD\t"{good}\n'
    (folder / "faulty.tsv").write_text(text, encoding="utf-16")
    yield (
        folder / "faulty.tsv",
        [
            f"{folder}/faulty.tsv:4: sample 'A' is also on line 2",
            "faulty.tsv:5: sample 'C' has no fasta file",
            "faulty.tsv:6: a quote is not closed",
        ],
    )
    yield (
        write_sheet(folder / "gone.csv", [("B", "gone.fa"), ("A", good), ("C", ".")]),
        [
            f"gone.csv:2: sample 'B': no such file: {folder}/gone.fa",
            "gone.csv:4: sample 'C': no such file",
        ],
    )


def sequence_of(strain):
    return gzip.decompress((STRAINS / f"{strain}.fa.gz").read_bytes()).decode().split("\n")[1]


def query_sheet(references):
    """Queries in no sorted order, and their files. The first is also a reference.

    The second's records match in early indexes only, in late ones only, or nowhere, and
    one of the names that match nowhere is repeated.
    """
    folder = references.parent
    rng = random.Random(1)
    early, late, nowhere = ("".join(rng.choices("ACGT", k=80)) for _ in range(3))
    for name, private in (("strain.1", early), ("#8,(b):c", late)):
        with open(folder / AWKWARD[name], "a") as file:
            file.write(f">private\n{private}\n")
    records = [("z", nowhere), ("1", late), ("01", early), ("z", nowhere)]
    records += [("c", sequence_of("C")), ("a", early)]
    (folder / "mixed.fa").write_text("".join(f">{name}\n{bases}\n" for name, bases in records))
    rows = [("z.2", "two/genome.fa"), ("z.1", "mixed.fa"), ("a 'b'", AWKWARD["007"])]
    return write_sheet(folder / "queries.csv", rows), [folder / fasta for _, fasta in rows]


def ladder(folder):
    """A sheet and a guide tree with 40 rungs. Two rungs are pairs, so the chain waits for nodes."""
    rng, bases, rows, tree = random.Random(2), list(sequence_of("A")[:1500]), [], ""
    for rung in range(40):
        names = [f"g{rung}", f"h{rung}"] if rung in (10, 30) else [f"g{rung}"]
        for name in names:
            for position in rng.sample(range(len(bases)), 4):
                bases[position] = rng.choice("ACGT")
            (folder / f"{name}.fa").write_text(f">chromosome\n{''.join(bases)}\n")
            rows.append((name, f"{name}.fa"))
        side = f"({','.join(names)})" if len(names) == 2 else names[0]
        tree = f"({tree},{side})" if tree else side
    (folder / "ladder.nwk").write_text(f"{tree};\n")
    return write_sheet(folder / "ladder.csv", rows), folder / "ladder.nwk"


def assert_sketched(results, mumph, sheet):
    """The set was large enough for sketches, and `results` holds the bytes of one process."""
    assert_aligned(results, mumph, "--samples", sheet)
    sketched, exact = (mumph("dist", "--samples", sheet, "--method", m) for m in ("sketch", "mumi"))
    assert (results / "distances.tsv").read_text() == sketched != exact


def comparable(path):
    """The bytes of a result. XMFA's header must name the same files, but by any of their paths.

    A page's footer has the command that wrote it, which is left out.
    """

    def identify(line):
        status = os.stat(urllib.parse.unquote_to_bytes(line[2]))
        return b"%s%d %d" % (line[1], status.st_dev, status.st_ino)

    text = re.sub(rb"(?s)<footer>.*</footer>", b"", path.read_bytes())
    return re.sub(rb"(?m)^(#Sequence\d+File\t)(/.*)$", identify, text)


def assert_aligned(results, mumph, *genomes, tree=None):
    """`results` holds the bytes that mumph writes in one process."""
    expected = results.parent / "expected"
    expected.mkdir(exist_ok=True)
    if tree:
        shutil.copy(tree, expected / "tree.nwk")
    else:
        mumph("dist", "--method=auto", *genomes, "-o", expected / "distances.tsv")
        mumph("tree", expected / "distances.tsv", "-o", expected / "tree.nwk")
    outputs = [f"--output={expected / name}" for name in ALIGNMENTS]
    outputs += [f"{option}={expected / name}" for option, name in SNP_FILES.items()]
    mumph("align", *genomes, *outputs, *(["--tree", tree] if tree else []))
    for path in expected.iterdir():
        assert comparable(results / path.name) == comparable(path), path.name


def strain_sheets(folder, references, queries):
    """Sheets of some strains, and the files of the second."""
    sheets = [
        write_sheet(folder / name, [(strain, STRAINS / f"{strain}.fa.gz") for strain in strains])
        for name, strains in (("references.csv", references), ("queries.csv", queries))
    ]
    return *sheets, [STRAINS / f"{strain}.fa.gz" for strain in queries]


def assert_continued(align, mumph, folder):
    """A second run adds to the first. align(sheet, **settings) runs one, and gives its results."""
    old, new, _ = strain_sheets(folder, "ABCE", "DH")
    (folder / "part.fa").write_text(f">part\n{sequence_of('A')[: len(sequence_of('A')) // 4]}\n")
    with open(new, "a") as sheet:
        sheet.write("it's cut,part.fa\n")
    node = shutil.copy(align(old) / "alignment.node", folder / "last week.node")
    results = align(new, node=node, exclude="C", cluster_snps=200)
    expected = [folder / name for name in ("alignment.maf", "clusters.tsv", "alignment.tsv")]
    outputs = [
        f"--{key}={path}"
        for key, path in zip(("output", "clusters", "summary"), expected, strict=True)
    ]
    mumph("align", node, "--samples", new, "--exclude=C", "--cluster-snps=200", *outputs)
    for path in expected:
        assert (results / path.name).read_text() == path.read_text()
    with open(results / "alignment.tsv") as summary:
        flags = {row["genome"]: row["flag"] for row in csv.DictReader(summary, delimiter="\t")}
    assert flags == dict.fromkeys("ABEDH", "ok") | {"it's cut": "incomplete"}


def write_mask(folder):
    (folder / "my mask.bed").write_text("chromosome\t100\t900\n")
    return folder / "my mask.bed"


def assert_compared(results, mumph, files, mask):
    """`results` holds what diff says of `files` against strain A, the first of which is H."""
    reference, table = STRAINS / "A.fa.gz", results.parent / "table.tsv"
    assert (results / "differences.tsv").read_text() == mumph(
        "diff", reference, *files, "--mask", mask
    )
    options = ["--mask", mask, "--rearrangements", table, "--callable", table.with_suffix(".bed")]
    vcf = mumph("diff", reference, files[0], "-f", "vcf", *options)
    assert (results / "differences/H.bed").read_text() == table.with_suffix(".bed").read_text()
    assert (results / "differences/H.vcf").read_text() == vcf
    assert (results / "differences/rearrangements/H.tsv").read_text() == table.read_text()
    assert "<h1>H compared with A" in (results / "differences/H.html").read_text()


def recording(folder):
    """An environment whose `mumph index` notes its arguments in a file, and that file."""
    notes = folder / "index-arguments"
    return sabotaged(folder, f'index*) echo "$*" >> {shlex.quote(str(notes))} ;;'), notes


def sabotaged(folder, cases):
    """An environment whose mumph first runs `cases`: arms of a shell `case` over its arguments."""
    shim = folder / "shim/mumph"
    shim.parent.mkdir(exist_ok=True)
    real = shlex.quote(shutil.which("mumph"))
    shim.write_text(f'#!/bin/bash\nreal={real}\ncase "$*" in\n{cases}\nesac\nexec "$real" "$@"\n')
    shim.chmod(0o755)
    return os.environ | {"PATH": f"{shim.parent}{os.pathsep}{os.environ['PATH']}"}


def failing_in_a_pipe(folder):
    """One distance job is killed once. A pipe's first command writes everything, and then fails."""
    killed_once = f"mkdir {shlex.quote(str(folder / 'killed'))} && kill -KILL $$"
    return sabotaged(
        folder, f'dist*"--part 2/"*) {killed_once} ;;\n"node fasta"*) "$real" "$@"; exit 1 ;;'
    )


def killed_while_exporting(folder):
    """The export leaves a cut-off file, and its job is killed."""
    cut = "find . -name alignment.maf -exec truncate -s 100 {} +"
    return sabotaged(folder, f'"node export"*) "$real" "$@"; {cut}; kill -KILL $PPID $$ ;;')
