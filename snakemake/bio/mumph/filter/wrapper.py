"""Find the maximal unique matches of a query in an index."""

import shlex
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
index = snakemake.input["index"]  # As an attribute, `index` would be the list's method.

shell(
    "mumph -x {index:q} -t {snakemake.threads} {extra}"
    " -o {snakemake.output[0]:q} -- {snakemake.input.query:q} {log}"
)
