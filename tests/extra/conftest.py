"""Fixtures for the checks that need real genomes or other programs.

They test the `mumph` on the PATH. What is missing skips a test, but fails it under CI.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing", pytrace=False)
    pytest.skip(f"{what} is missing")


def folder(path):
    if not path.is_dir():
        missing(path)
    return path


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def data():
    """The public test data: $MUMPH_DATA, or shared/data beside the checkout."""
    return folder(Path(os.environ.get("MUMPH_DATA", REPOSITORY.parent / "shared/data")).resolve())


@pytest.fixture(scope="session")
def ragout():
    """Bacterial genomes from Debian's ragout-examples, as SPECIES/references/STRAIN.fasta.gz."""
    return folder(Path("/usr/share/doc/ragout/examples"))


@pytest.fixture(scope="session")
def require():
    """require(name) is the path of a program on the PATH."""
    return lambda name: shutil.which(name) or missing(name)


@pytest.fixture(scope="session")
def run(require):
    """run(program, *arguments, status=0, **options) checks the exit status; output is text."""

    def run(program, *arguments, status=0, **options):
        command = [require(str(program)), *map(str, arguments)]
        defaults = {"capture_output": True, "text": True, "timeout": 600}
        if "input" not in options:
            defaults["stdin"] = subprocess.DEVNULL
        done = subprocess.run(command, **defaults | options)
        assert done.returncode == status, f"{command} gave {done.returncode}:\n{done.stderr}"
        return done

    return run


@pytest.fixture(scope="session")
def mumph(run):
    """mumph(*arguments, **options) is the standard output of a run that must succeed."""
    return lambda *arguments, **options: run("mumph", *arguments, **options).stdout
