"""Runs Falc and Octave in fresh processes, and measures them. Needs a Unix system."""
import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

ROOT = Path(__file__).resolve().parent.parent
FALC = ROOT / "artifacts/cli/falc"
LONGEST_SECONDS = 900
STOPPED_AT_A_LIMIT = 3
# A child's peak memory starts at its parent's, so a small process starts each run.
LAUNCHER = f"""
import resource, signal, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
signal.signal(signal.SIGALRM, lambda *_: child.kill())
signal.alarm({LONGEST_SECONDS})
print(child.wait(), time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def launch(command: Sequence[object], codes: Sequence[int] = (0,)) -> tuple[float, float]:
    """Wall seconds and peak megabytes of one run, which must end with one of the exit codes."""
    words = [str(word) for word in command]
    code, seconds, peak = map(float, subprocess.check_output([sys.executable, "-S", "-c", LAUNCHER, *words]).split())
    if code not in codes:
        raise subprocess.CalledProcessError(int(code), words)
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def octave(code: str) -> str:
    command = ["octave", "--no-window-system", "--norc", "--no-history", "--quiet", "--path", str(ROOT / "bench/matlab"), "--eval", code]
    return subprocess.check_output(command, text=True, timeout=LONGEST_SECONDS).strip()


@dataclass
class Solve:
    """One run of a solving command. Its arrays can be read until the next run."""

    report: dict[str, Any]
    wall: float
    megabytes: float
    folder: Path

    @property
    def seconds(self) -> float:
        return self.report["solveSeconds"]

    @property
    def steps(self) -> str:
        """The count of steps, with the status unless that is optimal."""
        status = self.report["status"]
        return f"{self.report['iterations']}" + ("" if status == "optimal" else f" ({status})")

    def __getitem__(self, name: str) -> np.ndarray:
        return np.load(self.folder / f"{name}.npy")

    def factors(self) -> tuple[np.ndarray, np.ndarray]:
        """The low-rank result is left @ right.T."""
        return self["u"] * self["singular-values"].ravel(), self["v"]


@dataclass
class Runner:
    """The program to measure, a scratch folder, and how hard to measure."""

    falc: Path
    folder: Path
    quick: bool
    runs: int = 1
    video: str | None = None
    table: str | None = None

    def save(self, name: str, data: np.ndarray | scipy.sparse.coo_matrix) -> Path:
        path = self.folder / (name + (".npy" if isinstance(data, np.ndarray) else ".npz"))
        if isinstance(data, np.ndarray):
            np.save(path, data)
        else:
            scipy.sparse.save_npz(path, data, compressed=False)
        return path

    def once(self, *arguments: object, under: Sequence[object] = ()) -> Solve:
        output = self.folder / "result"
        command = [*under, self.falc, *arguments, "-o", output, "--format", "npy", "--force", "--quiet"]
        wall, megabytes = launch(command, codes=(0, STOPPED_AT_A_LIMIT))
        return Solve(json.loads((output / "report.json").read_text()), wall, megabytes, output)

    def best(self, *arguments: object) -> Solve:
        """The fastest of several runs, or a single run if that takes over five seconds. Solves repeat exactly."""
        solves = [self.once(*arguments)]
        while len(solves) < self.runs and solves[0].wall < 5:
            solves.append(self.once(*arguments))
        return min(solves, key=lambda solve: solve.seconds)
