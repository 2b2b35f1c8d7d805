#!/usr/bin/python3
"""Measures --mpi with all ranks on this machine, and prints Markdown tables. Needs Linux, Open MPI and SciPy."""
import argparse
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

from processes import FALC, Runner
from tables import duration, find_in, header, ratio, row, table

LOCAL = "mpirun --quiet --allow-run-as-root --oversubscribe --bind-to none --host localhost:4".split()
LOCAL += "--mca oob_tcp_if_include lo --mca pml ob1".split()
SHARED_MEMORY = "--mca btl self,vader".split()
LOOPBACK = "--mca btl self,tcp --mca btl_tcp_if_include lo".split()


def loopback_bytes() -> int:
    return int(find_in("/proc/net/dev", r"lo:\s*(\d+)") or 0)


def workloads(runner: Runner) -> dict[str, list[object]]:
    random = np.random.default_rng(1)
    rows = 5_000 if runner.quick else 200_000
    low = random.standard_normal((rows, 8)) @ random.standard_normal((8, 200))
    sharp = runner.save("sharp", low + (random.random(low.shape) < 0.03) * random.uniform(-9, 9, low.shape))
    noisy = runner.save("noisy", low + 0.05 * random.standard_normal(low.shape))
    at, across = random.integers(rows, size=40 * rows), random.integers(2000, size=40 * rows)
    left, right = random.standard_normal((rows, 3)), random.standard_normal((2000, 3))
    cells = scipy.sparse.coo_matrix((np.einsum("ij,ij->i", left[at], right[across]), (at, across)), shape=(rows, 2000))
    scipy.io.mmwrite(runner.folder / "cells.mtx", cells)
    return {
        f"pcp, {rows:,}×200, rank 8": ["pcp", sharp],
        "the same with dense noise": ["pcp", noisy],
        f"complete, {rows:,}×2,000, rank 3, {40 * rows:,} cells": ["complete", runner.folder / "cells.mtx"],
    }


def compare(runner: Runner) -> None:
    commands = workloads(runner)
    table(
        "One thread in each rank, in shared memory. The peak is that of the largest rank.",
        ["workload", "steps", "one process", "2 ranks", "over it", "its peak", "peak with 4 ranks", "over it"])
    for name, command in commands.items():
        alone = runner.once(*command, "--threads", 1)
        two, four = (runner.once(*command, "--threads", 1, "--mpi", under=[*LOCAL, *SHARED_MEMORY, "-n", ranks]) for ranks in (2, 4))
        row(name, f"{alone.steps}, {two.steps}", duration(alone.seconds), duration(two.seconds), ratio(two.seconds / alone.seconds),
            f"{alone.megabytes:.0f} MB", f"{four.megabytes:.0f} MB", ratio(four.megabytes / alone.megabytes))

    table(
        "Bytes in an average step, as the difference between a whole solve and one that stops after two steps. Summed is what a rank "
        "hands to sums and maxima. Sent is the traffic of TCP on the loopback interface, divided by the ranks.",
        ["workload", "summed", "sent with 2 ranks", "sent with 4 ranks"])
    for name, command in commands.items():
        figures = [traffic(runner, command, ranks) for ranks in (2, 4)]
        row(name, *(f"{count / 1e3:,.0f} kB" for count in (figures[0][0], figures[0][1], figures[1][1])))


def traffic(runner: Runner, command: list[object], ranks: int) -> np.ndarray:
    """Bytes summed and sent by a rank in a step."""
    totals = []
    for limit in (2, 100_000):
        before = loopback_bytes()
        report = runner.once(*command, "--threads", 1, "--max-iterations", limit, "--mpi", under=[*LOCAL, *LOOPBACK, "-n", ranks]).report
        totals.append(np.array([report["summedBytes"], (loopback_bytes() - before) / ranks, report["iterations"]]))
    more = totals[1] - totals[0]
    return more[:2] / more[2]


def beyond_one_array(runner: Runner) -> None:
    """Completes a dense file of more than 2³¹ cells in half precision, of which one in two hundred is observed."""
    rows, columns, step = 540_000, 4_000, 10_000
    random = np.random.default_rng(1)
    left, right = random.integers(-9, 10, (rows, 2)).astype("f4"), random.integers(-9, 10, (columns, 2)).astype("f4")
    path = runner.folder / "huge.npy"
    data = np.lib.format.open_memmap(path, "w+", np.float16, (rows, columns))
    for top in range(0, rows, step):
        at, across = random.integers(step, size=step * columns // 200), random.integers(columns, size=step * columns // 200)
        block = np.full((step, columns), np.nan, np.float16)
        block[at, across] = np.einsum("ij,ij->i", left[top + at], right[across])
        data[top:top + step] = block
    del data
    solve = runner.once("complete", path, "--mpi", under=[*LOCAL, *SHARED_MEMORY, "-n", 2])
    corner = np.load(solve.folder / "completed.npy", mmap_mode="r")[-1000:, -20:]
    planted = left[-1000:] @ right[-20:].T
    table("The error is that of the last rows and columns of completed.npy.", ["cells", "steps", "rank", "error", "solve", "wall", "peak"])
    row(f"{rows * columns:,}", solve.steps, solve.report["rank"], f"{np.linalg.norm(corner - planted) / np.linalg.norm(planted):.0e}",
        duration(solve.seconds), duration(solve.wall), f"{solve.megabytes:,.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small sizes, only to show that it runs")
    parser.add_argument("--huge", action="store_true", help="only the file of over 2³¹ cells, which needs 22 GB of memory and of disk")
    settings = parser.parse_args()
    header(FALC)
    with tempfile.TemporaryDirectory() as folder:
        (beyond_one_array if settings.huge else compare)(Runner(FALC, Path(folder), settings.quick))


if __name__ == "__main__":
    main()
