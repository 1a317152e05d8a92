"""The Nextflow pipeline and modules, run by Nextflow. It starts slowly, so each run proves much."""

import csv
import json
import os
import re

import pipeline_cases as cases
import pytest
from pipeline_cases import STRAINS

TRACE = """
trace { enabled = true; overwrite = true; raw = true; file = 'trace.tsv' }
trace.fields = 'name,status,attempt,memory,workdir'
"""


@pytest.fixture
def nextflow(run, repository, tmp_path):
    """Runs a script in tmp_path. The result's `tasks` are the rows of the trace."""
    (tmp_path / "trace.config").write_text(TRACE)

    def nextflow(*arguments, script=repository / "nextflow/main.nf", env=os.environ, status=0):
        trace = tmp_path / "trace.tsv"
        trace.unlink(missing_ok=True)
        command = ["run", script, "-ansi-log", "false", "-c", "trace.config", *arguments]
        env = env | {"NXF_HOME": str(tmp_path / "home"), "JAVA_TOOL_OPTIONS": "-XX:+UseSerialGC"}
        with open(tmp_path / "output.txt", "w") as output:
            options = {"capture_output": False, "stdout": output, "stderr": output}
            try:
                done = run("nextflow", *command, cwd=tmp_path, env=env, status=status, **options)
            finally:
                print(text := (tmp_path / "output.txt").read_text())
        done.stdout = text
        lines = trace.read_text().splitlines() if trace.exists() else []
        done.tasks = list(csv.DictReader(lines, delimiter="\t"))
        return done

    return nextflow


def tasks(done, step, status="COMPLETED"):
    return [task for task in done.tasks if step in task["name"] and task["status"] == status]


def test_the_strict_parser_accepts_everything(run, repository):
    assert " 0 with errors" in run("nextflow-lint", repository / "nextflow").stdout


def test_awkward_input_aligns_through_failures_and_resumes(nextflow, mumph, tmp_path):
    sheet, results = cases.awkward_sheet(tmp_path), tmp_path / "my results"
    arguments = ["--input", sheet, "--outdir", results, "-resume"]
    arguments += ["--dist_parts", 3, "--min_job_size", 0, "--threads", 1]

    done = nextflow(*arguments, "--retries", 1, env=cases.failing_in_a_pipe(tmp_path), status=1)
    [killed], [retried] = tasks(done, "part2", "FAILED"), tasks(done, "part2")
    assert int(retried["memory"]) == 2 * int(killed["memory"])
    assert tasks(done, "NODE_PAIR", "FAILED") and not tasks(done, "NODE_PAIR")

    done = nextflow(
        *arguments, "--retries", 0, env=cases.killed_while_exporting(tmp_path), status=1
    )
    assert len(tasks(done, "MUMPH_DIST", "CACHED")) == 3
    assert len(tasks(done, "NODE_PAIR")) >= 3 and tasks(done, "NODE_EXPORT", "FAILED")
    assert not (results / "alignment.maf").exists()

    done = nextflow(*arguments)
    assert tasks(done, "") == tasks(done, "NODE_EXPORT") != []
    cases.assert_aligned(results, mumph, "--samples", sheet)
    assert (results / "versions.yml").read_text() == mumph("--version").replace(" ", ": ")
    assert not list(tmp_path.rglob("expanded"))

    assert {task["status"] for task in nextflow(*arguments).tasks} == {"CACHED"}


def test_a_ladder_is_a_few_jobs(nextflow, mumph, tmp_path):
    sheet, tree = cases.ladder(tmp_path)
    done = nextflow("--input", sheet, "--tree", tree, "--min_job_size", 0)
    cases.assert_aligned(tmp_path / "results", mumph, "--samples", sheet, tree=tree)
    assert tasks(done, "NODE_JOIN") and len(done.tasks) < 10


def test_many_genomes_are_sketched(nextflow, mumph, tmp_path):
    sheet, _ = cases.ladder(tmp_path)
    nextflow("--input", sheet)
    cases.assert_sketched(tmp_path / "results", mumph, sheet)


def test_split_indexes_give_the_anchors_of_one(nextflow, mumph, tmp_path):
    sheet = cases.awkward_sheet(tmp_path)
    queries, files = cases.query_sheet(sheet)
    done = nextflow(
        "--input", sheet, "--queries", queries, "--per_genome", "--indexes", 3, "--plots"
    )
    mumph("index", "--samples", sheet, "-o", tmp_path / "one")
    results = tmp_path / "results"
    search = ["-x", tmp_path / "one", "--per-genome"]
    assert (results / "anchors.tsv").read_text() == mumph(*search, *files)
    assert (results / "anchors/z.1.tsv").read_text() == mumph(*search, files[1])
    assert len(tasks(done, "MUMPH_INDEX")) == len(list(results.glob("plots/*.svg"))) == 3


def test_a_given_index_and_the_filter_options(nextflow, mumph, tmp_path):
    index, files = tmp_path / "my index", [STRAINS / "H.fa.gz", STRAINS / "A.fa.gz"]
    mumph("index", STRAINS / "A.fa.gz", STRAINS / "E.fa.gz", "-o", index)
    queries = cases.write_sheet(tmp_path / "queries.csv", zip("HA", files, strict=True))
    options = ["--format", "paf", "--mode", "maxmatch", "--strand", "forward"]
    nextflow("--index", index, "--queries", queries, "--min_length", 30, *options)
    expected = mumph("-x", index, "-l", 30, *options, *files)
    assert (tmp_path / "results/anchors.paf").read_text() == expected != ""
    assert (tmp_path / "results/anchors/H.paf").exists()


def test_map_takes_the_place_of_the_filter(nextflow, mumph, tmp_path):
    sheet, queries, files = cases.strain_sheets(tmp_path, "AE", "HB")
    env, notes = cases.recording(tmp_path)
    arguments = ["--command", "map", "--per_genome", "--keep", "all", "--plots"]
    arguments += ["--index_min_length", 20]
    done = nextflow("--input", sheet, "--queries", queries, *arguments, env=env)
    results = tmp_path / "results"
    index = results / "index/reference.mumph"
    expected = mumph("map", "-x", index, "--per-genome", "--keep", "all", *files)
    assert (results / "alignments.paf").read_text() == expected != ""
    assert (results / "alignments/H.paf").exists() and (results / "plots/B.svg").exists()
    [job] = tasks(done, "MUMPH_INDEX")
    assert f"--max-memory {int(job['memory']) * 9 // 10} --min-length 20 " in notes.read_text()


def test_diff_takes_the_place_of_the_filter(nextflow, mumph, tmp_path):
    sheet, queries, files = cases.strain_sheets(tmp_path, "A", "HB")
    mask = cases.write_mask(tmp_path)
    nextflow("--input", sheet, "--queries", queries, "--command", "diff", "--mask", mask)
    cases.assert_compared(tmp_path / "results", mumph, files, mask)


def test_a_run_adds_to_the_node_of_an_earlier_one(nextflow, mumph, tmp_path):
    def align(sheet, **settings):
        options = [word for key, value in settings.items() for word in (f"--{key}", value)]
        done = nextflow("--input", sheet, "--outdir", sheet.stem, *options)
        assert (len(done.tasks) == 2) == ("node" in settings)
        return tmp_path / sheet.stem

    cases.assert_continued(align, mumph, tmp_path)


def test_only_the_local_executor_caps_a_job(nextflow, tmp_path):
    """The scheduler is a stand-in that keeps the script of the first job, and refuses it."""
    (tmp_path / "bin").mkdir()
    for name, script in (("qsub", f"cp .command.run {tmp_path}/submitted; exit 1"), ("qstat", "")):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    config = "process { withName: MUMPH_INDEX { memory = 4.TB; penv = 'smp' } }\n"
    config += "process { withName: READ_SHEET { executor = 'local' } }\n"
    (tmp_path / "large.config").write_text(config)
    sheet, queries, _ = cases.strain_sheets(tmp_path, "A", "B")
    arguments = ["-c", "large.config", "--input", sheet, "--queries", queries, "--threads", 4096]
    [job] = tasks(nextflow(*arguments), "MUMPH_INDEX")
    assert int(job["memory"]) <= os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")

    env = os.environ | {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}
    nextflow(*arguments, "--retries", 0, "-process.executor", "sge", env=env, status=1)
    submitted = (tmp_path / "submitted").read_text()
    assert "-pe smp 4096" in submitted and f"mem_free={4 << 20}M" in submitted


def test_a_faulty_sheet_is_named_before_any_other_job(nextflow, tmp_path):
    for sheet, faults in cases.faulty_sheets(tmp_path):
        done = nextflow("--input", STRAINS / "samples.csv", "--queries", sheet, status=1)
        assert [fault for fault in faults if fault not in done.stdout] == []
        assert {task["name"].split()[0] for task in done.tasks} <= {"READ_SHEET"}


def test_a_split_that_would_change_the_result_is_refused(nextflow):
    sheet = STRAINS / "samples.csv"
    options = ["--indexes", 2, "--format", "paf", "--keep", "all"]
    done = nextflow("-profile", "test,podman", "--queries", sheet, *options, status=1)
    for fault in (
        "needs --per_genome",
        "needs --format tsv",
        "needs --container",
        "not take --keep",
    ):
        assert fault in done.stdout


def test_help_lists_every_parameter(nextflow, repository):
    config = (repository / "nextflow/nextflow.config").read_text()
    defaults = dict(re.findall(r"(\w+) = '?(\w+)", config.split("params {")[1].split("}")[0]))
    schema = json.loads((repository / "nextflow/nextflow_schema.json").read_text())
    assert defaults == {
        name: str(rule.get("default", "false" if rule["type"] == "boolean" else "null"))
        for group in schema["$defs"].values()
        for name, rule in group["properties"].items()
    }
    assert set(re.findall(r"^  --(\w+)", nextflow("--help").stdout, re.M)) == set(defaults)


@pytest.mark.parametrize("stub", [False, True])
def test_every_module_runs_in_another_pipeline(nextflow, mumph, repository, tmp_path, stub):
    fixture, script = repository / "tests/extra/nextflow", tmp_path / "main.nf"
    script.write_text((fixture / "modules.nf").read_text().replace("../../..", str(repository)))
    (tree := tmp_path / "given.nwk").write_text("(((A,B),C),D);\n")
    (tmp_path / "repeated.fa").write_text(">chromosome\nA\n>plasmid\nA\n>chromosome\nA\n")
    arguments = ["--genomes", STRAINS, "--tree", tree, "--repeated", tmp_path / "repeated.fa"]
    arguments += ["-c", fixture / "modules.config", *["-stub"] * stub]
    done = nextflow(*arguments, script=script)

    modules = repository / "nextflow/modules/mumph"
    ran = {task["name"].split()[0] for task in tasks(done, "MUMPH_")}
    assert ran == {meta.read_text().split()[1].upper() for meta in modules.rglob("meta.yml")}
    assert len(ran) == len(list(modules.rglob("main.nf")))
    assert f"MUMPH_INDEX {mumph('--version')}" in done.stdout
    results = tmp_path / "results"
    if stub:
        assert (results / "alignment.maf").read_text() == ""
        return

    genomes = [STRAINS / f"{name}.fa.gz" for name in "ABCD"]
    (results / "tree.nwk").write_text(tree.read_text())
    written = [
        "snps/alignment.fa",
        "snps/alignment.tsv",
        "alignment.html",
        "clusters/alignment.tsv",
    ]
    for name, published in zip(written, cases.SNP_FILES.values(), strict=True):
        (results / name).rename(results / published)
    cases.assert_aligned(results, mumph, *genomes, tree=tree)
    assert (results / "it's $(whole).maf").read_text() == (results / "alignment.maf").read_text()
    assert (results / "distances.tsv").read_text() == mumph("dist", *genomes)
    assert (results / "multi.tsv").read_text() == mumph("multi", *genomes)
    assert (results / "mapped.paf").read_text() == mumph("map", "-x", *genomes[:2])
    assert (results / "D.tsv").read_text() == mumph("diff", genomes[0], genomes[3])
    diploid = mumph("diff", genomes[0], genomes[1], genomes[3], "--diploid=child", "-f", "vcf")
    assert (results / "child.vcf").read_text() == diploid
    assert (results / "region.fa").read_text() == mumph("extract", genomes[0], "chromosome:101-700")
    assert (results / "found.tsv").read_text() == mumph(
        "find", "-x", genomes[1], results / "region.fa"
    )
    assert (results / "sample.tsv").read_text() == mumph("abundance", "-x", *genomes[:2])
    mumph("index", *genomes[:2], "-o", tmp_path / "one")
    expected = mumph("-x", tmp_path / "one", "--per-genome", genomes[2])
    assert (results / "gathered.tsv").read_text() == expected
    [refused] = tasks(done, "GATHER_REPEATED", "FAILED")
    with open(f"{refused['workdir']}/.command.err") as errors:
        assert "the record name chromosome is repeated" in errors.read()
