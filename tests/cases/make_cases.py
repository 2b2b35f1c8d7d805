#!/usr/bin/python3
"""make_cases.py SEED DIR [COUNT]: problem files with independent optimal values, or COUNT badly scaled and degenerate ones.

Needs Debian's python3-cvxopt and python3-scipy. The files beside this script are seed 1, and so are the 60 in hard/.
"""
import itertools
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hard_problems import hard_cases
from reference import Json, reference


def problems(rng: np.random.Generator) -> Iterator[tuple[str, Json]]:
    def rand(*shape: int, scale: float = 1) -> list[Any]:
        return (scale * rng.standard_normal(shape).round(3)).round(9).tolist()

    def dense(rows: int, cols: int, scale: float = 1) -> Json:
        return dict(type="dense", matrix=rand(rows, cols, scale=scale))

    def constraint(kind: str, size: int) -> Json:
        rows = 9 if kind == "psd" else 7
        extra = dict(box=dict(lower=-.2, upper=.5)).get(kind, dict(radius=.4) if kind[0] == "l" else {})
        return dict(set=kind, **extra, operator=dense(rows, size), offset=rand(rows, scale=3))

    sets = "zero l1 l2 linf box nonnegative soc psd".split()
    for i, (alpha, beta, kind) in enumerate(itertools.product(["nuclear", "frobenius", "spectral"], ["l1", "l2", "linf"], sets)):
        first = dict(norm=alpha, weight=1.0)
        if (i + i // 8) % 2:
            first |= dict(operator=dense(24, 20), shape=[4, 6], offset=rand(4, 6))
        second = dict(norm=beta, weight=round(rng.uniform(.2, 1.5), 2), operator=dense(12, 20), offset=rand(12, scale=3))
        yield f"{alpha}-{beta}-{kind}", dict(shape=[5, 4], terms=[first, second], constraints=[constraint(kind, 20)])
    nuclear, l1 = dict(norm="nuclear", weight=1.0), dict(norm="l1", weight=.4, offset=rand(5, 4))
    for kind in sets[::2] + ["psd"]:
        yield f"quadratic-{kind}", dict(
            shape=[5, 4],
            terms=[nuclear, l1],
            quadratic=dict(weight=.7, center=rand(5, 4)),
            constraints=[constraint(kind, 20)],
        )
    yield "regularized-conic", dict(shape=[5, 4], linear=rand(5, 4), quadratic=dict(weight=.5), constraints=[constraint("psd", 20)])
    yield "unconstrained", dict(shape=[5, 4], terms=[nuclear, l1])
    yield "three-terms", dict(shape=[5, 4], terms=[nuclear, l1, dict(norm="linf", weight=2.0, operator=dense(6, 20), offset=rand(6))])
    yield "intersection", dict(
        shape=[5, 4],
        terms=[nuclear, l1],
        constraints=[
            dict(set="nonnegative"),
            dict(set="l2", radius=2.5, offset=np.ones((5, 4)).tolist()),
            dict(set="zero", operator=dict(type="select", indices=[0, 7]), offset=[1.5, .25]),
        ],
    )
    a = np.array(rand(5, 20))
    a = np.vstack([a, a[0] + a[1]]).round(3)
    yield "redundant-rows", dict(
        shape=[5, 4],
        terms=[nuclear],
        constraints=[dict(set="l2", radius=.1, operator=dict(type="dense", matrix=a.tolist()), offset=(a @ rand(20)).round(6).tolist())],
    )
    rows = (np.array(rand(7, 20)) * 10. ** np.arange(-3, 4)[:, None]).round(9)
    yield "rows-in-mixed-units", dict(
        shape=[20, 1],
        terms=[dict(norm="l1", weight=1.0)],
        constraints=[dict(set="zero", operator=dict(type="dense", matrix=rows.tolist()), offset=(rows @ rand(20)).round(12).tolist())],
    )
    yield "operators-in-mixed-units", dict(
        shape=[5, 4],
        terms=[nuclear, dict(norm="l1", weight=1e-3, operator=dense(12, 20, 1e3), offset=rand(12, scale=1e3))],
        constraints=[dict(set="zero", operator=dense(5, 20, 1e-2), offset=rand(5, scale=1e-2))],
    )
    response = (.8 ** np.arange(6) * np.cos(np.arange(6)) + rng.uniform(-.02, .02, 6)).round(4).tolist()
    yield "hankel", dict(
        shape=[11, 1],
        terms=[dict(nuclear, operator=dict(type="hankel", rows=6), shape=[6, 6])],
        constraints=[dict(set="linf", radius=.02, operator=dict(type="select", indices=list(range(6))), offset=response)],
    )
    b = np.array(rand(6, 6))
    b[:3, 0] *= 3
    yield "sparse-pca", dict(
        shape=[6, 6],
        terms=[dict(norm="frobenius", weight=1.0, offset=(b @ b.T).round(3).tolist()), dict(norm="l1", weight=.12)],
        linear=(.1 * np.eye(6)).tolist(),
        constraints=[dict(set="psd")],
    )
    yield "infeasible-balls", dict(
        shape=[5, 4],
        terms=[nuclear],
        constraints=[dict(set="l2", radius=1.0), dict(set="linf", radius=.5, offset=np.full((5, 4), 2.).tolist())],
    )
    yield "infeasible-overdetermined", dict(
        shape=[4, 1],
        terms=[dict(norm="l1", weight=1.0)],
        constraints=[dict(set="l2", radius=.01, operator=dense(12, 4), offset=rand(12))],
    )
    yield "unbounded-linear", dict(
        shape=[5, 4],
        terms=[nuclear],
        linear=np.full((5, 4), -1.).tolist(),
        constraints=[dict(set="nonnegative")],
    )


if __name__ == "__main__":
    out = Path(sys.argv[2])
    out.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(int(sys.argv[1]))
    if len(sys.argv) > 3:
        cases = itertools.islice(hard_cases(random), int(sys.argv[3]))
    else:
        cases = ((name, problem, reference(problem)) for name, problem in problems(random))
    expected = {}
    for name, problem, answer in cases:
        if answer is None:
            print("left out, no reference:", name)
            continue
        (out / f"{name}.json").write_text(json.dumps(problem, separators=(",", ":"), default=np.ndarray.tolist) + "\n")
        expected[name] = answer
    (out / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    print(len(expected), "cases")
