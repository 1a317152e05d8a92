"""Merge two nodes along the anchors between them."""

import os
import shlex
import sys
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

if not {"first", "second", "anchors"} <= snakemake.input.keys():
    sys.exit("mumph: name the rule's inputs first, second and anchors")

# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""

shell(
    "mumph node merge -t {snakemake.threads} {extra}"
    " {snakemake.input.first:q} {snakemake.input.second:q} --anchors {snakemake.input.anchors:q}"
    " -o {snakemake.output[0]:q} {log}"
)
