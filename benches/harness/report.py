"""Turns results into the benchmark's report."""

import re
from collections.abc import Iterable, Iterator, Mapping

from .cases import CASES
from .process import Failure, Run
from .results import Job, Result, Stage, Target
from .units import figure, memory, seconds

Results = Mapping[Job, Result]


def describe_run(run: Run) -> str:
    if run.failure:
        return f"failed after {seconds(run.wall)} ({run.failure})"
    mark = "†" if run.reused else ""
    return f"{seconds(run.wall)}{mark} / {seconds(run.cpu)} / {memory(run.peak)}"


def describe_target(target: Target) -> str:
    measured = figure(target.measured) + target.unit
    if not target.bounded:
        return measured
    sign, bound = ("≤", target.at_most) if target.at_least is None else ("≥", target.at_least)
    return f"{measured} ({sign} {bound:.3g}: {'met' if target.met else '**missed**'})"


def describe_checks(result: Result) -> str:
    checks = [name if ok else f"**FAILED: {name}**" for name, ok in result.checks.items()]
    return "; ".join([f"**FAILED: {result.error}**"] if result.error else checks) or "none"


def describe_stages(stages: Mapping[str, Stage]) -> str:
    total = sum(stage.seconds for stage in stages.values())
    return ", ".join(
        f"{name} {100 * stage.seconds / total:.1f}%{'' if stage.parallel else ' (serial)'}"
        for name, stage in stages.items()
    )


def targets(result: Result, results: Results) -> list[Target]:
    return [] if result.error else list(CASES[result.case].targets(result, results))


def job_lines(result: Result) -> Iterator[str]:
    """A job's figures for the terminal."""
    for name, run in result.runs.items():
        yield f"   {name}: {describe_run(run)}"
    for target in targets(result, {}):
        yield f"   {target.label}: {describe_target(target)}"
    yield f"   checks: {describe_checks(result)}"


def table(corner: str, rows: Mapping[str, Mapping[str, str]]) -> str:
    """A Markdown table with a column for each key that some row has."""

    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"

    widest_first = sorted(rows.values(), key=len, reverse=True)
    columns = list(dict.fromkeys(column for row in widest_first for column in row))
    if not columns:
        return ""
    body = [line([name, *(row.get(c, "") for c in columns)]) for name, row in rows.items() if row]
    return "\n".join([line([corner, *columns]), line(["---"] * (len(columns) + 1)), *body])


def case_section(case: str, results: Results) -> str:
    done = {name: results[case, name] for name in CASES[case].sets if (case, name) in results}
    ratios, runs, facts, stages = {}, {}, {}, {}
    for name, result in done.items():
        ratios[name] = {t.label: describe_target(t) for t in targets(result, results)}
        runs[name] = {label: describe_run(run) for label, run in result.runs.items()}
        facts[name] = {
            label: f"{value:,}" if isinstance(value, int) else figure(value)
            for label, value in result.facts.items()
        } | {"Checks": describe_checks(result)}
        stages[name] = {task: describe_stages(listed) for task, listed in result.stages.items()}
    parts = [table("Set", ratios), table("Wall / CPU / peak", runs), table("Set", facts)]
    parts.append(table("Stages", stages))
    if absent := [name for name in CASES[case].sets if name not in done]:
        parts.append(f"Not measured: {', '.join(absent)}.")
    return "\n\n".join(filter(None, parts))


def verdict(results: Results) -> str:
    jobs = [(case, name) for case in CASES for name in CASES[case].sets]
    done = [results[job] for job in jobs if job in results]
    bounded = [(r, target) for r in done for target in targets(r, results) if target.bounded]
    faults = [f"- {r.case}, {r.set}. {describe_checks(r)}" for r in done if not r.sound]
    misses = [
        f"- {result.case}, {result.set}. {target.label}: {describe_target(target)}"
        for result, target in bounded
        if not target.met
    ]
    headline = (
        f"{len(done)} of {len(jobs)} jobs were run, and {len(faults) or 'none'} failed a check. "
        f"{len(bounded) - len(misses)} of their {len(bounded)} targets are met."
    )
    return "\n".join([headline, "", *faults, *misses]).strip()


def setup_section(results: Results) -> str:
    seen: dict[str, dict[str, None]] = {}
    for result in results.values():
        for name, value in result.setup.items():
            seen.setdefault(name, {})[value] = None
    text = "\n".join(f"- {name}: {'; '.join(values)}" for name, values in seen.items())
    if any(run.reused for result in results.values() for run in result.runs.values()):
        text += "\n\n† marks a peer's figures that come from an earlier run than mumph's."
    return text


def page(results: Results) -> str:
    """Every figure and target, as Markdown."""
    measured = [case for case in CASES if any(job[0] == case for job in results)]
    parts = ["# Benchmark results", verdict(results), "## Setup", setup_section(results)]
    for case in measured:
        parts += [f"## {case}", case_section(case, results)]
    return "\n\n".join(parts) + "\n"


def fill(page: str, texts: dict[str, str]) -> str:
    """Replaces what stands between each `<!-- begin NAME -->` and `<!-- end NAME -->`."""
    for name, text in texts.items():
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        found = re.search(f"{begin}.*?{end}", page, re.DOTALL)
        if not found:
            raise Failure(f"the page lacks the markers {begin} and {end}")
        page = f"{page[: found.start()]}{begin}\n{text}\n\n{end}{page[found.end() :]}"
    return page
