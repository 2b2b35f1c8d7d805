"""Seeded problems with their planted answers."""
import json
from pathlib import Path

import numpy as np
import scipy.fft
import scipy.sparse

from processes import Runner, launch


def error(found: np.ndarray, planted: np.ndarray) -> float:
    return float(np.linalg.norm(found.reshape(planted.shape) - planted) / np.linalg.norm(planted))


def corrupted(n: int, seed: int = 0, noise: float = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The paper's data, low-rank part and sparse part: rank n / 20, with outliers in a twentieth of the cells."""
    random = np.random.default_rng(seed)
    left, right = random.standard_normal((2, n, n // 20))
    low, sparse = left @ right.T, np.zeros((n, n))
    sparse.flat[random.choice(n * n, n * n // 20, replace=False)] = random.uniform(-1, 1, n * n // 20)
    data = low + sparse
    if noise:
        data += random.uniform(-noise, noise, (n, n))
    return data, low, sparse


def clip(height: int, width: int, frames: int) -> np.ndarray:
    """An 8-bit clip with frames as columns: a scene under drifting light, a rolling band, passing figures and sensor noise."""
    random = np.random.default_rng(0)
    y, x = np.mgrid[:height, :width] / np.array([height, width])[:, None, None]
    scene = 110 + 50 * np.sin(7 * x) * np.cos(5 * y) + random.normal(0, 12, x.shape)
    figures = random.uniform([0, 0.2, -2, 20], [1, 0.8, 2, 240], (5, 4))
    columns = []
    for k in range(frames):
        time = k / frames
        frame = scene * (1 + 0.08 * x * np.sin(9 * time)) + 25 * (abs(x - 0.5) < 0.12) * np.sin(60 * y + 0.9 * k)
        for start, level, speed, shade in figures:
            frame[((x - (start + speed * time) % 1) / 0.04) ** 2 + ((y - level) / 0.12) ** 2 < 1] = shade
        columns.append((frame + random.normal(0, 2, x.shape)).round().clip(0, 255).ravel())
    return np.column_stack(columns)


def spikes(size: int, nonzeros: int) -> np.ndarray:
    random = np.random.default_rng(1)
    return random.permutation(np.concatenate([random.standard_normal(nonzeros), np.zeros(size - nonzeros)]))


def sensing(rows: int, columns: int) -> np.ndarray:
    return np.random.default_rng(2).normal(0, rows ** -0.5, (rows, columns))


def dct_problem(runner: Runner, signal: np.ndarray) -> Path:
    """Writes the problem file that recovers a signal from a quarter of its DCT."""
    rows = np.sort(np.random.default_rng(3).choice(signal.size, signal.size // 4, replace=False))
    constraint = {
        "set": "zero",
        "operator": {"type": "dct", "indices": runner.save("rows", rows).name},
        "offset": runner.save("coefficients", scipy.fft.dct(signal, norm="ortho")[rows]).name,
    }
    path = runner.folder / "dct.json"
    path.write_text(json.dumps({"shape": [signal.size, 1], "terms": [{"norm": "l1"}], "constraints": [constraint]}))
    return path


def observed(n: int, rank: int, count: int) -> tuple[scipy.sparse.coo_matrix, np.ndarray, np.ndarray]:
    """Cells of the n×n matrix left @ right.T, in random order, and its two factors."""
    random = np.random.default_rng(4)
    left, right = random.standard_normal((2, n, rank))
    i, j = np.divmod(random.choice(n * n, count, replace=False), n)
    return scipy.sparse.coo_matrix((np.einsum("ck,ck->c", left[i], right[j]), (i, j)), shape=(n, n)), left, right


def ratings(n: int, count: int) -> scipy.sparse.coo_matrix:
    """Whole stars from 1 to 5, in random order: row and column effects, tastes of rank 5, and noise of deviation 0.5."""
    cells, _, _ = observed(n, 5, count)
    random = np.random.default_rng(5)
    generosity, quality = random.normal(0, 0.4, (2, n))
    stars = 3.3 + generosity[cells.row] + quality[cells.col] + 0.3 * cells.data + random.normal(0, 0.5, count)
    cells.data = stars.round().clip(1, 5)
    return cells


def video(runner: Runner) -> np.ndarray:
    """The matrix that --video names, which Falc reads, or else a synthetic clip."""
    if runner.video is None:
        return clip(24, 32, 40) if runner.quick else clip(120, 160, 200)
    path = runner.folder / "converted.npy"
    if not path.exists():
        launch([runner.falc, "convert", runner.video, path])
    return np.load(path)


def dense_recovery(runner: Runner) -> tuple[np.ndarray, np.ndarray]:
    rows, nonzeros = (128, 12) if runner.quick else (1024, 100)
    return sensing(rows, 4 * rows), spikes(4 * rows, nonzeros)


def long_signal(runner: Runner) -> np.ndarray:
    return spikes(2 ** 12, 80) if runner.quick else spikes(2 ** 18, 5000)


def large_completion(runner: Runner) -> tuple[int, int, int]:
    """The side, the rank and the count of observed cells."""
    return (300, 3, 18_000) if runner.quick else (10_000, 10, 2_000_000)
