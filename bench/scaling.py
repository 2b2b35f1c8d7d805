"""The sections of compare.py that follow Falc's time and memory across sizes and threads."""
import numpy as np

import instances
from instances import error
from processes import Runner
from tables import duration, ratio, row, table


def growth(runner: Runner) -> None:
    idle = runner.once("pcp", runner.save("data", instances.corrupted(20)[0])).megabytes
    table(f"The paper's PCP at `--tol 5e-9`. Peak memory is that of the whole process, which takes {idle:.0f} MB for a 20×20 matrix.",
          ["n", "rank", "steps", "error of L", "solve", "wall", "peak", "copies of the data", f"copies beyond {idle:.0f} MB"])
    for n in [100, 200] if runner.quick else [500, 1000, 2000, 5000]:
        data, low, _ = instances.corrupted(n)
        run, size = runner.best("pcp", runner.save("data", data), "--tol", 5e-9), data.nbytes / 1e6
        row(n, run.report["rank"], run.steps, f"{error(run['low-rank'], low):.1e}", duration(run.seconds), duration(run.wall),
            f"{run.megabytes:.0f} MB", f"{run.megabytes / size:.1f}", f"{(run.megabytes - idle) / size:.1f}")


def threads(runner: Runner) -> None:
    table("Solving time with `--threads 1` and `--threads 2`.", ["workload", "steps", "one thread", "two threads", "speed-up"])

    def show(name: str, *arguments: object) -> None:
        one, two = (runner.best(*arguments, "--threads", count) for count in (1, 2))
        row(name, f"{one.steps}, {two.steps}", duration(one.seconds), duration(two.seconds), ratio(one.seconds / two.seconds))

    for n in [100] if runner.quick else [500, 2000]:
        show(f"PCP, n = {n}", "pcp", runner.save("data", instances.corrupted(n)[0]), "--tol", 5e-9)
    show("video", "pcp", runner.save("video", instances.video(runner)))
    a, signal = instances.dense_recovery(runner)
    show("dense basis pursuit", "bp", runner.save("a", a), runner.save("b", a @ signal), "--tol", 1e-8)
    n, count = (200, 12_000) if runner.quick else (2000, 400_000)
    show(f"completion, n = {n}, {count:,} cells", "complete", runner.save("cells", instances.observed(n, 5, count)[0]))


def completion(runner: Runner) -> None:
    table("Completion of an n×n matrix from a list of cells, with default settings. The error is over the first 500 rows.",
          ["n", "rank", "cells", "share", "steps", "error", "solve", "per step and cell", "wall", "peak", "one dense copy"])
    series = [(2000, 400_000), (4000, 400_000), (8000, 400_000), (4000, 800_000), (4000, 1_600_000)]
    shapes = [(200, 3, 12_000)] if runner.quick else [(n, 3, count) for n, count in series]
    for n, rank, count in [*shapes, instances.large_completion(runner)]:
        cells, left, right = instances.observed(n, rank, count)
        run = runner.once("complete", runner.save("cells", cells), "--time-limit", 60)
        found_left, found_right = run.factors()
        row(n, rank, f"{count:,}", f"{count / n / n:.1%}", run.steps,
            f"{error(found_left[:500] @ found_right.T, left[:500] @ right.T):.1e}", duration(run.seconds),
            f"{run.seconds / run.report['iterations'] / count * 1e9:.0f} ns", duration(run.wall),
            f"{run.megabytes:.0f} MB", f"{8e-6 * n * n:.0f} MB")


def dct(runner: Runner) -> None:
    signal = instances.long_signal(runner)
    run = runner.best("solve", instances.dct_problem(runner, signal), "--tol", 1e-8)
    table("Basis pursuit from a quarter of the rows of a DCT, through a problem file, at `--tol 1e-8`.",
          ["n", "nonzeros", "steps", "error", "solve", "wall", "peak"])
    row(signal.size, np.count_nonzero(signal), run.steps, f"{error(run['x'], signal):.1e}", duration(run.seconds), duration(run.wall),
        f"{run.megabytes:.0f} MB")
