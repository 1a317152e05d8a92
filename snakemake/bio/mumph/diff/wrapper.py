"""Say what differs between two genomes."""

import os
import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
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
table = snakemake.output.get("rearrangements")
outputs = [
    f"--{'rearrangements' if path == table else 'output'}={path}" for path in snakemake.output
]
query = Path(snakemake.input.query)

with TemporaryDirectory() as folder:
    # mumph names a genome after its file.
    if name := snakemake.params.get("name"):
        link = Path(folder, f"{name}.fa".replace("/", "_"))
        link.symlink_to(query.absolute())
        query = link
    shell(
        "mumph diff -t {snakemake.threads} {extra} {outputs:q} -- {index:q} {query:q}"
        " > /dev/null {log}"
    )
