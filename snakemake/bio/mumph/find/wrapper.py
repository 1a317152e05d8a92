"""Say which genomes have each sequence."""

import os
import shlex
import sys
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

if not {"index", "query"} <= snakemake.input.keys():
    sys.exit("mumph: name the rule's inputs index and query")

# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
index = snakemake.input["index"]  # As an attribute, `index` would be the list's method.
options = {snakemake.output.get(name): name for name in ("matrix", "sequences")}
outputs = [f"--{options.get(path, 'output')}={path}" for path in snakemake.output]

shell(
    "mumph find -x {index:q} -t {snakemake.threads} {extra} {outputs:q}"
    " -- {snakemake.input.query:q} > /dev/null {log}"
)
