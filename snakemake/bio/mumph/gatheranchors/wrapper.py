"""Interleave one query's --per-genome anchors from several indexes, as one index orders them."""

import os
import shlex
import sys
from contextlib import ExitStack
from tempfile import NamedTemporaryFile
from typing import TYPE_CHECKING

from snakemake.shell import shell  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]


def listed(name: str) -> list[str]:
    paths = snakemake.input.get(name, [])
    return [paths] if isinstance(paths, str) else list(paths)


if not {"query", "parts"} <= snakemake.input.keys():
    sys.exit("mumph: name the rule's inputs query and parts")

# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

log = f"2> {shlex.quote(snakemake.log[0])}" if snakemake.log else ""
query = snakemake.input.query


def fail(cause: str) -> None:
    if snakemake.log:
        with open(snakemake.log[0], "a", errors="backslashreplace") as file:
            print(f"{query}: {cause}", file=file)
    sys.exit(f"{query}: {cause}")


with ExitStack() as stack:
    # MUMmer's format lists every query record, even where nothing can match.
    records = stack.enter_context(NamedTemporaryFile())
    shell(
        "printf '>none\\nA\\n' |"
        " mumph -q -t 1 -x - -f mummer --strand forward -- {query:q} > {records.name:q} {log}"
    )
    parts = [stack.enter_context(open(path, "rb")) for path in listed("parts")]
    out = stack.enter_context(open(snakemake.output[0], "wb"))
    headers = [part.readline() for part in parts]
    out.write(headers[0])
    rows = [part.readline() for part in parts]
    matched: set[bytes] = set()
    for record in records:
        name = record[2:-1]
        if name in matched:
            fail(f"the record name {os.fsdecode(name)} is repeated; rename it, or use one index")
        for i, part in enumerate(parts):
            while rows[i].startswith(name + b"\t"):
                out.write(rows[i])
                matched.add(name)
                rows[i] = part.readline()
    for part, row in zip(parts, rows, strict=True):
        if row:
            fail(f"{part.name} has rows of another query")
