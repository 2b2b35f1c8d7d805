"""The sections of compare.py that set Falc against another method."""
import bisect
from pathlib import Path

import numpy as np
import scipy.optimize
import scipy.sparse

import instances
from baselines import full_svd, ialm, lanczos_svd, objective, timed
from instances import error
from processes import Runner, Solve
from tables import duration, ratio, row, table

ROUTES = {"full": full_svd, "lanczos": lanczos_svd}
ROUTE_NAMES = {"full": "full SVD", "lanczos": "Lanczos"}


def pcp(runner: Runner) -> None:
    table("The paper's PCP. Falc runs with `--tol 5e-9`, and I-ALM to a residual of 1e-8. The ratios are the method's solving time "
          "over Falc's solving time, and over Falc's wall time, which adds start-up and files.",
          ["method", "n", "steps", "error of L", "solve", "wall", "over Falc's solve", "over Falc's wall"])
    for n in [100] if runner.quick else [500, 1000]:
        data, low, _ = instances.corrupted(n)
        run = runner.best("pcp", runner.save("data", data), "--tol", 5e-9)
        row("Falc", n, run.steps, f"{error(run['low-rank'], low):.1e}", duration(run.seconds), duration(run.wall), "", "")
        for route, svd in ROUTES.items():
            seconds, found = timed(lambda: ialm(data, 1e-8, svd), runner.runs)
            row(f"I-ALM, NumPy, {ROUTE_NAMES[route]}", n, found.svds, f"{error(found.low, low):.1e}", duration(seconds), "",
                ratio(seconds / run.seconds), ratio(seconds / run.wall))


def video(runner: Runner) -> None:
    data = instances.video(runner)
    seconds, found = timed(lambda: ialm(data, 1e-7), runner.runs)
    target, path = objective(data, found.low), runner.save("video", data)
    proven = runner.best("pcp", path)
    bound = proven.report["lowerBound"]
    source = Path(runner.video).name if runner.video else "A synthetic clip"
    table(f"{source}, {data.shape[0]} pixels by {data.shape[1]} frames. Every objective is that of "
          "(L, D − L), and its excess is over Falc's proven lower bound. Falc reaches I-ALM's objective at the smallest "
          "`--max-iterations` that does so; that time includes a last certificate.",
          ["method", "steps", "objective", "excess", "solve", "wall", "I-ALM's time over it"])
    row("I-ALM, NumPy, full SVD, to 1e-7", found.svds, f"{target:.8g}", f"{target / bound - 1:.1e}", duration(seconds), "", "")

    def show(name: str, run: Solve) -> None:
        value = objective(data, run["low-rank"])
        row(name, run.steps, f"{value:.8g}", f"{value / bound - 1:.1e}", duration(run.seconds), duration(run.wall),
            ratio(seconds / run.seconds))

    def is_enough(limit: int) -> bool:
        return runner.once("pcp", path, "--gap", gap, "--max-iterations", limit).report["objective"] <= target

    show("Falc, to a proven 1e-4", proven)
    gap, most = (1e-4, proven.report["iterations"]) if proven.report["objective"] <= target else (1e-7, 1000)
    limit = bisect.bisect_left(range(most), True, lo=1, key=is_enough)
    run = runner.best("pcp", path, "--gap", gap, "--max-iterations", limit)
    show("Falc, to I-ALM's objective" + ("" if run.report["objective"] <= target else " (not reached)"), run)


def basis_pursuit(runner: Runner) -> None:
    a, signal = instances.dense_recovery(runner)
    b = a @ signal
    run = runner.best("bp", runner.save("a", a), runner.save("b", b), "--tol", 1e-8)
    seconds, _ = timed(lambda: [(a @ signal, b @ a) for _ in range(133)], runner.runs)
    table(f"Dense basis pursuit, {a.shape[0]}×{a.shape[1]} with {np.count_nonzero(signal)} nonzeros, at `--tol 1e-8`. The baseline "
          "solves nothing: it is 266 products with A or its transpose, which stand in for the work of SPGL1.",
          ["method", "steps", "error", "solve", "wall", "products' time over it"])
    row("266 products in NumPy", "", "", duration(seconds), "", "")
    row("Falc", run.steps, f"{error(run['x'], signal):.1e}", duration(run.seconds), duration(run.wall), ratio(seconds / run.seconds))


def ratings(runner: Runner) -> None:
    n, count = (150, 9000) if runner.quick else (2000, 200_000)
    cells, held = instances.ratings(n, count), count // 10
    i, j, stars = cells.row[held:], cells.col[held:], cells.data[held:]
    run = runner.once("complete", runner.save("ratings", scipy.sparse.coo_matrix((stars, (i, j)), shape=(n, n))), "--noise", "auto")
    left, right = run.factors()

    def means(index: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.bincount(index, values, n) / np.bincount(index, minlength=n).clip(1)

    by_row, by_column = np.zeros((2, n))
    for _ in range(20):
        by_row = means(i, stars - by_column[j])
        by_column = means(j, stars - by_row[i])
    rows, columns = cells.row[:held], cells.col[:held]
    table(f"Simulated ratings, {n}×{n}, from {count - held:,} cells. The error is the root mean square on {held:,} other cells.",
          ["predictor", "error", "solve"])
    for name, guess, seconds in [
        ("row means", means(i, stars)[rows], ""),
        ("column means", means(j, stars)[columns], ""),
        ("row and column effects, by least squares", by_row[rows] + by_column[columns], ""),
        ("Falc, `--noise auto`", (left[rows] * right[columns]).sum(axis=1), duration(run.seconds)),
    ]:
        row(name, f"{np.sqrt(np.mean((guess - cells.data[:held]) ** 2)):.3f}", seconds)


def hard_cases(runner: Runner) -> None:
    table("Cases that do not suit Falc. The baselines run inside a Python process that has already started. A ratio under 1 means that "
          "Falc is slower. I-ALM has no test of optimality and stops at a residual of 1e-6, so its accuracy may not equal Falc's. "
          "Accuracy is the excess of the objective over Falc's proven lower bound and, for basis pursuit, the residual.",
          ["case", "baseline", "its time", "its accuracy", "Falc's steps", "solve", "wall", "accuracy", "over solve", "over wall"])

    def show(case: str, name: str, seconds: float, theirs: str, run: Solve, ours: str) -> None:
        row(case, name, duration(seconds), theirs, run.steps, duration(run.seconds), duration(run.wall), ours,
            ratio(seconds / run.seconds), ratio(seconds / run.wall))

    n = 60 if runner.quick else 500
    noise = np.random.default_rng(0).standard_normal((n, n))
    for case, data in {"PCP, 20×20": instances.corrupted(20)[0], f"PCP, {n}×{n} of full rank": noise}.items():
        seconds, found = timed(lambda: ialm(data, 1e-6), runner.runs)
        run = runner.best("pcp", runner.save("data", data))
        theirs, ours = (f"{objective(data, low) / run.report['lowerBound'] - 1:.1e}" for low in (found.low, run["low-rank"]))
        show(case, "I-ALM, full SVD", seconds, theirs, run, ours)

    rows = 20 if runner.quick else 100
    random = np.random.default_rng(0)
    ties = (random.random((rows, 4 * rows)) < 0.05) + np.eye(rows, 4 * rows)
    for case, a, b in [
        ("no sparse answer", instances.sensing(rows, 4 * rows), random.standard_normal(rows)),
        ("small whole numbers with ties", ties, random.integers(1, 4, rows).astype(float)),
    ]:
        seconds, program = timed(lambda: scipy.optimize.linprog(np.ones(8 * rows), A_eq=np.hstack([a, -a]), b_eq=b, method="highs"),
                                 runner.runs)
        run = runner.best("bp", runner.save("a", a), runner.save("b", b), "--tol", 1e-8, "--gap", 1e-6)
        theirs, ours = (f"{abs(x).sum() / run.report['lowerBound'] - 1:.0e}, {error(a @ x, b):.0e}"
                        for x in (program.x[:4 * rows] - program.x[4 * rows:], run["x"].ravel()))
        show(f"basis pursuit, {rows}×{4 * rows}, {case}", "HiGHS", seconds, theirs, run, ours)
