"""What a job measured, kept as JSON, and how a figure compares with its target."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .process import Run

Job = tuple[str, str]
"""A case and a set."""


@dataclass(frozen=True)
class Stage:
    seconds: float
    parallel: bool


@dataclass
class Result:
    case: str
    set: str
    setup: dict[str, str]
    runs: dict[str, Run] = field(default_factory=dict)
    facts: dict[str, float] = field(default_factory=dict)
    checks: dict[str, bool] = field(default_factory=dict)
    stages: dict[str, dict[str, Stage]] = field(default_factory=dict)
    error: str = ""

    @property
    def sound(self) -> bool:
        return not self.error and all(self.checks.values())

    def save(self, work: Path) -> None:
        (work / "results").mkdir(exist_ok=True)
        path = work / f"results/{self.case}.{self.set}.json"
        path.write_text(json.dumps(asdict(self), indent=1))


def load_results(work: Path) -> dict[Job, Result]:
    results = {}
    for path in sorted(work.glob("results/*.json")):
        stored = json.loads(path.read_text())
        stored["runs"] = {name: Run(**run) for name, run in stored["runs"].items()}
        stored["stages"] = {
            task: {name: Stage(**stage) for name, stage in stages.items()}
            for task, stages in stored["stages"].items()
        }
        result = Result(**stored)
        results[result.case, result.set] = result
    return results


@dataclass(frozen=True)
class Target:
    """A figure and its bound. With neither bound, the figure is only reported."""

    label: str
    measured: float
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "×"

    @property
    def bounded(self) -> bool:
        return self.at_least is not None or self.at_most is not None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.measured >= self.at_least) and (
            self.at_most is None or self.measured <= self.at_most
        )
