"""Each way to install gives a binary that works outside the checkout."""

import os
import shutil
import tomllib
from pathlib import Path

import pytest
from mummer_matches import from_mummer, from_tsv, read_fasta, write_fasta


@pytest.fixture(scope="module")
def target(repository):
    """The checkout's build folder, whose compiled dependencies the installs reuse."""
    return Path(os.environ.get("CARGO_TARGET_DIR", repository / "target")).resolve()


@pytest.fixture
def install(run, target, tmp_path):
    def install(*source):
        options = ["--debug", "--locked", "--target-dir", target, "--root", tmp_path / "root"]
        # Each install compiles mumph itself again, which is quickest unoptimised.
        options += ["--config", "profile.dev.package.mumph.opt-level=0"]
        run("cargo", "install", *options, *source, cwd=tmp_path)
        assert [path.name for path in (tmp_path / "root/bin").iterdir()] == ["mumph"]
        return tmp_path / "root/bin/mumph"

    return install


@pytest.fixture
def assert_works(run, repository, tmp_path):
    def assert_works(binary):
        for name in ("reference", "query"):
            packed = Path(shutil.copy(repository / f"tests/data/{name}.fa.gz", tmp_path))
            write_fasta(tmp_path / f"{name}.fa", read_fasta(packed))
        outside = {"cwd": tmp_path, "env": {}}
        run(binary, "index", "reference.fa.gz", "-o", "index", **outside)
        found = from_tsv(run(binary, "-x", "index", "query.fa.gz", **outside).stdout)
        options = ["-mum", "-n", "-b", "-c", "-F", "reference.fa", "query.fa"]
        assert found == from_mummer(run("mummer", *options, cwd=tmp_path).stdout)
        assert {match.strand for match in found} == {"+", "-"}

    return assert_works


def test_from_the_checkout(install, assert_works, repository):
    assert_works(install("--path", repository))


def test_from_git(install, assert_works, run, repository):
    commit = run("git", "rev-parse", "HEAD", cwd=repository).stdout.strip()
    assert_works(install("--git", repository.as_uri(), "--rev", commit))


def test_from_the_packaged_crate(install, assert_works, run, repository, target, tmp_path):
    options = ["--locked", "--allow-dirty", "--no-verify", "--target-dir", target]
    run("cargo", "package", *options, cwd=repository)
    version = tomllib.loads((repository / "Cargo.toml").read_text())["package"]["version"]
    # --touch, or the crate's old dates let cargo take the checkout's build for this one's.
    run("tar", "-xzf", target / f"package/mumph-{version}.crate", "--touch", cwd=tmp_path)
    source = tmp_path / f"mumph-{version}"
    binary = install("--path", source)
    shutil.rmtree(source)
    assert_works(binary)


def test_a_package_gets_completions_pages_links_and_every_notice(
    run, require, repository, tmp_path
):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/mumph").symlink_to(require("mumph"))
    run(repository / "containers/install-extras", tmp_path)
    share = tmp_path / "share"
    run("bash", "-n", share / "bash-completion/completions/mumph")
    for command in ("index", "delta-filter"):
        assert ".SH SYNOPSIS" in (share / f"man/man1/mumph-{command}.1").read_text()
    links, data = tmp_path / "libexec/mumph", repository / "tests/data"
    run(links / "nucmer", data / "reference.fa.gz", data / "query.fa.gz", cwd=tmp_path)
    for name in ("show-coords", "show-snps"):
        shown = run(links / name, "out.delta", cwd=tmp_path).stdout
        assert shown == run("mumph", name, "out.delta", cwd=tmp_path).stdout != ""
    notices = (share / "doc/mumph/THIRD-PARTY.txt").read_text()
    for crate in tomllib.loads((repository / "Cargo.toml").read_text())["dependencies"]:
        assert f"\n======== {crate} v" in notices
    assert "SIL OPEN FONT LICENSE" in notices and "-------- libsais/LICENSE\n" in notices
