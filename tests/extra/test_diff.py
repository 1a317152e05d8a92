"""The files of `mumph diff` and `mumph map`, read by samtools, bcftools and Truvari."""

import csv
import json
import random
import re

import pytest
from mummer_matches import read_fasta, write_fasta


def reverse_complement(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def rows(text):
    return [line.split("\t") for line in text.splitlines() if line[0] not in "#@"]


def sites(vcf):
    return [(row[0], int(row[1]), row[3], row[4]) for row in rows(vcf)]


@pytest.fixture(scope="module")
def yeast(data, mumph, tmp_path_factory):
    """The records of S288C, their FASTA file and their index."""
    folder = tmp_path_factory.mktemp("yeast")
    records = {name: letters.upper() for name, letters in read_fasta(data / "yeast/S288C.fa.gz")}
    fasta = write_fasta(folder / "S288C.fa", records.items())
    mumph("index", fasta, "-o", folder / "idx")
    return records, fasta, folder / "idx"


@pytest.fixture(scope="module")
def pylori(data):
    """The first has ambiguity codes."""
    return data / "mummer/H_pylori26695_Eslice.fasta", data / "mummer/H_pyloriJ99_Eslice.fasta"


@pytest.fixture
def normalised(run):
    return lambda vcf, fasta: sites(run("bcftools", "norm", "-f", fasta, input=vcf).stdout)


@pytest.fixture
def consensus(run):
    def consensus(vcf, fasta, *options):
        run("bcftools", "index", "-f", vcf)
        done = run("bcftools", "consensus", "-f", fasta, *options, vcf)
        assert options or "overlap" not in done.stderr
        vcf.with_suffix(".fa").write_text(done.stdout)
        return read_fasta(vcf.with_suffix(".fa"))

    return consensus


def test_variants_planted_in_yeast_and_no_others(mumph, yeast, normalised, consensus, tmp_path):
    records, fasta, index = yeast
    rng = random.Random(1)
    places = [(name, at) for name in records for at in range(500, len(records[name]) - 500, 211)]
    planted = []
    for number, (name, at) in enumerate(rng.sample(places, 1100)):
        base, length = records[name][at], rng.randint(1, 30)
        if number < 1000:
            alleles = base, rng.choice("ACGT".replace(base, ""))
        elif number % 2:
            alleles = base, base + "".join(rng.choices("ACGT", k=length))
        else:
            alleles = records[name][at : at + 1 + length], base
        planted.append((name, at + 1, *alleles))
    query = dict(records)
    for name, position, old, new in sorted(planted, reverse=True):
        query[name] = query[name][: position - 1] + new + query[name][position - 1 + len(old) :]

    path = write_fasta(tmp_path / "query.fa", query.items())
    vcf = mumph("diff", index, path, "-f", "vcf")
    header = "".join(line for line in vcf.splitlines(keepends=True) if line[0] == "#")
    truth = "".join("{}\t{}\t.\t{}\t{}\t.\t.\t.\tGT\t1\n".format(*site) for site in sorted(planted))
    assert sorted(sites(vcf)) == sorted(normalised(header + truth, fasta))
    assert normalised(vcf, fasta) == sites(vcf)

    write_fasta(path, [(name, reverse_complement(letters)) for name, letters in query.items()])
    summary = mumph("diff", index, path, "-o", tmp_path / "x.vcf", "-o", tmp_path / "x.vcf.gz")
    assert (tmp_path / "x.vcf").read_text() == vcf
    # Those in the repeats at the chromosomes' ends do not pass.
    passing = [len(row[4]) - len(row[3]) for row in rows(vcf) if row[6] == "PASS"]
    counts = [passing.count(0), sum(n > 0 for n in passing), sum(n < 0 for n in passing)]
    assert rows(summary)[1][7:] == [*map(str, counts), "0", "0", "0", "0"]
    assert len(passing) > 0.95 * len(planted)
    assert dict(consensus(tmp_path / "x.vcf.gz", fasta)) == query


def test_real_variants_are_normal_and_never_overlap(mumph, pylori, normalised, consensus, tmp_path):
    query, reference = pylori
    fasta = write_fasta(tmp_path / "reference.fa", read_fasta(reference))
    mumph("diff", fasta, query, "-o", tmp_path / "x.vcf", "-o", tmp_path / "x.vcf.gz")
    vcf = (tmp_path / "x.vcf").read_text()
    assert len(sites(vcf)) > 5000
    assert normalised(vcf, fasta) == sites(vcf)
    consensus(tmp_path / "x.vcf.gz", fasta)


def test_a_snp_and_an_insertion_at_one_site(mumph, normalised, consensus, tmp_path):
    rng = random.Random(2)
    reference = query = "".join(rng.choices("ACGT", k=200))
    for _ in range(100):
        old, new = rng.sample("ACGT", 2)
        inserted, rest = ("".join(rng.choices("ACGT", k=k)) for k in (rng.randint(1, 5), 200))
        reference, query = reference + old + rest, query + new + inserted + rest
    fasta = write_fasta(tmp_path / "r.fa", [("r", reference)])
    path = write_fasta(tmp_path / "q.fa", [("q", query)])
    mumph("diff", fasta, path, "-o", tmp_path / "x.vcf", "-o", tmp_path / "x.vcf.gz")
    assert consensus(tmp_path / "x.vcf.gz", fasta) == [("r", query)]
    vcf = (tmp_path / "x.vcf").read_text()
    assert normalised(vcf, fasta) == sites(vcf)


def test_rearrangements_planted_in_yeast(mumph, yeast, tmp_path):
    records, _, index = yeast
    names, query, rng = list(records), dict(records), random.Random(3)
    start, end = 100_000, 112_000
    before, piece, after = (
        [records[name][part] for name in names]
        for part in (slice(start), slice(start, end), slice(end, None))
    )
    query[names[1]] = before[1] + reverse_complement(piece[1]) + after[1]
    query[names[3]] = before[3] + after[3]
    query[names[4]] = before[4] + piece[3] + piece[4] + after[4]
    query[names[6]] = before[6] + after[6]
    query[names[7]] = before[7] + "".join(rng.choices("ACGT", k=12_000)) + piece[7] + after[7]
    query[names[9]] = before[9] + after[9][:200_000] + piece[9] + after[9][200_000:]
    query[names[10]] = before[10] + piece[12] + piece[10] + after[10]
    query[names[13]] = after[13] + before[13] + piece[13]
    expected = [
        ("inversion", names[1], start, end, names[1], start, end),
        ("translocation", names[3], start, end, names[4], start, end),
        ("deletion", names[6], start, end, names[6], start, start),
        ("insertion", names[7], start, start, names[7], start, end),
        ("relocation", names[9], start, end, names[9], start + 200_000, end + 200_000),
        ("duplication", names[12], start, end, names[10], start, end),
    ]
    path = write_fasta(tmp_path / "query.fa", query.items())
    table = mumph("diff", index, path, "--rearrangements", "-")
    found = list(csv.reader(table.splitlines()[1:], delimiter="\t"))
    assert [row[0] for row in found] == [event[0] for event in expected]
    for row, event in zip(found, expected, strict=True):
        for cell, value in zip(row, event, strict=False):
            assert cell == value if isinstance(value, str) else abs(int(cell) - value) <= 50


@pytest.mark.parametrize("options", ["--cigar eqx", "--cigar m", "--keep all"])
def test_calmd_changes_no_nm_or_md(mumph, run, pylori, tmp_path, options):
    # An index holds N for every ambiguity code, and so does MD.
    records = [(name, re.sub("[^ACGT]", "N", letters)) for name, letters in read_fasta(pylori[0])]
    reference = write_fasta(tmp_path / "reference.fa", records)
    queries = [read_fasta(path)[0] for path in pylori] + [("unmapped", "ACGT")]
    path = write_fasta(tmp_path / "queries.fa", queries)
    sam = mumph("map", "-x", reference, path, "-f", "sam", *options.split())
    primary = run("samtools", "view", "-F", "0x900", input=sam).stdout
    assert [row[0] for row in rows(primary)] == [name for name, _ in queries]
    assert int(run("samtools", "view", "-c", "-f", "0x800", input=sam).stdout) > 10
    done = run("samtools", "calmd", "-", reference, input=sam)
    assert done.stderr == ""
    for ours, theirs in zip(rows(sam), rows(done.stdout), strict=True):
        assert ours == theirs


def test_a_clip_past_28_bits_survives_bam(mumph, run, tmp_path):
    rng = random.Random(4)
    first, last = ("".join(rng.choices("ACGT", k=k)) for k in (2000, 1000))
    reference = write_fasta(tmp_path / "r.fa", [("first", first), ("last", last)])
    query = write_fasta(tmp_path / "q.fa", [("q", first + "N" * 2**28 + last)])
    mumph("map", "-x", reference, query, "-o", tmp_path / "x.sam")
    run("samtools", "view", "-b", "-1", "-o", tmp_path / "x.bam", tmp_path / "x.sam")
    cigars = run("sh", "-c", "samtools view x.bam | cut -f 6", cwd=tmp_path).stdout.split()
    assert cigars == ["2000=268435455S1001S", "268435455H2001H1000="]
    for path in query, tmp_path / "x.sam":
        path.unlink()


def test_the_callable_stretches_of_sk1_are_rebuilt(mumph, run, data, yeast, normalised, tmp_path):
    _, fasta, index = yeast
    query, vcf, bed = data / "yeast/SK1.fa.gz", tmp_path / "x.vcf.gz", tmp_path / "x.bed"
    mumph("diff", index, query, "-o", vcf, "-o", tmp_path / "x.vcf", "--callable", bed)
    text = (tmp_path / "x.vcf").read_text()
    assert normalised(text, fasta) == sites(text)
    # A Ty element that SK1 lacks.
    lost = [row for row in rows(text) if row[0] == "chrII" and 259_965 <= int(row[1]) <= 265_884]
    assert [row[6:8] for row in lost] == [["PASS", "SVTYPE=DEL;SVLEN=-5919"]]

    stretches = [(name, int(start), int(end)) for name, start, end in rows(bed.read_text())]
    assert sum(end - start for _, start, end in stretches) > 11_400_000
    regions = [f"{name}:{start + 1}-{end}" for name, start, end in stretches if end - start > 999]
    run("bcftools", "index", vcf)
    letters = run("samtools", "faidx", fasta, *regions).stdout
    rebuilt = run("bcftools", "consensus", vcf, input=letters).stdout
    strands = "|".join(letters.upper() for _, letters in read_fasta(query))
    strands += reverse_complement(strands)
    for record in rebuilt.split(">")[1:]:
        name, *lines = record.split()
        assert "".join(lines) in strands, name


def test_truvari_finds_the_planted_transposons(mumph, run, tmp_path):
    rng = random.Random(6)
    element, reference = ("".join(rng.choices("ACGT", k=k)) for k in (1500, 3000))
    query, lines = reference, []
    for number in range(20):
        copy = "".join(base if rng.random() > 0.02 else rng.choice("ACGT") for base in element)
        old, new = (copy, "") if number % 2 else ("", copy)
        base, spacer = reference[-1], "".join(rng.choices("ACGT", k=3000))
        lines.append(f"r\t{len(reference)}\t.\t{base}{old}\t{base}{new}\t.\tPASS\t.\tGT\t1\n")
        reference, query = reference + old + spacer, query + new + spacer
    fasta = write_fasta(tmp_path / "r.fa", [("r", reference)])
    ours, truth = tmp_path / "ours.vcf.gz", tmp_path / "truth.vcf.gz"
    mumph("diff", fasta, write_fasta(tmp_path / "q.fa", [("q", query)]), "-o", ours)
    header = run("bcftools", "view", "-h", ours).stdout
    run("bcftools", "view", "-Oz", "-o", truth, input=header + "".join(lines))
    for vcf in ours, truth:
        run("bcftools", "index", "-t", vcf)
    run("truvari", "bench", "-b", truth, "-c", ours, "-o", tmp_path / "bench", "--passonly")
    summary = json.loads((tmp_path / "bench/summary.json").read_text())
    assert [summary[key] for key in ("TP-base", "FP", "FN")] == [20, 0, 0]


def test_a_diploid_vcf_rebuilds_each_haplotype(mumph, normalised, consensus, tmp_path):
    rng = random.Random(5)
    reference = "".join(rng.choices("ACGT", k=60_000))
    haplotypes = []
    for _ in range(2):
        letters = reference
        for at in range(59_000, 500, -600):
            start, inserted = at + rng.randrange(3), "".join(rng.choices("ACGT", k=300))
            old, new = rng.choice([(0, 0), (1, 1), (1, 1), (4, 0), (0, 4), (300, 0), (0, 300)])
            start += 100 * rng.randrange(2)
            letters = letters[:start] + inserted[:new] + letters[start + old :]
        haplotypes.append(letters)
    fasta = write_fasta(tmp_path / "r.fa", [("r", reference)])
    paths = [write_fasta(tmp_path / f"{n}.fa", [("q", haplotypes[n])]) for n in range(2)]
    vcf, packed = tmp_path / "x.vcf", tmp_path / "x.vcf.gz"
    mumph("diff", fasta, *paths, "--diploid", "child", "-o", vcf, "-o", packed)
    assert {"1|0", "0|1", "1|1"} <= {row[9] for row in rows(vcf.read_text())}
    assert any(row[4].endswith(",*") for row in rows(vcf.read_text()))
    assert normalised(vcf.read_text(), fasta) == sites(vcf.read_text())
    for number, letters in enumerate(haplotypes, 1):
        assert consensus(packed, fasta, "-H", number) == [("r", letters)]
