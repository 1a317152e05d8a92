#!/usr/bin/env python3
"""Measures mumph against its peers, and writes WORK/report.md and the chart of docs/benchmarks.md.

Each job is one case on one set. Its result stays in the work folder, and the tables are made from
all the results there, so a job that is run again replaces only its own figures.
"""

import argparse
import shutil
import sys
import time
from pathlib import Path

from harness import chart, options, report
from harness.bench import Bench
from harness.cases import CASES
from harness.process import Failure
from harness.programs import build
from harness.results import Result, load_results


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:11} {' '.join(case.sets)}" for name, case in CASES.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"cases and their sets:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("tier", choices=["quick", "full", "report"], help="report only writes the tables again")
    add("--cases", nargs="+", choices=CASES, metavar="CASE", help="only these cases of the tier")
    sets = sorted({name for case in CASES.values() for name in case.sets})
    add("--sets", nargs="+", choices=sets, metavar="SET", help="only these sets of the tier")
    add("--baseline", type=Path, help="an earlier mumph, whose queries set the pace")
    options.add_common(parser, "target/bench")
    return parser.parse_args()


def run_jobs(arguments: argparse.Namespace) -> bool:
    """Whether every chosen job ran and passed its checks."""
    jobs = [
        (name, chosen)
        for name, case in CASES.items()
        if name in (arguments.cases or CASES)
        for chosen in (case.quick if arguments.tier == "quick" else case.sets)
        if chosen in (arguments.sets or case.quick + case.full_only)
    ]
    if not jobs:
        raise Failure(f"the {arguments.tier} tier has no such job: see --help")
    for program, package in [("mummer", "mummer"), ("time", "time"), ("xzcat", "xz-utils")]:
        if not shutil.which(program):
            raise Failure(f"{program} is not on the PATH: install Debian's {package}")
    mumph = arguments.mumph.resolve() if arguments.mumph else build("bin", "mumph")
    bench = Bench(mumph, arguments.work.resolve(), arguments.data.resolve(), arguments.reuse_peers)
    bench.baseline = arguments.baseline and arguments.baseline.resolve()

    sound = True
    for name, chosen in jobs:
        print(f"== {name} on {chosen}", flush=True)
        began = time.monotonic()
        result = Result(name, chosen, bench.setup)
        try:
            CASES[name].measure(bench, result)
        except Failure as failure:
            result.error = str(failure)
        result.save(arguments.work)
        print(*report.job_lines(result), sep="\n")
        print(f"   took {time.monotonic() - began:.0f} s", flush=True)
        sound &= result.sound
    return sound


def main() -> int:
    arguments = parse_arguments()
    try:
        sound = arguments.tier == "report" or run_jobs(arguments)
        results = load_results(arguments.work)
        if not results:
            raise Failure(f"{arguments.work} holds no results")
        (arguments.work / "report.md").write_text(report.page(results))
        arguments.docs.mkdir(parents=True, exist_ok=True)
        if picture := chart.draw(results):
            (arguments.docs / "benchmarks.svg").write_text(picture)
    except (Failure, OSError) as failure:
        print(f"benchmark: {failure}", file=sys.stderr)
        return 1
    print(report.verdict(results))
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
