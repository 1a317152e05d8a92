"""`mumph mummer` stands in for Debian's `mummer`."""

import itertools

import pytest
from mummer_matches import read_fasta, write_fasta

MODES = ["", "-mum", "-mumreference", "-mumcand", "-maxmatch"]
LAYOUTS = ["", "-b", "-r", "-b -c", "-r -c -L", "-F", "-b -s", "-b -c -s -F -L", "-b -l 13"]


@pytest.fixture(scope="module")
def pylori(data):
    return data / "mummer/H_pylori26695_Eslice.fasta", data / "mummer/H_pyloriJ99_Eslice.fasta"


@pytest.fixture(scope="module")
def pairs(data, repository, tmp_path_factory):
    """References of one record and of several, which MUMmer lays out differently."""
    folder = tmp_path_factory.mktemp("pairs")
    examples = [read_fasta(repository / f"tests/data/{n}.fa.gz") for n in ("reference", "query")]
    examples[1].append(("matchless", "ACGT"))
    contigs = read_fasta(data / "mummer/B_anthracis_contigs.fasta")
    return {
        "one": (data / "mummer/B_anthracis_Mslice.fasta", write_fasta(folder / "c.fa", contigs)),
        "several": tuple(map(write_fasta, [folder / "r.fa", folder / "q.fa"], examples)),
    }


@pytest.fixture
def link(require, tmp_path):
    path = tmp_path / "mummer"
    path.symlink_to(require("mumph"))
    return path


def unordered(output, lines_per_match):
    """Each header with its matches sorted: -maxmatch lists them in its suffix tree's order."""
    blocks = []
    for block in output.split(">")[1:]:
        header, *lines = block.splitlines()
        matches = (lines[i : i + lines_per_match] for i in range(0, len(lines), lines_per_match))
        blocks.append((header, sorted(matches)))
    return blocks


@pytest.mark.parametrize("records", ["one", "several"])
@pytest.mark.parametrize(("mode", "layout"), list(itertools.product(MODES, LAYOUTS)))
def test_output_is_mummers(run, mumph, pairs, records, mode, layout):
    arguments = [*mode.split(), "-n", *layout.split(), *pairs[records]]
    expected, found = run("mummer", *arguments).stdout, mumph("mummer", *arguments)
    assert any(not line.startswith(">") for line in expected.splitlines())
    if mode == "-maxmatch":
        lines_per_match = 2 if "-s" in arguments else 1
        assert unordered(found, lines_per_match) == unordered(expected, lines_per_match)
    else:
        assert found.splitlines(keepends=True) == expected.splitlines(keepends=True)


def test_several_query_files(run, mumph, pairs):
    reference, query = pairs["several"]
    arguments = ["-mum", "-n", "-b", reference, query, reference]
    assert mumph("mummer", *arguments) == run("mummer", *arguments).stdout


def test_published_example_from_fasta_index_and_link(run, mumph, link, data, pylori, tmp_path):
    reference, query = pylori
    expected = (data / "mummer/mummer.mums").read_text()
    options = ["-mum", "-b", "-c"]
    mumph("index", reference, "-o", tmp_path / "index")
    assert mumph("mummer", *options, reference, query) == expected
    assert mumph("mummer", *options, tmp_path / "index", query) == expected
    assert run(link, *options, reference, query).stdout == expected


def test_options_of_mummer_4_change_nothing(mumph, pylori):
    tuning = "-threads 2 -qthreads 2 -k 3 -suflink 0 -child 1 -skip 2 -kmer 8"
    plain = mumph("mummer", "-maxmatch", "-n", *pylori)
    assert mumph("mummer", "-maxmatch", "-n", *tuning.split(), *pylori) == plain


@pytest.mark.parametrize("options", ["-b -r", "-c", "-mum -maxmatch", "-l x", "-nonsense"])
def test_refuses_what_mummer_refuses(run, pylori, options):
    run("mummer", *options.split(), *pylori, status=1)
    refusal = run("mumph", "mummer", *options.split(), *pylori, status=2)
    assert refusal.stderr
    assert not refusal.stdout


def test_warns_only_where_n_could_match_n(run, pairs, data):
    gapped = pairs["several"]
    assert run("mummer", *gapped).stdout != run("mummer", "-n", *gapped).stdout
    assert "-n" in run("mumph", "mummer", *gapped).stderr
    assert not run("mumph", "mummer", "-n", *gapped).stderr
    gapless = data / "small/MT-human.fa", data / "small/MT-orang.fa"
    assert not run("mumph", "mummer", *gapless).stderr


def test_mgaps_and_mummerplot_read_the_output(run, require, link, pylori, tmp_path):
    require("gnuplot")
    products = []
    for name, program in [("theirs", "mummer"), ("ours", link)]:
        matches = run(program, "-mum", "-b", "-c", *pylori).stdout
        (tmp_path / f"{name}.mums").write_text(matches)
        run("mummerplot", "--postscript", "-p", name, f"{name}.mums", cwd=tmp_path)
        assert (tmp_path / f"{name}.ps").read_bytes().startswith(b"%!PS")
        segments = [(tmp_path / f"{name}.{strand}plot").read_text() for strand in "fr"]
        clusters = run("mgaps", input=run(program, "-n", "-b", "-l", 40, *pylori).stdout).stdout
        assert min(text.count("\n") for text in [*segments, clusters]) > 500
        products.append((segments, clusters))
    assert products[0] == products[1]
