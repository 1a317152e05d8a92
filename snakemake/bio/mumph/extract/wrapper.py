"""Write genomes or regions of an index as FASTA."""

import os
import shlex
import sys
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

if not snakemake.input.get("index"):
    sys.exit("mumph: name the rule's input index")

# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
index = snakemake.input["index"]  # As an attribute, `index` would be the list's method.
bed = [f"--bed={path}" for path in [snakemake.input.get("bed")] if path]
regions = snakemake.params.get("regions", [])
[output] = snakemake.output
destination = f"--{'directory' if snakemake.output.get('directory') else 'output'}={output}"

shell(
    "mumph extract -t {snakemake.threads} {extra} {bed:q} {destination:q}"
    " -- {index:q} {regions:q} {log}"
)
