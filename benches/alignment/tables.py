"""The benchmark's results, and their tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from harness.process import Run
from harness.units import figure, memory, seconds

from . import sets
from .aligners import MAUVE, MUMPH, PARSNP, was_stopped

MIN_CORE = 0.98
MIN_SPEEDUP = 30
MIN_SNP_SPEEDUP = 15
# For ten times the genomes.
MAX_GROWTH = 15
MAX_GROWN_MEMORY = 6e9
# Adding a few genomes to a node, beside aligning all.
MAX_ADDING = 0.1


@dataclass
class Result:
    """What was measured on one set: by aligner, or on a scale set by step."""

    genomes: int
    runs: dict[str, Run] = field(default_factory=dict)
    scores: dict[str, dict[str, float]] = field(default_factory=dict)


Results = dict[str, Result]


def table(header: str, rows: Iterable[list[str]]) -> str:
    columns = header.split(", ")
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def cost(run: Run) -> list[str]:
    more = "over " if was_stopped(run) else ""
    return [more + seconds(run.cpu), more + memory(run.peak)]


def by_aligner(results: Results, names: Iterable[str], keys: dict[str, str]) -> list[list[str]]:
    """A row for each set and aligner, with the scores `keys` in their formats."""
    rows = []
    for name in (name for name in names if name in results):
        for aligner, run in results[name].runs.items():
            if score := results[name].scores.get(aligner):
                cells = [format(score[key], style) for key, style in keys.items()]
            else:
                cells = ["stopped" if was_stopped(run) else "failed"]
                cells += [""] * (len(keys) - 1)
            rows.append([f"`{name}`" if aligner == MUMPH else "", aligner, *cells, *cost(run)])
    return rows


def judged(text: str, met: bool) -> str:
    return text if met else f"**{text}** (missed)"


def verdict(name: str, result: Result) -> list[str]:
    if MAUVE not in result.runs:
        return [f"`{name}`", "progressiveMauve was not run", "", ""]
    ours, theirs = result.runs[MUMPH], result.runs[MAUVE]
    score, peer = result.scores[MUMPH], result.scores.get(MAUVE)
    speedup, share = theirs.cpu / ours.cpu, ours.peak / theirs.peak
    if peer is None:
        unsure = "" if speedup >= MIN_SPEEDUP else " (not shown)"
        quality = "progressiveMauve did not finish"
        return [f"`{name}`", quality, f"over {figure(speedup)}×{unsure}", f"under {share:.0%}"]
    if "f1" in score:
        quality = judged(f"F1 {score['f1'] - peer['f1']:+.4f}", score["f1"] >= peer["f1"])
    else:
        core, gain = score["core"] / peer["core"], score["identity"] - peer["identity"]
        quality = judged(f"core {core:.1%}, identity {gain:+.3%}", core >= MIN_CORE and gain >= 0)
    return [
        f"`{name}`",
        quality,
        judged(f"{figure(speedup)}×", speedup >= MIN_SPEEDUP),
        judged(f"{share:.0%}", share <= 1),
    ]


def tree_target(genomes: int) -> float:
    """The guide tree's CPU time over the merges' must stay below this."""
    return 0.25 if 100 <= genomes <= 1000 else 1.0


def scale(name: str, result: Result) -> list[str]:
    tree, merges, score = result.runs["tree"], result.runs["merges"], result.scores[MUMPH]
    share = tree.cpu / merges.cpu
    target = tree_target(result.genomes)
    return [
        f"`{name}`",
        *cost(tree),
        *cost(merges),
        judged(f"{share:.0%}", share < target),
        f"under {target:.0%}",
        seconds(merges.cpu / (result.genomes - 1)),
        f"{score['f1']:.4f}" if "f1" in score else "",
    ]


def beside_parsnp(name: str, result: Result) -> list[list[str]]:
    ours, core = result.runs[MUMPH], result.scores[MUMPH]["core"]
    rows = [[f"`{name}`", MUMPH, *cost(ours), f"{core:,.0f}"]]
    if PARSNP in result.scores:
        theirs, their_core = result.runs[PARSNP], result.scores[PARSNP]["core"]
        speedup, share = theirs.cpu / ours.cpu, ours.peak / theirs.peak
        ratios = [
            judged(f"{figure(speedup)}× less", speedup >= MIN_SNP_SPEEDUP),
            judged(f"{share:.0%}", share < 1),
            judged(f"{core / their_core:.1%}", core >= their_core),
        ]
        rows += [["", PARSNP, *cost(theirs), f"{their_core:,.0f}"], ["", "ratio", *ratios]]
    return rows


def growth(results: Results) -> list[list[str]]:
    measured = {name: results[name] for name in sets.GROWTH if name in results}
    rows = []
    for name, result in measured.items():
        run, sizes = result.runs[MUMPH], result.scores[MUMPH]
        peak = judged(memory(run.peak), run.peak <= MAX_GROWN_MEMORY)
        columns = [f"{sizes[option]:,.0f}" for option in ["--core", "--snps"]]
        rows.append([f"`{name}`", seconds(run.cpu), peak, *columns, memory(int(sizes["written"]))])
    if len(measured) == len(sets.GROWTH):
        few, many = (result.runs[MUMPH].cpu for result in measured.values())
        rows.append(
            ["ratio", judged(f"{figure(many / few)}×", many <= MAX_GROWTH * few), *[""] * 4]
        )
    return rows


def weekly(name: str, result: Result) -> list[str]:
    added, whole = result.runs["added"], result.runs["all"]
    share = added.cpu / whole.cpu
    ratio = judged(f"{share:.1%}", share < MAX_ADDING)
    return [f"`{name}`", *cost(added), *cost(whole), ratio, f"{result.scores[MUMPH]['apart']:.0f}"]


def sections(results: Results) -> dict[str, str]:
    compared = [name for name in [*sets.ACCURACY, *sets.MAMMALS, *sets.REAL] if name in results]
    accuracy = dict.fromkeys(["precision", "recall", "f1"], ".4f")
    core = {"core": ",.0f", "identity": ".3%", "blocks": ",.0f"}
    return {
        "verdict": table(
            "Set, Alignment, Less CPU time, Memory",
            (verdict(name, results[name]) for name in compared),
        ),
        "accuracy": table(
            "Set, Aligner, Precision, Recall, F1, CPU time, Memory",
            by_aligner(results, [*sets.ACCURACY, *sets.MAMMALS], accuracy),
        ),
        "real": table(
            "Set, Aligner, Core, Identity, Blocks, CPU time, Memory",
            by_aligner(results, sets.REAL, core),
        ),
        "snps": table(
            "Set, Aligner, CPU time, Memory, Core",
            (
                row
                for name in sets.SPECIES
                if name in results
                for row in beside_parsnp(name, results[name])
            ),
        ),
        "growth": table("Set, CPU time, Memory, Core, SNPs, Written", growth(results)),
        "weekly": table(
            "Set, Adding, Memory, Aligning all, Memory, Ratio, SNPs apart",
            (weekly(name, results[name]) for name in sets.WEEKLY if name in results),
        ),
        "scale": table(
            "Set, Guide tree, Memory, Merges and output, Memory, Ratio, Target, A merge, F1",
            (scale(name, results[name]) for name in sets.SCALE if name in results),
        ),
    }
