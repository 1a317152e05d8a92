"""The reader against Biopython's and BioPerl's format specimens, and real compressors."""

import csv
import json
import lzma

import pytest

# Invalid by the FASTQ paper's rules, but ordinary here: blanks in a line hold no position.
ORDINARY = {
    "invalid/error_spaces.fastq": (5, 125),
    "invalid/error_tabs.fastq": (5, 125),
}


@pytest.fixture(scope="module")
def specimens(data):
    with open(data / "formats/EXPECTED.tsv", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


@pytest.fixture
def counts(mumph, tmp_path):
    def counts(path):
        mumph("index", path, "-o", tmp_path / "index")
        info = json.loads(mumph("info", "--json", tmp_path / "index"))
        return info["records"], info["bases"]

    return counts


@pytest.fixture
def refusals(run, data, tmp_path):
    """The messages for a file given as the reference and as the query."""

    def refusals(path):
        output = tmp_path / "output"
        for command in (["index", path], ["-x", data / "small/MT-human.fa", path]):
            message = run("mumph", *command, "-o", output, status=1).stderr
            assert message.count("\n") == 1 and f"{path}:" in message, message
            assert not list(tmp_path.iterdir())
            yield message

    return refusals


def test_valid_nucleotide_files_give_their_counts(specimens, data, counts):
    valid = [s for s in specimens if s["verdict"] == "valid" and s["alphabet"] != "protein"]
    assert len(valid) > 50
    expected = {s["file"]: (int(s["records"]), int(s["bases"])) for s in valid} | ORDINARY
    assert {file: counts(data / "formats" / file) for file in expected} == expected


def test_protein_is_called_protein(specimens, data, refusals):
    protein = [s for s in specimens if s["verdict"] == "valid" and s["alphabet"] == "protein"]
    assert len(protein) > 20
    for specimen in protein:
        for message in refusals(data / "formats" / specimen["file"]):
            assert "looks like protein" in message


def test_invalid_files_are_refused(specimens, data, refusals):
    invalid = {s["file"] for s in specimens if s["verdict"] == "invalid"} - ORDINARY.keys()
    assert len(invalid) > 20
    for file in sorted(invalid):
        assert len(list(refusals(data / "formats" / file))) == 2


def test_deposited_genomes_with_odd_letters_keep_their_positions(data, counts, mumph):
    path = data / "sars2/odd.fa.xz"
    assert counts(path) == (37, 1_104_893)
    text = lzma.decompress(path.read_bytes()).decode()
    records = [record.split("\n", 1) for record in text.split(">")[1:]]
    letters = {header.split()[0]: body.replace("\n", "").upper() for header, body in records}
    reference = data / "sars2/NC_045512.2.fa"
    genome = "".join(reference.read_text().splitlines()[1:])
    output = mumph("--strand", "forward", "-x", reference, path)
    rows = list(csv.DictReader(output.splitlines(), delimiter="\t"))
    assert len(rows) > 100
    for row in rows:
        stretch = letters[row["query"]][int(row["query_start"]) : int(row["query_end"])]
        assert stretch == genome[int(row["ref_start"]) : int(row["ref_end"])]


def test_real_bgzf_is_read_and_noticed_when_cut_between_blocks(data, counts, run, tmp_path):
    path = data / "small/LPA.fa.gz"
    assert counts(path) == (14, 3_984_669)
    whole = path.read_bytes()
    first_block = int.from_bytes(whole[16:18], "little") + 1
    for length in (first_block, len(whole) - 28):
        cut = tmp_path / "cut.fa.gz"
        cut.write_bytes(whole[:length])
        assert "cut short" in run("mumph", "index", cut, "-o", tmp_path / "x", status=1).stderr


@pytest.mark.parametrize("command", ["gzip", "bzip2", "xz", "zstd --long=31", "pzstd -q"])
def test_files_of_the_real_compressors_are_read(command, data, run, counts, tmp_path):
    text = (data / "small/MT-human.fa").read_bytes()
    packed = tmp_path / "packed"
    packed.write_bytes(run(*command.split(), "-c", input=text, text=False).stdout)
    assert counts(packed) == (1, 16_569)
