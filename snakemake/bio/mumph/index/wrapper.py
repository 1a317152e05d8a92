"""Index genomes, for any number of later queries."""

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
genomes = [Path(path).absolute() for path in listed("genomes") or snakemake.input]
names = snakemake.params.get("names")
# A tenth of the job's memory is left for all else.
megabytes = "--max-memory" not in extra and snakemake.resources.get("mem_mb")
bound = f"--max-memory {megabytes * 900_000}" if isinstance(megabytes, int) and megabytes else ""

with NamedTemporaryFile("w", encoding="utf-8") as sheet:
    if names:
        csv.writer(sheet).writerows([("sample", "fasta"), *zip(names, genomes, strict=True)])
    else:
        sheet.writelines(f"{path}\n" for path in genomes)
    sheet.flush()
    source = ["--samples" if names else "--list", sheet.name]
    shell(
        "mumph index -t {snakemake.threads} {bound} {extra} {source:q}"
        " -o {snakemake.output[0]:q} {log}"
    )
