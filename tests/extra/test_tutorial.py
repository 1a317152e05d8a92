"""docs/tutorial.md: its commands run, and print and draw what the page shows.

With MUMPH_UPDATE_TUTORIAL=1, the test first writes this run's output and pictures into docs.
"""

import gzip
import os
import re
import shutil

import pytest
from Bio import SeqIO
from playwright.sync_api import sync_playwright

LISTING = re.compile(r"(?<=```console\n).*?(?=```\n)", re.DOTALL)
STEP = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
NUMBER = re.compile(r"\b\d+(?:\.\d+)?\b")
PICTURES = ["dots.png", "synteny.png", "tree.png", "report.png"]


def steps(page):
    """Each command of the page, with the output that it shows."""
    return [step for listing in LISTING.findall(page) for step in STEP.findall(listing)]


def with_outputs(page, outputs):
    pending = iter(outputs)
    return LISTING.sub(lambda old: STEP.sub(lambda s: f"$ {s[1]}\n{next(pending)}", old[0]), page)


def photograph_report(chromium, folder):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto((folder / "report.html").as_uri())
        figure = page.locator("figure").first.bounding_box()
        top = {"x": 0, "y": 0, "width": 1280, "height": figure["y"] + figure["height"]}
        page.screenshot(path=folder / "report.png", full_page=True, clip=top)


def test_the_tutorial(run, require, repository, ragout, tmp_path):
    path = repository / "docs/tutorial.md"
    require("mumph"), require("fasttree")
    commands = [command for command, _ in steps(path.read_text())]
    script = "".join(f"{command}\nprintf '\\0'\n" for command in commands)
    done = run("bash", "-eu", "-c", script, cwd=tmp_path, env=os.environ | {"LC_ALL": "C"})
    outputs = done.stdout.split("\0")[:-1]
    assert done.stderr == ""
    if os.environ.get("MUMPH_UPDATE_TUTORIAL"):
        path.write_text(with_outputs(path.read_text(), outputs))
        photograph_report(require("chromium"), tmp_path)
        for name in PICTURES:
            shutil.copy(tmp_path / name, repository / "docs/tutorial")

    # A better aligner may move a count a little without making the page wrong.
    for (command, shown), output in zip(steps(path.read_text()), outputs, strict=True):
        assert NUMBER.sub("#", output) == NUMBER.sub("#", shown), command
        for found, told in zip(NUMBER.findall(output), NUMBER.findall(shown), strict=True):
            slack = {"abs": 0.002} if "." in told else {"rel": 0.03, "abs": 5}
            assert float(found) == pytest.approx(float(told), **slack), command
    for name in ["dots.png", "synteny.png", "tree.png", "likelihood.png"]:
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")

    # What the page says of the draft and of the report.
    header, *rows = (
        line.split("\t") for line in (tmp_path / "distances.tsv").read_text().splitlines()
    )
    draft = next(row for row in rows if row[0] == "draft")
    _, nearest, second, *_ = sorted(zip(map(int, draft[1:]), header[1:], strict=True))
    assert nearest[1] == "USA300_FPR3757" and 5 * nearest[0] < second[0]
    assert "Warning:" not in (tmp_path / "report.html").read_text()

    # What it says of the outbreak.
    _, *rows = (line.split("\t") for line in (tmp_path / "clusters.tsv").read_text().splitlines())
    cluster = {name: number for name, number, _, _ in rows}
    assert cluster["draft"] == cluster["USA300_FPR3757"] != cluster["RN4220"] == cluster["NCTC8325"]
    assert len(set(cluster.values())) == 4
    assert not any("failed" in nearest for _, _, nearest, _ in rows)
    with gzip.open(tmp_path / "new/RN4220.fasta.gz", "rt") as file:
        contigs = {record.id: record.seq.upper() for record in SeqIO.parse(file, "fasta")}
    lines = (tmp_path / "snps.vcf").read_text().splitlines()
    sites = [line.split("\t") for line in lines if not line.startswith("#")]
    assert len(sites) > 500 and len({site[0] for site in sites}) > 50
    assert all(contigs[site[0]][int(site[1]) - 1] == site[3] for site in sites)
