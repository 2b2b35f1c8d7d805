#!/usr/bin/python3
"""Measures what a call from Python or Octave costs beside the same call in C#, and follows their memory over many calls.

It needs artifacts/python on PYTHONPATH, artifacts/matlab and a Release build of Falc.Benchmarks: see ./build.sh bench-bindings.
"""
import argparse
import os
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import falc
from instances import corrupted
from processes import ROOT, octave
from tables import duration, row, table

CSHARP = ROOT / "bench/Falc.Benchmarks/bin/Release/net10.0/Falc.Benchmarks.dll"
MARKS = 5


def in_octave(code: str) -> list[float]:
    return [float(word) for word in octave(f"addpath('{ROOT / 'artifacts/matlab'}'); warning('off', 'falc:warning'); {code}").split()]


def from_python(data: np.ndarray, runs: int) -> float:
    seconds = []
    for _ in range(2 * runs):
        started = time.perf_counter()
        falc.robust_pca(data)
        seconds.append(time.perf_counter() - started)
    return sorted(seconds[runs:])[runs // 2]


def time_calls(sizes: dict[int, int], rounds: int, path: Path) -> None:
    table(f"Robust PCA of the paper's instance. Each time is the median of a run of warm calls, in the best of {rounds} rounds that "
          "take the callers in turn. C# is `RobustPca.Solve` under the JIT compiler, and Octave is `[L, S] = falc.pcp(D)`.",
          ["n", "C#", "Python, column order", "Python, row order", "Octave"])
    for n, runs in sizes.items():
        data = corrupted(n)[0]
        data.T.tofile(path)
        csharp, *others = np.min([
            [
                float(subprocess.check_output(["dotnet", str(CSHARP), "--time-calls", str(path), str(runs)], timeout=600)),
                from_python(np.asfortranarray(data), runs),
                from_python(np.ascontiguousarray(data), runs),
                *in_octave(f"time_calls('{path}', {runs})"),
            ]
            for _ in range(rounds)
        ], axis=0)
        row(n, duration(csharp), *(f"{duration(seconds)} ({seconds / csharp - 1:+.1%})" for seconds in others))


def megabytes(work: Callable[[], object], calls: int) -> list[float]:
    marks = []
    for _ in range(MARKS):
        for _ in range(calls // MARKS):
            work()
        marks.append(int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6)
    return marks


def refused() -> None:
    try:
        falc.robust_pca([[1, np.inf]])
    except ValueError:
        pass


def follow_memory(calls: int) -> None:
    table("The process's resident megabytes after so many calls.", ["call", *(f"{calls * k // MARKS:,}" for k in range(1, MARKS + 1))])
    data = corrupted(80)[0]
    problem = {"shape": [2], "quadratic": {"center": [1, 2]}}
    works: dict[str, Callable[[], object]] = {
        "Python, robust PCA of 80×80": lambda: falc.robust_pca(data),
        "Python, a problem solved on its own thread, with progress": lambda: falc.solve(problem, progress=lambda state: None),
        "Python, bad input": refused,
    }
    for name, work in works.items():
        row(name, *(f"{mark:.1f}" for mark in megabytes(work, calls)))
    marks = in_octave(
        f"D = ones(80); D(2, 3) = 9; for mark = 1:{MARKS}, for k = 1:{calls // MARKS}, [L, S, info] = falc.pcp(D); end; "
        "disp(memory().ram_used_octave / 1e6); end")
    row("Octave, robust PCA of 80×80", *(f"{mark:.1f}" for mark in marks))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["time", "memory"], help="one of the two tables")
    parser.add_argument("--quick", action="store_true", help="small sizes and few calls, only to show that it runs")
    settings = parser.parse_args()
    warnings.simplefilter("ignore", falc.FalcWarning)
    print("- falc", "; ".join(str(part).replace("\n", "; ") for part in falc.about().values()), "threads")
    if settings.only != "time":
        follow_memory(100 if settings.quick else 10_000)
    if settings.only != "memory":
        with tempfile.TemporaryDirectory() as folder:
            sizes = {60: 20, 300: 5} if settings.quick else {60: 300, 200: 100, 500: 30, 1000: 9, 2000: 3}
            time_calls(sizes, 1 if settings.quick else 5, Path(folder) / "data")


if __name__ == "__main__":
    main()
