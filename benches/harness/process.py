"""Measures whole processes."""

import contextlib
import os
import shlex
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

Command = Sequence[str | int | Path]

# A command is run again until it has had this much time or this many runs. Commands that take
# turns each get the time once for every one of them.
REPEAT_SECONDS = 2.0
MAX_REPEATS = 50


class Failure(Exception):
    """A job cannot go on."""


@dataclass(frozen=True)
class Run:
    wall: float
    cpu: float
    peak: int
    """Resident memory, in bytes."""
    failure: str = ""
    reused: bool = False
    """Whether an earlier invocation of the benchmark measured it."""


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def output_of(command: Command) -> bytes:
    done = subprocess.run(words(command), stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode:
        raise Failure(f"{shlex.join(words(command))}: {done.stderr.decode().strip()}")
    return done.stdout


@contextlib.contextmanager
def pinned(cores: int) -> Iterator[None]:
    """Keeps the processes started meanwhile on so many cores."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-cores:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def once(command: Command, output: Path, cores: int, feed: Command, timeout: float) -> Run:
    """One run, with the standard output of `feed`, if any, as its input.

    A child's peak memory starts from its parent's, so the command is started by GNU time, which is
    tiny. Its clocks tick in hundredths, so the times are taken here.
    """
    with (
        tempfile.NamedTemporaryFile("r") as usage,
        tempfile.TemporaryFile("w+", errors="replace") as log,
        output.open("wb") as out,
        pinned(cores),
    ):
        began = time.perf_counter()
        feeder = subprocess.Popen(words(feed), stdout=subprocess.PIPE) if feed else None
        child = subprocess.Popen(
            ["time", "-f", "%M", "-o", usage.name, *words(command)],
            stdin=feeder.stdout if feeder else subprocess.DEVNULL,
            stdout=out,
            stderr=log,
            process_group=0,
        )
        if feeder and feeder.stdout:
            feeder.stdout.close()
        alarm = threading.Timer(timeout, os.killpg, [child.pid, signal.SIGKILL])
        alarm.start()
        try:
            _, status, resources = os.wait4(child.pid, 0)
            wall = time.perf_counter() - began
        except KeyboardInterrupt:
            os.killpg(child.pid, signal.SIGKILL)
            raise
        finally:
            alarm.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        fed = feeder is None or feeder.wait() == 0

        *remarks, kibibytes = usage.read().splitlines() or ["0"]
        run = Run(wall, resources.ru_utime + resources.ru_stime, int(kibibytes) * 1024)
        if child.returncode == 0:
            return run if fed else replace(run, failure=f"{feed[0]} failed")
        if wall >= timeout:
            return replace(run, failure=f"stopped after {timeout:.0f} s")
        log.seek(0)
        said = [line for line in log.read().splitlines() if line and not line.startswith("#")]
        reasons = [remark.removeprefix("Command ") for remark in remarks] + said[-1:]
        return replace(run, failure=": ".join(reasons) or "killed")


def rotated(*trials: Callable[[], Run]) -> list[Run]:
    """For each trial, its fastest run with its largest peak memory; or its first failure.

    They take turns, so that a slow spell of the machine does not fall on one side of a ratio.
    """
    rounds: list[list[Run]] = []
    while len(rounds) < MAX_REPEATS:
        rounds.append([trial() for trial in trials])
        spent = sum(run.wall for runs in rounds for run in runs)
        if spent >= REPEAT_SECONDS * len(trials) ** 2 or any(run.failure for run in rounds[-1]):
            break
    return [
        runs[-1]
        if runs[-1].failure
        else replace(min(runs, key=lambda run: run.wall), peak=max(run.peak for run in runs))
        for runs in zip(*rounds, strict=True)
    ]


def best(
    command: Command, output: Path, cores: int = 1, feed: Command = (), timeout: float = 1800
) -> Run:
    return rotated(lambda: once(command, output, cores, feed, timeout))[0]


def in_turn(runs: Sequence[Run]) -> Run:
    """What some runs cost one after another."""
    return Run(
        sum(run.wall for run in runs),
        sum(run.cpu for run in runs),
        max(run.peak for run in runs),
        next((run.failure for run in runs if run.failure), ""),
        any(run.reused for run in runs),
    )
