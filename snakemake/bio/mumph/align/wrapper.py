"""Align genomes in one job."""

import csv
import os
import shlex
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]


def listed(name: str) -> list[str]:
    paths = snakemake.input.get(name, [])
    return [paths] if isinstance(paths, str) else list(paths)


# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
options = {
    key: key.replace("_", "-")
    for key in ("summary", "picture", "report", "snps", "snp_distances", "constant_sites")
}
options |= {"clusters": "clusters", "core_fasta": "core", "full_fasta": "full"}
named = {option: snakemake.output.get(key) for key, option in options.items()}
outputs = [f"--{option}={path}" for option, path in named.items() if path]
outputs += [f"--output={path}" for path in snakemake.output if path not in named.values()]
tree = ["--tree", snakemake.input.tree] if snakemake.input.get("tree") else []
others = [path for path in snakemake.input if path not in tree]
genomes = [Path(path).absolute() for path in listed("genomes") or others]
names = snakemake.params.get("names")

with NamedTemporaryFile("w", encoding="utf-8") as sheet:
    if names:
        csv.writer(sheet).writerows([("sample", "fasta"), *zip(names, genomes, strict=True)])
    else:
        sheet.writelines(f"{path}\n" for path in genomes)
    sheet.flush()
    source = ["--samples" if names else "--list", sheet.name]
    shell("mumph align -t {snakemake.threads} {extra} {tree:q} {source:q} {outputs:q} {log}")
