"""The usual methods for principal component pursuit, min ‖L‖* + ‖S‖₁ / √max(m, n) with L + S = D, in NumPy and SciPy."""
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
import scipy.linalg
from numpy.linalg import norm

MOST_STEPS = 5000
Result = TypeVar("Result")
# Gives at least the singular triplets above a threshold, and always the largest.
Svd = Callable[[np.ndarray, float], tuple[np.ndarray, np.ndarray, np.ndarray]]


class Split(NamedTuple):
    low: np.ndarray
    sparse: np.ndarray
    svds: int


def timed(work: Callable[[], Result], runs: int = 1) -> tuple[float, Result]:
    """The fastest of several runs, or a single run if that takes over five seconds."""
    times: list[float] = []
    while not times or (len(times) < runs and times[0] < 5):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def full_svd(a: np.ndarray, _threshold: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return scipy.linalg.svd(a, full_matrices=False, check_finite=False)


def orthonormal(vector: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, float]:
    for _ in range(2):
        vector = vector - (rows @ vector) @ rows
    length = float(norm(vector))
    return vector / length, length


def lanczos_svd(a: np.ndarray, threshold: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Golub-Kahan bidiagonalization with full reorthogonalization, until the triplets above the threshold have converged."""
    most = min(a.shape) // 2
    left, right = np.empty((most, a.shape[0])), np.empty((most + 1, a.shape[1]))
    alpha, beta = np.empty(most), np.empty(most)
    right[0], _ = orthonormal(np.random.default_rng(0).standard_normal(a.shape[1]), right[:0])
    look = 16
    for k in range(1, most + 1):
        left[k - 1], alpha[k - 1] = orthonormal(a @ right[k - 1], left[:k - 1])
        right[k], beta[k - 1] = orthonormal(left[k - 1] @ a, right[:k])
        if k == look:
            u, values, vt = np.linalg.svd(np.diag(alpha[:k]) + np.diag(beta[:k - 1], 1))
            doubt = beta[k - 1] * abs(u[-1])
            rank = max(1, int((values > threshold).sum()))
            if rank < k and doubt[:rank].max() <= 1e-11 * values[0] and values[rank] + doubt[rank] <= threshold:
                return left[:k].T @ u[:, :rank], values[:rank], vt[:rank] @ right[:k]
            look += max(8, k // 4)
    return full_svd(a, threshold)


def shrink_values(a: np.ndarray, threshold: float, svd: Svd) -> np.ndarray:
    u, values, vt = svd(a, threshold)
    rank = int((values > threshold).sum())
    return (u[:, :rank] * (values[:rank] - threshold)) @ vt[:rank]


def shrink_cells(a: np.ndarray, threshold: float) -> np.ndarray:
    return a - a.clip(-threshold, threshold)


def spectral_norm(a: np.ndarray) -> float:
    return float(lanczos_svd(a, np.inf)[1][0])


def objective(data: np.ndarray, low: np.ndarray) -> float:
    """The objective of the feasible pair (L, D − L)."""
    return float(scipy.linalg.svdvals(low).sum() + abs(data - low).sum() / max(data.shape) ** 0.5)


def ialm(data: np.ndarray, tolerance: float, svd: Svd = full_svd) -> Split:
    """The inexact augmented Lagrangian method, with the penalty divided by 1.5 at each step. matlab/ialm.m is its twin."""
    weight, largest, goal = max(data.shape) ** -0.5, spectral_norm(data), tolerance * norm(data)
    penalty, low = largest / 1.25, np.zeros_like(data)
    scaled_multiplier = data * (penalty / max(largest, abs(data).max() / weight))
    for step in range(1, MOST_STEPS + 1):
        target = data + scaled_multiplier
        sparse = shrink_cells(target - low, penalty * weight)
        low = shrink_values(target - sparse, penalty, svd)
        residual = data - low - sparse
        if norm(residual) <= goal:
            return Split(low, sparse, step)
        scaled_multiplier, penalty = (scaled_multiplier + residual) / 1.5, penalty / 1.5
    raise ArithmeticError("I-ALM did not converge.")


def apg(data: np.ndarray, tolerance: float, svd: Svd = lanczos_svd) -> Split:
    """Accelerated proximal gradient on the penalized problem, with the penalty multiplied by 0.9 at each step."""
    weight, penalty, goal = max(data.shape) ** -0.5, 0.99 * spectral_norm(data), tolerance * norm(data)
    low = sparse = low_ahead = sparse_ahead = np.zeros_like(data)
    pace = 1.0
    for step in range(1, MOST_STEPS + 1):
        half_gradient = (low_ahead + sparse_ahead - data) / 2
        next_low = shrink_values(low_ahead - half_gradient, penalty / 2, svd)
        next_sparse = shrink_cells(sparse_ahead - half_gradient, penalty * weight / 2)
        if norm(next_low + next_sparse - data) <= goal:
            return Split(next_low, next_sparse, step)
        next_pace = (1 + (1 + 4 * pace * pace) ** 0.5) / 2
        momentum = (pace - 1) / next_pace
        low_ahead, sparse_ahead = next_low + momentum * (next_low - low), next_sparse + momentum * (next_sparse - sparse)
        low, sparse, pace, penalty = next_low, next_sparse, next_pace, 0.9 * penalty
    raise ArithmeticError("APG did not converge.")


def svt(data: np.ndarray, tolerance: float, svd: Svd = lanczos_svd) -> Split:
    """Singular value thresholding: dual ascent with step 0.9 on 2n times the objective plus (‖L‖² + ‖S‖²) / 2."""
    weight, threshold, goal = max(data.shape) ** -0.5, 2.0 * max(data.shape), tolerance * norm(data)
    multiplier = 0.9 * data
    for step in range(1, MOST_STEPS + 1):
        low, sparse = shrink_values(multiplier, threshold, svd), shrink_cells(multiplier, threshold * weight)
        residual = data - low - sparse
        if norm(residual) <= goal:
            return Split(low, sparse, step)
        multiplier += 0.9 * residual
    raise ArithmeticError("SVT did not converge.")
