"""Has mumph read a sample sheet. Its faults go to the console as well as to the log."""

import os
import subprocess
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake  # type: ignore[import-untyped]

# --sdm conda takes the user's own environment off the PATH, and mumph may be in that one.
if outer := os.environ.get(f"CONDA_PREFIX_{int(os.environ.get('CONDA_SHLVL', 0)) - 1}"):
    os.environ["PATH"] += f":{outer}/bin"

with open(snakemake.output[0], "wb") as rows, open(snakemake.log[0], "w+b") as log:
    command = ["mumph", "info", "--sheet", snakemake.input[0]]
    status = subprocess.run(command, stdout=rows, stderr=log, check=False).returncode
    log.seek(0)
    sys.stderr.buffer.write(log.read())
sys.exit(status)
