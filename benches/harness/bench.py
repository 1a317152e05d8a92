"""What the cases share: ways to run mumph and the peers, and the indexes already built."""

import hashlib
import json
import shlex
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

from . import programs
from .datasets import Data, Pair
from .process import Command, Failure, Run, best, once, output_of, rotated, words


def mummer_command(program: str, reference: Path, query: Path, length: int = 20) -> Command:
    # Not -c: with it, MUMmer 4.0.1 loses short reverse matches at the query's end.
    return [program, "-mum", "-n", "-b", "-F", "-L", "-l", length, reference, query]


def index_arguments(pair: Pair, index: Path) -> tuple[Command, Command]:
    """What indexes a set, and the command that feeds it, if any."""
    options: Command = ["--genome-by", pair.genome_by, "-o", index]
    if isinstance(pair.reference, Path):
        return ["index", pair.reference, *options], ()
    return ["index", "-", *options], pair.reference


class Bench:
    def __init__(self, binary: Path, work: Path, public: Path, reuse_peers: bool) -> None:
        self.binary = binary
        self.baseline: Path | None = None
        """An earlier release of mumph to compare with."""
        self.data = Data(work / "data", public)
        self.setup = programs.describe(binary)
        self.reuse_peers = reuse_peers
        self.work = work
        self.digest = hashlib.sha256(binary.read_bytes()).hexdigest()
        self.peer_runs: dict[str, Run] = {}
        for folder in ("indexes", "peers", "scratch"):
            (work / folder).mkdir(exist_ok=True)
        self.output = self.scratch("output")
        """The standard output of mumph's latest run."""

    def scratch(self, name: str) -> Path:
        return self.work / "scratch" / name

    def trial(
        self, arguments: Command, threads: int = 1, feed: Command = (), timeout: float = 1800
    ) -> Callable[[], Run]:
        """What runs mumph once."""
        command = words([self.binary, *arguments, "-t", threads])

        def run_once() -> Run:
            run = once(command, self.output, threads, feed, timeout)
            if run.failure:
                shown = [Path(word).name for word in command]
                raise Failure(f"{shlex.join(shown)}: {run.failure}")
            return run

        return run_once

    def mumph(
        self, arguments: Command, threads: int = 1, feed: Command = (), timeout: float = 1800
    ) -> Run:
        return rotated(self.trial(arguments, threads, feed, timeout))[0]

    def output_digest(self) -> str:
        with self.output.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def index_path(self, pair: Pair) -> Path:
        return self.work / f"indexes/{pair.name}.idx"

    def build(
        self, pair: Pair, threads: int = 1, options: Command = (), timeout: float = 3600
    ) -> Run:
        index = self.index_path(pair)
        stamp = index.with_suffix(".builder")
        stamp.unlink(missing_ok=True)
        arguments, feed = index_arguments(pair, index)
        run = self.mumph([*arguments, *options], threads, feed, timeout)
        stamp.write_text(self.digest)
        return run

    def index(self, pair: Pair) -> Path:
        """The set's index, built again unless this very binary has built it."""
        index = self.index_path(pair)
        stamp = index.with_suffix(".builder")
        if not (index.exists() and stamp.exists() and stamp.read_text() == self.digest):
            self.build(pair, threads=2)
        return index

    def query(self, pair: Pair) -> tuple[Run, Run | None]:
        """The set's query on one thread, in turns with the baseline's if there is one."""
        ours = self.trial(["-x", self.index(pair), pair.query])
        if not self.baseline:
            return rotated(ours)[0], None
        index, output = self.scratch("baseline.idx"), self.scratch("baseline.out")
        arguments, feed = index_arguments(pair, index)
        if failure := once([self.baseline, *arguments], output, 2, feed, 3600).failure:
            raise Failure(f"the baseline's build: {failure}")
        command: Command = [self.baseline, "-x", index, pair.query, "-t", 1]
        theirs, run = rotated(lambda: once(command, output, 1, (), 1800), ours)
        index.unlink()
        return run, theirs

    def index_facts(self, pair: Pair) -> dict[str, float]:
        index = self.index(pair)
        info = json.loads(output_of([self.binary, "info", index, "--json"]))
        return {
            "Bases": info["bases"],
            "Runs": info["r"],
            "n/r": info["n"] / info["r"],
            "Index bytes": index.stat().st_size,
        }

    def peer(self, key: str, measure: Callable[[Path], Run]) -> tuple[Run, Path]:
        """A peer's run and the file of its output. It is measured once, whichever cases ask."""
        output, stored = self.work / f"peers/{key}.out", self.work / f"peers/{key}.json"
        if key not in self.peer_runs:
            if self.reuse_peers and stored.exists():
                self.peer_runs[key] = replace(Run(**json.loads(stored.read_text())), reused=True)
            else:
                stored.unlink(missing_ok=True)
                self.peer_runs[key] = measure(output)
                stored.write_text(json.dumps(asdict(self.peer_runs[key])))
        return self.peer_runs[key], output

    def mummer(
        self, program: str, pair: Pair, length: int = 20, timeout: float = 1800
    ) -> tuple[Run, Path]:
        command = mummer_command(program, pair.file, pair.query, length)
        key = f"{program}.{pair.name}.l{length}"
        return self.peer(key, lambda output: best(command, output, timeout=timeout))
