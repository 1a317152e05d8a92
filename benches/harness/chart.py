"""Draws the main comparison as SVG: time and memory on logarithmic axes."""

import math
from collections.abc import Callable, Iterator, Mapping
from html import escape

from .cases import core
from .process import Run, in_turn
from .programs import MUMMER_3, MUMMER_4
from .results import Job, Result
from .units import memory, seconds

TITLES = {
    "hpylori": ("H. pylori", "1.7 Mb"),
    "ecoli": ("E. coli", "4.6 Mb"),
    "chrx": ("Human chrX", "59 Mb"),
    "mhc": ("Human MHC", "12 haplotypes"),
    "sars2": ("SARS-CoV-2", "12,500 genomes"),
}
WHOLE_JOB = "mumph index + query"
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {core.QUERY: "#0072b2", WHOLE_JOB: "#56b4e9", MUMMER_3: "#d55e00", MUMMER_4: "#e69f00"}
WIDTH, LEFT, TOP = 1010, 285, 62
PANEL, PANEL_GAP, LABEL_ROOM = 335, 30, 50
ROW, GROUP_GAP = 17, 14

Row = tuple[float, str, Run]
"""A height, a program and its run."""


def text(x: float, y: float, content: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(content)}</text>'


def panel(
    left: float,
    title: str,
    rows: list[Row],
    value: Callable[[Run], float],
    show: Callable[[float], str],
) -> Iterator[str]:
    values = [value(run) for _, _, run in rows if not run.failure]
    low, high = math.floor(math.log10(min(values))), math.log10(max(values))
    bottom = rows[-1][0] + ROW * 0.7

    def x(quantity: float) -> float:
        return left + (PANEL - LABEL_ROOM) * (math.log10(quantity) - low) / max(high - low, 1)

    yield text(left, TOP - 16, title, 'font-weight="bold"')
    for power in range(low, math.floor(high) + 1):
        at = x(10.0**power)
        number, unit = show(10.0**power).split()
        yield f'<path d="M{at:.1f} {TOP - 8}V{bottom:.1f}" stroke="#e4e4e4"/>'
        yield text(at, bottom + 14, f"{float(number):g} {unit}", 'text-anchor="middle" fill="#666"')
    for y, name, run in rows:
        if run.failure:
            yield text(left + 6, y + 4, "did not finish", 'fill="#666" font-style="italic"')
            continue
        at, colour = x(value(run)), COLOURS[name]
        yield f'<path d="M{left} {y}H{at:.1f}" stroke="{colour}" stroke-width="1.5"/>'
        yield f'<circle cx="{at:.1f}" cy="{y}" r="4.5" fill="{colour}"/>'
        yield text(at + 9, y + 4, show(value(run)))


def draw(results: Mapping[Job, Result]) -> str:
    """The picture, or nothing if the core case has no results."""
    parts: list[str] = []
    rows: list[Row] = []
    y = TOP + 4
    for name, (title, size) in TITLES.items():
        result = results.get(("core", name))
        if not result or result.error:
            continue
        runs = result.runs | {
            WHOLE_JOB: in_turn([result.runs[core.INDEX], result.runs[core.QUERY]])
        }
        parts.append(text(14, y + 4, title, 'font-weight="bold"'))
        parts.append(text(14, y + 4 + ROW, size, 'fill="#666"'))
        for program in filter(runs.__contains__, COLOURS):
            parts.append(text(LEFT - 10, y + 4, program, 'text-anchor="end"'))
            rows.append((y, program, runs[program]))
            y += ROW
        y += GROUP_GAP
    if not rows:
        return ""
    heading = "Finding MUMs of 20 bases or more, on both strands, with one thread"
    parts.append(text(14, 22, heading, 'font-size="15" font-weight="bold"'))
    parts += panel(LEFT, "Wall time (log scale)", rows, lambda run: run.wall, seconds)
    right = LEFT + PANEL + PANEL_GAP
    parts += panel(right, "Peak memory (log scale)", rows, lambda run: run.peak, memory)
    height = y + 6
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#222">',
            f"<title>{heading}</title>",
            '<rect width="100%" height="100%" fill="#fff"/>',
            *parts,
            "</svg>\n",
        ]
    )
