"""The benchmark writes its page and chart, and refuses wrong matches. No speed is judged here."""

import shlex
import sys
from xml.etree import ElementTree


def test_smallest_job(run, require, repository, ragout, tmp_path):
    def benchmark(binary, status):
        options = ["--cases", "core", "--sets", "hpylori", "--reuse-peers", "--mumph", binary]
        folders = ["--work", tmp_path / "work", "--docs", tmp_path]
        run(
            sys.executable,
            repository / "benches/run.py",
            "quick",
            *options,
            *folders,
            status=status,
        )
        return (tmp_path / "work/report.md").read_text()

    page = benchmark(require("mumph"), status=0)
    assert "| 23,945 | same MUMs as MUMmer 3" in page
    assert "FAILED" not in page
    labels = set(ElementTree.parse(tmp_path / "benchmarks.svg").getroot().itertext())
    assert {"H. pylori", "mumph query", "MUMmer 3"} <= labels

    lossy = tmp_path / "lossy"
    lossy.write_text(f'#!/bin/sh\n{shlex.quote(require("mumph"))} "$@" | sed 5000d\n')
    lossy.chmod(0o755)
    assert "FAILED: same MUMs as MUMmer 3" in benchmark(lossy, status=1)
