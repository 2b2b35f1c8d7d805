"""The fastest methods known for planted problems. They are told the rank or the penalty, and prove nothing."""
import json

import numpy as np
import scipy.sparse
from numpy.linalg import norm
from sklearn.linear_model import lasso_path

import instances
from baselines import MOST_STEPS, timed
from instances import error
from processes import Runner, Solve
from tables import duration, ratio, row, table

PATH_VALUES = 50


def leading(a: np.ndarray | scipy.sparse.csr_matrix, rank: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A rough truncated SVD, by two power steps on a random block."""
    basis = np.random.default_rng(0).standard_normal((a.shape[0], rank + 10))
    for _ in range(2):
        basis = np.linalg.qr(a @ (a.T @ basis))[0]
    v, values, turn = np.linalg.svd(a.T @ basis, full_matrices=False)
    return basis @ turn[:rank].T, values[:rank], v[:, :rank]


def acc_alt_proj(data: np.ndarray, rank: int, tolerance: float) -> tuple[np.ndarray, int]:
    """Cai, Cai and Wei's accelerated alternating projections, with a threshold that falls by half at each step."""
    u, values, v = leading(data, rank)
    scale, goal, kept = 0.5 / data.size ** 0.25, tolerance * norm(data), data
    for step in range(1, MOST_STEPS + 1):
        across, down = kept @ v, kept.T @ u
        core = u.T @ across
        (left, left_part), (right, right_part) = np.linalg.qr(across - u @ core), np.linalg.qr(down - v @ core.T)
        turn_u, values, turn_v = np.linalg.svd(np.block([[core, right_part.T], [left_part, np.zeros_like(core)]]))
        u, v = np.hstack([u, left]) @ turn_u[:, :rank], np.hstack([v, right]) @ turn_v[:rank].T
        low = (u * values[:rank]) @ v.T
        rest = data - low
        rest *= abs(rest) <= scale * (values[rank] + 0.5 ** step * values[0])
        if norm(rest) <= goal:
            return low, step
        kept = low + rest
    raise ArithmeticError("AccAltProj did not converge.")


def alternating_least_squares(cells: scipy.sparse.coo_matrix, rank: int, tolerance: float) -> tuple[np.ndarray, np.ndarray, int]:
    by_row, by_column = cells.tocsr(), cells.T.tocsr()
    sides = [(side, scipy.sparse.csr_matrix((np.ones(side.nnz), side.indices, side.indptr))) for side in (by_row, by_column)]
    upper, place = np.triu_indices(rank), np.zeros((rank, rank), int)
    place[upper] = range(len(upper[0]))
    left, _, right = leading(by_row, rank)
    for step in range(1, MOST_STEPS + 1):
        before = right
        for values, pattern in sides:
            grams = (pattern @ (right[:, upper[0]] * right[:, upper[1]]))[:, np.maximum(place, place.T)]
            left, right = right, np.linalg.solve(grams, (values @ right)[..., None])[..., 0]
        if norm(right - before) <= tolerance * norm(right):
            return left, right, step
    raise ArithmeticError("Alternating least squares did not converge.")


def compare(runner: Runner) -> None:
    table("Each rival is told what Falc must find, the rank or the penalty, and gives no bound. Errors are against the planted "
          "answer, and for the lasso against a much tighter solve.",
          ["problem", "rival", "its error", "its time", "Falc's error", "Falc's solve", "rival's time over it"])

    def show(problem: str, rival: str, theirs: float, seconds: float, ours: float, run: Solve) -> None:
        row(problem, rival, f"{theirs:.0e}", duration(seconds), f"{ours:.0e}", duration(run.seconds), ratio(seconds / run.seconds))

    for n in [100] if runner.quick else [1000, 2000]:
        data, low, _ = instances.corrupted(n)
        seconds, (found, _) = timed(lambda: acc_alt_proj(data, n // 20, 1e-9), runner.runs)
        run = runner.best("pcp", runner.save("data", data), "--tol", 5e-9)
        show(f"PCP, n = {n}", "AccAltProj", error(found, low), seconds, error(run["low-rank"], low), run)

    n, rank, count = instances.large_completion(runner)
    cells, left, right = instances.observed(n, rank, count)
    seconds, (its_left, its_right, _) = timed(lambda: alternating_least_squares(cells, rank, 1e-5), runner.runs)
    run = runner.best("complete", runner.save("cells", cells))
    theirs, ours = (error(a[:500] @ b.T, left[:500] @ right.T) for a, b in ((its_left, its_right), run.factors()))
    show(f"completion, n = {n}", "alternating least squares", theirs, seconds, ours, run)

    a, signal = instances.dense_recovery(runner)
    a, b = np.asfortranarray(a), a @ signal + 0.01 * np.random.default_rng(0).standard_normal(len(a))
    files = runner.save("a", a), runner.save("b", b)

    def lassos(penalties: np.ndarray, tolerance: float) -> np.ndarray:
        return lasso_path(a, b, alphas=penalties / len(a), tol=tolerance, max_iter=10 ** 5, copy_X=False)[1]

    best = lassos(np.array([0.03]), 1e-12)
    seconds, found = timed(lambda: lassos(np.array([0.03]), 1e-4), runner.runs)
    run = runner.best("bp", *files, "--penalty", 0.03)
    show(f"lasso, {a.shape[0]}×{a.shape[1]}", "scikit-learn", error(found, best), seconds, error(run["x"].reshape(best.shape), best), run)

    # scikit-learn's gap is relative to ‖b‖², so it gets the tolerance that gives the last objective Falc's relative gap of 1e-4.
    penalties = abs(a.T @ b).max() * np.geomspace(0.99, 0.003, PATH_VALUES)
    best = lassos(penalties, 1e-12)[:, -1]
    objective = norm(a @ best - b) ** 2 / 2 + penalties[-1] * abs(best).sum()
    seconds, found = timed(lambda: lassos(penalties, 1e-4 * objective / norm(b) ** 2), runner.runs)
    run = runner.best("bp", *files, "--penalty-path", ",".join(map(str, penalties)))
    run.report["solveSeconds"] = sum(json.loads(path.read_text())["solveSeconds"] for path in run.folder.glob("path/*/report.json"))
    show(f"a path of {PATH_VALUES} lassos", "scikit-learn", error(found[:, -1], best), seconds, error(run["x"].ravel(), best), run)
