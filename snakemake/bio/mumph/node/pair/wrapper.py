"""Do one whole merge: index the first side, filter the second through it, and merge."""

import os
import shlex
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
threads = snakemake.threads

# The index is as large as the genomes, so it goes beside the output, not into a small /tmp.
with TemporaryDirectory(dir=os.path.dirname(snakemake.output[0]) or ".") as scratch:
    steps: list[str] = []
    nodes: list[str] = []
    sides = snakemake.input.get("sides", snakemake.input)
    for name, side in zip(snakemake.params.names, sides, strict=True):
        node = f"{scratch}/{len(nodes)}.node" if name else side
        if name:
            steps.append(shlex.join(["mumph", "node", "leaf", f"--name={name}", side, "-o", node]))
        nodes.append(node)
    leaves = "".join(f"{step}; " for step in steps)
    first, second = nodes
    index, anchors = f"{scratch}/index", f"{scratch}/anchors.tsv"
    shell(
        "({leaves}"
        " mumph node fasta {first:q} | mumph index -t {threads} - -o {index:q};"
        " mumph node fasta {second:q} | mumph -x {index:q} -t {threads} -o {anchors:q};"
        " mumph node merge -t {threads} {extra} {first:q} {second:q} --anchors {anchors:q}"
        " -o {snakemake.output[0]:q}) {log}"
    )
