"""Builds our programs, finds the peers, and describes them and the machine."""

import functools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from .process import Failure, output_of

REPOSITORY = Path(__file__).resolve().parents[2]

MUMMER_3 = "MUMmer 3"
MUMMER_4 = "MUMmer 4"
MUMMERS = {MUMMER_3: "mummer", MUMMER_4: "mummer4"}


@functools.cache
def build(kind: str, name: str) -> Path:
    """A release build of a `bin` or an `example`."""
    command = ["cargo", "build", "--release", f"--{kind}", name]
    command.append("--message-format=json-render-diagnostics")
    done = subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE)
    if done.returncode:
        raise Failure(f"cargo could not build {name}")
    messages = map(json.loads, done.stdout.splitlines())
    return next(Path(m["executable"]) for m in messages if m.get("executable"))


def mummers() -> dict[str, str]:
    return {name: program for name, program in MUMMERS.items() if shutil.which(program)}


def version(*command: str | Path) -> str:
    if not shutil.which(command[0]):
        return "not found"
    try:
        return output_of(command).decode().partition("\n")[0].strip()
    except Failure:
        return "unknown"


def describe(mumph: Path) -> dict[str, str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = len(os.sched_getaffinity(0))
    return {
        "Machine": f"{model[1] if model else os.uname().machine}, {cores} cores, {memory:.0f} GiB",
        "mumph": version(mumph, "--version").removeprefix("mumph "),
        MUMMER_3: version("dpkg-query", "-W", "-f", "${Version}", "mummer"),
        MUMMER_4: version("mummer4", "--version"),
        "ropebwt3": version("ropebwt3", "version"),
        "zcat": version("gzip", "--version"),
    }
