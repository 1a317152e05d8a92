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
options = {snakemake.output.get(name): name for name in ("rearrangements", "callable")}
arguments = [f"--{options.get(path, 'output')}={path}" for path in snakemake.output]
arguments += [f"--mask={path}" for path in [snakemake.input.get("mask")] if path]
query = snakemake.input.query
queries = [Path(path) for path in ([query] if isinstance(query, str) else query)]
name = snakemake.params.get("name")

with TemporaryDirectory() as folder:
    if len(queries) > 1:
        if not name:
            sys.exit("mumph: two haplotypes need the name of their sample in params.name")
        arguments.append(f"--diploid={name}")
    elif name:
        # mumph names a genome after its file.
        link = Path(folder, f"{name}.fa".replace("/", "_"))
        link.symlink_to(queries[0].absolute())
        queries = [link]
    shell(
        "mumph diff -t {snakemake.threads} {extra} {arguments:q} -- {index:q} {queries:q}"
        " > /dev/null {log}"
    )
