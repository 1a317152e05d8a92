"""Write a root node's alignment."""

import csv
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


extra = snakemake.params.get("extra", "")
log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
named = {key: snakemake.output.get(key) for key in ("summary", "picture")}
outputs = [f"--{key}={path}" for key, path in named.items() if path]
outputs += [f"--output={path}" for path in snakemake.output if path not in named.values()]
genomes = [Path(path).absolute() for path in listed("genomes")]
rows = zip(snakemake.params.names, genomes, strict=True)

with NamedTemporaryFile("w", encoding="utf-8") as sheet:
    csv.writer(sheet).writerows([("sample", "fasta"), *rows])
    sheet.flush()
    shell(
        "mumph node export -t {snakemake.threads} {extra} {snakemake.input.node:q}"
        " --samples {sheet.name:q} {outputs:q} {log}"
    )
