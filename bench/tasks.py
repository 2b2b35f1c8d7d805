"""The sections of compare.py that measure the tasks beside scikit-learn and ffmpeg."""
import warnings
from importlib import import_module

import numpy as np
import pandas as pd
import sklearn.impute

from baselines import timed
from processes import Runner, launch
from tables import duration, ratio, row, table


def readings(runner: Runner) -> np.ndarray:
    """The user's table, or 13 channels that follow a daily rhythm and three slow drifts."""
    if runner.table:
        return pd.read_csv(runner.table, index_col=0).to_numpy(float)
    random, count = np.random.default_rng(1), 600 if runner.quick else 9000
    drifts = pd.DataFrame(random.standard_normal((count, 3))).ewm(alpha=0.05).mean().to_numpy()
    sources = np.c_[6 * drifts, np.sin(np.arange(count) * np.pi / 12)]
    return (sources @ random.standard_normal((4, 13)) + 0.2 * random.standard_normal((count, 13))) * 10 ** random.uniform(-1, 3, 13)


def impute(runner: Runner) -> None:
    import_module("sklearn.experimental.enable_iterative_imputer")
    warnings.simplefilter("ignore")
    table("15% of the readings are hidden. Errors are in standard deviations, and Falc's time includes its tuning. The long table is "
          "ten copies, each shifted in time and given fresh noise of a twentieth of a standard deviation.",
          ["rows", "gaps", "interpolation", "IterativeImputer", "Falc", "IterativeImputer's time", "Falc's solve", "over it", "peak"])
    random, short = np.random.default_rng(2), readings(runner)
    short = (short - np.nanmean(short, 0)) / np.nanstd(short, 0)
    pieces = [np.roll(short, 24 * random.integers(1, 1000), 0) + 0.05 * random.standard_normal(short.shape) for _ in range(10)]
    for full, run_length in [(short, 1), (short, 12), (np.vstack(pieces), 1)]:
        hidden = np.repeat(random.random((len(full) // run_length + 1, full.shape[1])) < 0.15, run_length, 0)[:len(full)]
        given = np.where(hidden, np.nan, full)

        def error(found: np.ndarray) -> str:
            return f"{np.sqrt(np.nanmean((found - full)[hidden] ** 2)):.3f}"

        seconds, iterative = timed(lambda: sklearn.impute.IterativeImputer().fit_transform(given), runner.runs)
        run = runner.best("impute", runner.save("table", given))
        row(f"{len(full):,}", "scattered" if run_length == 1 else f"runs of {run_length}",
            error(pd.DataFrame(given).interpolate(limit_direction="both").to_numpy()), error(iterative), error(run["completed"]),
            duration(seconds), duration(run.seconds), ratio(run.seconds / seconds), f"{run.megabytes:.0f} MB")


def background(runner: Runner) -> None:
    size, short = ("160x120", 60) if runner.quick else ("768x576", 600)
    table(f"A box crosses a textured, noisy wall, in {size} grey pixels. The baseline is one MPEG-4 transcode. The peak is Falc's own, as "
          "the largest of the processes.", ["frames", "transcode", "Falc's wall", "over it", "frames a second", "peak"])
    scene = f"smptehdbars=size={size}[wall];color=white:size=30x40[box];[wall][box]overlay=x='mod(7*n,W)':y='mod(n,H)',noise=alls=4:allf=t"
    ffmpeg = ["ffmpeg", "-v", "error", "-y"]
    clip = runner.folder / "clip.avi"
    for frames in (short, 10 * short):
        launch([*ffmpeg, "-filter_complex", scene, "-frames:v", frames, "-q:v", 2, clip])
        transcode, _ = launch([*ffmpeg, "-i", clip, "-q:v", 2, runner.folder / "copy.avi"])
        run = runner.once("background", clip)
        row(f"{frames:,}", duration(transcode), duration(run.wall), ratio(run.wall / transcode), f"{frames / run.wall:.0f}",
            f"{run.megabytes:.0f} MB")
