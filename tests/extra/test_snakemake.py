"""The Snakemake workflow and wrappers, run by Snakemake."""

import json
import os
import re
import zipfile

import pipeline_cases as cases
import pytest
from pipeline_cases import STRAINS


@pytest.fixture
def snakemake(run, repository, tmp_path):
    """Runs a Snakefile in tmp_path/run, with keywords as its settings. Gives what it printed."""

    def snakemake(*arguments, file=repository / "workflow/Snakefile", env=None, status=0, **config):
        settings = [f"{key}={value}" for key, value in config.items()]
        command = ["-s", file, "--directory", tmp_path / "run", "--cores", 2, *arguments]
        command += ["--config", *settings] if settings else []
        env = (env or os.environ) | {
            "XDG_CACHE_HOME": str(tmp_path / "cache"),
            "PWD": str(tmp_path),
        }
        done = run("snakemake", *command, cwd=tmp_path, env=env, status=status)
        return done.stdout + done.stderr

    return snakemake


def finished(printed):
    return re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", printed)


def test_lint_and_format(snakemake, run, repository):
    sheet = STRAINS / "samples.csv"
    split = {"queries": sheet, "per_genome": True, "indexes": 2}
    for config in (
        {},
        {"tree": sheet},
        {"queries": sheet},
        split,
        {"queries": sheet, "command": "map"},
    ):
        snakemake("--lint", "text", samples=sheet, **config)
    run("snakefmt", "--check", repository / "workflow", repository / "snakemake")


def test_awkward_input_aligns_through_failures_and_reruns(snakemake, mumph, tmp_path):
    sheet, results = cases.awkward_sheet(tmp_path), tmp_path / "run/results"
    config = {"samples": sheet.relative_to(tmp_path), "dist_parts": 3, "min_job_size": 0}

    printed = snakemake(env=cases.failing_in_a_pipe(tmp_path), status=1, retries=1, **config)
    asked = re.findall(r"wildcards: part=2, parts=3\n(?:.*\n)??.*mem_mb=(\d+)", printed)
    assert int(asked[-1]) == 2 * int(asked[0])
    assert "Error in rule merge" in printed and "merge" not in finished(printed)

    printed = snakemake(env=cases.killed_while_exporting(tmp_path), status=1, retries=0, **config)
    assert finished(printed).count("merge") >= 3 and "dist" not in finished(printed)
    assert not (results / "alignment.maf").exists()

    assert finished(snakemake(**config)) == ["export", "all"]
    cases.assert_aligned(results, mumph, "--samples", sheet)
    assert not list(tmp_path.rglob("expanded"))
    assert "Nothing to be done" in snakemake(**config)
    sheet.touch()
    assert set(finished(snakemake(**config))) <= {"read_sheet", "all"}


def test_a_ladder_is_a_few_jobs_of_a_module(snakemake, mumph, repository, tmp_path):
    sheet, tree = cases.ladder(tmp_path)
    (file := tmp_path / "Snakefile").write_text(
        f"module mumph:\n"
        f"    snakefile: {str(repository / 'workflow/Snakefile')!r}\n"
        f"    config: config\n"
        f"    prefix: 'mine'\n"
        f"use rule * from mumph as mumph_*\n"
    )
    config = {"samples": sheet, "tree": tree, "min_job_size": 0}
    jobs = finished(snakemake(file=file, **config))
    results = tmp_path / "run/mine/results"
    cases.assert_aligned(results, mumph, "--samples", sheet, tree=tree)
    assert "mumph_join" in jobs and len(jobs) < 12

    # Another tree reuses the nodes' names, but not the nodes.
    tree.write_text(re.sub(r"g([05])\b", lambda name: f"g{5 - int(name[1])}", tree.read_text()))
    snakemake(file=file, **config)
    cases.assert_aligned(results, mumph, "--samples", sheet, tree=tree)


def test_many_genomes_are_sketched(snakemake, mumph, tmp_path):
    sheet, _ = cases.ladder(tmp_path)
    snakemake(samples=sheet, dist_parts=2)
    cases.assert_sketched(tmp_path / "run/results", mumph, sheet)


def test_split_indexes_give_the_anchors_of_one(snakemake, mumph, tmp_path):
    sheet = cases.awkward_sheet(tmp_path)
    queries, files = cases.query_sheet(sheet)
    config = {"samples": sheet, "queries": queries, "per_genome": "true", "indexes": 3}
    jobs = finished(snakemake(plots=True, **config))
    mumph("index", "--samples", sheet, "-o", tmp_path / "one")
    results = tmp_path / "run/results"
    search = ["-x", tmp_path / "one", "--per-genome"]
    assert (results / "anchors.tsv").read_text() == mumph(*search, *files)
    assert (results / "anchors/z.1.tsv").read_text() == mumph(*search, files[1])
    assert jobs.count("index") == len(list(results.glob("plots/*.svg"))) == 3

    snakemake(mode="mem", **config)
    assert (results / "anchors.tsv").read_text() == mumph(*search, "-m", "mem", *files)

    files[1].write_text(files[1].read_text() * 2)
    assert "the record name 1 is repeated" in snakemake(status=1, retries=0, **config)


def test_a_given_index_and_the_filter_options(snakemake, mumph, tmp_path):
    index, files = tmp_path / "my index", [STRAINS / "H.fa.gz", STRAINS / "A.fa.gz"]
    mumph("index", STRAINS / "A.fa.gz", STRAINS / "E.fa.gz", "-o", index)
    queries = cases.write_sheet(tmp_path / "queries.csv", zip("HA", files, strict=True))
    options = {"format": "paf", "mode": "maxmatch", "strand": "forward"}
    snakemake(index=index, queries=queries, min_length=30, **options)
    expected = mumph("-x", index, "-l", 30, *(f"--{k}={v}" for k, v in options.items()), *files)
    assert (tmp_path / "run/results/anchors.paf").read_text() == expected != ""


def test_map_takes_the_place_of_the_filter(snakemake, mumph, tmp_path):
    sheet, queries, files = cases.strain_sheets(tmp_path, "AE", "HB")
    env, notes = cases.recording(tmp_path)
    config = {"samples": sheet, "queries": queries, "command": "map", "max_mem_mb": 500}
    snakemake(per_genome=True, keep="all", plots=True, index_min_length=20, env=env, **config)
    results = tmp_path / "run/results"
    index = results / "index/reference.mumph"
    expected = mumph("map", "-x", index, "--per-genome", "--keep", "all", *files)
    assert (results / "alignments.paf").read_text() == expected != ""
    assert (results / "plots/B.svg").exists()
    assert "--max-memory 450000000 --min-length 20 " in notes.read_text()

    snakemake(format="chain", **config)
    expected = mumph("map", "-x", index, "-f", "chain", files[0])
    assert (results / "alignments/H.chain").read_text() == expected


def test_diff_takes_the_place_of_the_filter(snakemake, mumph, tmp_path):
    sheet, queries, files = cases.strain_sheets(tmp_path, "A", "HB")
    mask = cases.write_mask(tmp_path)
    config = {"samples": sheet, "queries": queries, "command": "diff", "mask": mask}
    snakemake(**config)
    cases.assert_compared(tmp_path / "run/results", mumph, files, mask)

    # A sheet that is saved again with one more row costs only that row's job.
    with open(queries, "a") as file:
        file.write(f"C,{STRAINS / 'C.fa.gz'}\n")
    jobs = finished(snakemake(**config))
    assert jobs == ["read_sheet", "diff", "concatenate", "all"]

    config = {"samples": queries, "queries": queries, "command": "diff"}
    assert "compares with one genome" in snakemake(status=1, **config)
    assert "does not take 'mode'" in snakemake(status=1, mode="mem", **config)


def test_a_run_adds_to_the_node_of_an_earlier_one(snakemake, mumph, tmp_path):
    def align(sheet, **settings):
        jobs = finished(snakemake(samples=sheet, **settings))
        assert (jobs == ["read_sheet", "export", "all"]) == ("node" in settings)
        return tmp_path / "run/results"

    cases.assert_continued(align, mumph, tmp_path)


def test_unnamed_inputs_are_used_in_order_or_their_names_are_asked_for(
    snakemake, mumph, repository, tmp_path
):
    files = [str(STRAINS / f"{name}.fa.gz") for name in "BA"]
    outputs = {"index": "idx", "dist": "d.tsv", "align": "a.maf", "filter": "anchors.tsv"}
    (file := tmp_path / "Snakefile").write_text(
        "".join(
            f"rule {step}:\n    input: {files}\n    output: {output!r}\n"
            f"    wrapper: 'file:{repository}/snakemake/bio/mumph/{step}'\n"
            for step, output in outputs.items()
        )
    )
    printed = snakemake("--keep-going", *outputs.values(), file=file, status=1)
    assert "name the rule's inputs index and query" in printed
    assert mumph("info", tmp_path / "run/idx", "--genomes") == "B\nA\n"
    for step in ("dist", "align"):
        assert (tmp_path / "run" / outputs[step]).read_text() == mumph(step, *files)


def test_faults_are_named_before_any_other_job(snakemake, tmp_path):
    for sheet, faults in cases.faulty_sheets(tmp_path):
        printed = snakemake(status=1, samples=STRAINS / "samples.csv", queries=sheet)
        assert [fault for fault in faults if fault not in printed] == []

    sheet = STRAINS / "samples.csv"
    printed = snakemake(status=1, samples=sheet, queries=sheet, indexes=2, format="paf")
    for fault in ("needs 'per_genome'", "needs format=tsv"):
        assert fault in printed
    assert "'min_lenght' was unexpected" in snakemake(status=1, samples=sheet, min_lenght=5)
    assert [path.name for path in (tmp_path / "run/results").iterdir()] == ["sheets"]


def test_every_wrapper_runs_in_another_workflow(snakemake, mumph, repository, tmp_path):
    wrappers = [path.parent for path in (repository / "snakemake").rglob("wrapper.py")]
    # Each test includes those that make its inputs. Here all run together, each rule once.
    rules = "".join((wrapper / "test/Snakefile").read_text() for wrapper in wrappers)
    (file := tmp_path / "Snakefile").write_text(re.sub(r"(?m)^include: .*", "", rules))
    folder = tmp_path / "run"
    folder.mkdir()
    (folder / "genomes").symlink_to(STRAINS)
    targets = ["alignment.maf", "exported.maf", "plan.json", "plot.svg", "anchors.tsv"]
    targets += ["H.paf", "H.vcf", "multi.tsv", "child.vcf", "found.tsv", "abundance.tsv"]
    printed = snakemake(f"--wrapper-prefix=file://{repository}/snakemake/", *targets, file=file)

    steps = {path.relative_to(repository / "snakemake/bio").as_posix() for path in wrappers}
    assert set(finished(printed)) >= {step.replace("/", "_") for step in steps}
    assert all((path / "meta.yaml").is_file() for path in wrappers)
    genomes = [STRAINS / f"{name}.fa.gz" for name in "ABCD"]
    cases.assert_aligned(folder, mumph, *genomes)
    (tree := tmp_path / "given.nwk").write_text("(((A,B),C),D);\n")
    mumph("align", *genomes, "--tree", tree, "-o", tmp_path / "given.maf")
    assert (folder / "exported.maf").read_text() == (tmp_path / "given.maf").read_text()
    assert len(json.loads((folder / "plan.json").read_text())["jobs"]) > 1
    assert "<svg" in (folder / "plot.svg").read_text()
    assert (folder / "multi.tsv").read_text() == mumph("multi", *genomes)
    pair = genomes[0], STRAINS / "H.fa.gz"
    assert (folder / "H.paf").read_text() == mumph("map", "-x", *pair)
    assert (folder / "H.tsv").read_text() == mumph("diff", *pair).replace("\tH\t", "\tstrain H\t")
    diploid = mumph("diff", *genomes[:2], pair[1], "--diploid=child", "-f", "vcf")
    assert (folder / "child.vcf").read_text() == diploid
    assert (folder / "found.fa").read_text().split("\n", 1)[1].replace(
        "\n", ""
    ) == cases.sequence_of("A")[100:700]
    assert (folder / "abundance.tsv").read_text() == mumph(
        "abundance", "-x", genomes[0], genomes[0]
    )
    mumph("index", *genomes[:2], "-o", tmp_path / "one")
    expected = mumph("-x", tmp_path / "one", "--per-genome", "-l", 25, STRAINS / "H.fa.gz")
    assert (folder / "anchors.tsv").read_text() == expected


def test_the_report_holds_the_picture(snakemake, mumph, tmp_path):
    sheet = STRAINS / "samples.csv"
    jobs = finished(snakemake(samples=sheet))
    assert jobs.count("join") == 1 and "merge" not in jobs
    cases.assert_aligned(tmp_path / "run/results", mumph, *sorted(STRAINS.glob("*.fa.gz")))
    snakemake("--report", tmp_path / "report.zip", samples=sheet)
    with zipfile.ZipFile(tmp_path / "report.zip") as report:
        assert any(name.endswith("/alignment.svg") for name in report.namelist())
