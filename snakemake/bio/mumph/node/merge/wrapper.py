"""Merge two nodes along the anchors between them."""

import shlex
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""

shell(
    "mumph node merge -t {snakemake.threads} {extra}"
    " {snakemake.input.first:q} {snakemake.input.second:q} --anchors {snakemake.input.anchors:q}"
    " -o {snakemake.output[0]:q} {log}"
)
