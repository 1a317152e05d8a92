"""The options that both benchmark commands have."""

import argparse
import os
from pathlib import Path

from .programs import REPOSITORY


def add_common(parser: argparse.ArgumentParser, work: str) -> None:
    """`work` is the default work folder, in the repository."""
    add = parser.add_argument
    add("--reuse-peers", action="store_true", help="take peers' runs from the work folder")
    add("--mumph", type=Path, help="the binary to measure (default: a fresh release build)")
    add("--work", type=Path, default=REPOSITORY / work, help=f"the work folder (default: {work})")
    add("--docs", type=Path, default=REPOSITORY / "docs", help="where the page goes")
    data = os.environ.get("MUMPH_DATA", REPOSITORY.parent / "shared/data")
    add("--data", type=Path, default=data, help="the public data (default: $MUMPH_DATA)")
