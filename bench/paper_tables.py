#!/usr/bin/python3
"""Reproduces the paper's two tables under both schedules, beside the published figures and the project's own baselines."""
import argparse
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.linalg import svdvals

import baselines
import published
from baselines import Split
from instances import corrupted, error
from processes import FALC, Runner
from tables import header, row, table

Method = Callable[[np.ndarray], tuple[float, Split]]
Figures = Sequence[Sequence[float]]
LAPTOP = "The published times are from MATLAB 7.2 on a 2 GHz Core 2 laptop, so they do not compare with the times measured here."


def measure(method: Method, n: int, seed: int, noise: float) -> list[float]:
    """The value of each of published.ROWS on one instance."""
    data, low, sparse = corrupted(n, seed, noise)
    seconds, found = method(data)
    values, planted, rank = svdvals(found.low), svdvals(low), n // 20
    return [
        found.svds,
        error(found.low, low),
        error(found.sparse, sparse),
        abs(values.sum() / planted.sum() - 1),
        abs(values - planted)[:rank].max(),
        values[rank],
        abs(abs(found.sparse).sum() / abs(sparse).sum() - 1),
        abs(found.sparse - sparse)[sparse != 0].max(),
        abs(found.sparse[sparse == 0]).max(),
        (values > 1e-12 * values[0]).sum(),
        error(found.low + found.sparse, data),
        seconds,
    ]


def falc(runner: Runner, options: str) -> Method:
    def solve(data: np.ndarray) -> tuple[float, Split]:
        run = runner.once("pcp", runner.save("data", data), *options.split())
        if run.report["status"] != "optimal":
            raise ArithmeticError(f"falc pcp {options} ended as {run.report['status']}.")
        return run.seconds, Split(run["low-rank"], run["sparse"], run.report["svdCount"])
    return solve


def baseline(solve: Callable[..., Split], tolerance: float) -> Method:
    return lambda data: baselines.timed(lambda: solve(data, tolerance, baselines.lanczos_svd))


def number(value: float) -> str:
    return f"{value:.1e}" if 0 < value < 0.01 else f"{value:.4g}" if value >= 100 else f"{value:.3g}"


def compare(text: str, paper: Figures, methods: dict[str, Method], n: int, count: int, noise: float = 0) -> None:
    columns = [paper]
    for method in methods.values():
        samples = np.array([measure(method, n, seed, noise) for seed in range(count)])
        columns.append([(values.mean(), values.min(), values.max()) for values in samples.T])
    table(f"{text} Each cell is the average (min to max): of {count} instances with n = {n} here, and of 10 with n = 500 in the paper. "
          + LAPTOP, ["measure", "published", *methods])
    for name, *cells in zip(published.ROWS, *columns):
        row(name, *("{} ({} to {})".format(*map(number, cell)) for cell in cells))


def schedules(runner: Runner, adaptive: str, paper: str) -> tuple[str, dict[str, Method]]:
    paper = f"--schedule paper {paper}"
    methods = {"Falc, adaptive": falc(runner, adaptive), "Falc, paper schedule": falc(runner, paper)}
    return f"`falc pcp {adaptive}` and `falc pcp {paper}`, each in a fresh process.", methods


def main() -> None:
    peers = {
        "ialm": ("I-ALM", baselines.ialm, 1e-8, published.IALM),
        "apg": ("APG", baselines.apg, 5e-9, published.APG),
        "svt": ("SVT", baselines.svt, 5e-4, published.SVT),
    }
    sections = ["pcp", *peers, "stable"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(sections)}; default: all")
    parser.add_argument("--falc", type=Path, default=FALC, help="the program to measure")
    parser.add_argument("--quick", action="store_true", help="two instances with n = 100, only to show that it runs")
    parser.add_argument("--instances", type=int, help="instances for each method; default: 10")
    settings = parser.parse_args()
    if unknown := set(settings.sections) - set(sections):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    n, count = (100, settings.instances or 2) if settings.quick else (500, settings.instances or 10)
    header(settings.falc)
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(settings.falc, Path(folder), settings.quick)
        for section in settings.sections or sections:
            print(f"\n## {section}")
            if section == "pcp":
                text, methods = schedules(runner, "--tol 2e-9", "--tol 5e-9 --gap 1e-2")
                compare(text, published.FALC, methods, n, count)
            elif section == "stable":
                noise = "--noise 1e-4 --noise-norm linf"
                text, methods = schedules(runner, noise, f"{noise} --gap 1e-2")
                compare(text, published.STABLE_FALC, methods, n, count, noise=1e-4)
            else:
                name, solve, tolerance, paper = peers[section]
                text = f"{name} on the PCP instances, with a Lanczos partial SVD, to a relative residual of {tolerance:.0e}."
                compare(text, paper, {f"{name} in NumPy": baseline(solve, tolerance)}, n, count)


if __name__ == "__main__":
    main()
