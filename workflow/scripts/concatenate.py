"""Joins the queries' files in the order given. Of TSV's header lines only the first stays."""

import shutil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

with open(snakemake.output[0], "wb") as out:
    for number, path in enumerate(snakemake.input):
        with open(path, "rb") as part:
            if number and snakemake.params.has_header:
                part.readline()
            shutil.copyfileobj(part, out)
