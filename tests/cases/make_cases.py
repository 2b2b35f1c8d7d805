#!/usr/bin/python3
"""make_cases.py SEED DIR: small problem files with optimal values from CVXOPT's interior-point solver.

Needs Debian's python3-cvxopt. The files beside this script are seed 1.
"""
import itertools
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from cvxopt import matrix, solvers

Json = dict[str, Any]

solvers.options.update(show_progress=False, abstol=1e-8, reltol=1e-7, feastol=1e-7)
WIDTH = 260  # room for the variable and every epigraph variable; the last column is the constant


class Cone:
    """A cone program built from affine expressions, each a (rows, WIDTH) array."""

    def __init__(self) -> None:
        self.used, self.cost = 0, np.zeros(WIDTH)
        self.eq, self.lin, self.soc, self.psd = [], [], [], []

    def var(self, count: int) -> np.ndarray:
        self.used += count
        assert self.used < WIDTH
        return np.eye(WIDTH)[self.used - count:self.used]

    def symmetric(self, n: int) -> np.ndarray:
        index = np.zeros((n, n), int)
        index[np.triu_indices(n)] = range(n * (n + 1) // 2)
        return self.var(n * (n + 1) // 2)[np.maximum(index, index.T)]

    def norm(self, name: str, e: np.ndarray, shape: Sequence[int] = ()) -> np.ndarray:
        if name == "l1":
            t = self.var(len(e))
            self.lin += [t - e, t + e]
            return t.sum(0)
        if name == "nuclear":
            m, n = shape
            a, b = self.symmetric(m), self.symmetric(n)
            self.block(a, e.reshape(n, m, -1).transpose(1, 0, 2), b)
            return (np.trace(a) + np.trace(b)) / 2
        t = self.var(1)
        if name == "linf":
            self.lin += [t - e, t + e]
        elif name == "spectral":
            m, n = shape
            self.block(np.eye(m)[..., None] * t[0], e.reshape(n, m, -1).transpose(1, 0, 2), np.eye(n)[..., None] * t[0])
        else:
            self.soc.append(np.vstack([t, e]))
        return t[0]

    def block(self, a: np.ndarray, x: np.ndarray, b: np.ndarray) -> None:
        self.psd.append(np.concatenate([np.concatenate([a, x], 1), np.concatenate([x.transpose(1, 0, 2), b], 1)]))

    def solve(self) -> Json:
        rows = np.vstack(self.lin + self.soc + [p.reshape(-1, WIDTH) for p in self.psd])
        dims = dict(l=sum(map(len, self.lin)), q=list(map(len, self.soc)), s=list(map(len, self.psd)))
        extra = ()
        if self.eq:
            eq = np.vstack(self.eq)
            eq /= np.linalg.norm(eq[:, :-1], axis=1, keepdims=True)
            extra = matrix(eq[:, :self.used]), matrix(-eq[:, -1])
        return solvers.conelp(matrix(self.cost[:self.used]), matrix(-rows[:, :self.used]), matrix(rows[:, -1]), dims, *extra)


def const(values: Any) -> np.ndarray:
    out = np.zeros((np.size(values), WIDTH))
    out[:, -1] = np.ravel(values, "F")
    return out


def as_matrix(op: Json | None, size: int) -> np.ndarray:
    if op is None:
        return np.eye(size)
    if op["type"] == "dense":
        return np.array(op["matrix"])
    if op["type"] == "select":
        return np.eye(size)[op["indices"]]
    rows = op["rows"]  # hankel
    return np.eye(size)[[i + j for j in range(size - rows + 1) for i in range(rows)]]


def reference(problem: Json) -> Json | None:
    size = int(np.prod(problem["shape"]))
    cone = Cone()
    x = cone.var(size)

    def affine(part: Json) -> np.ndarray:
        e = as_matrix(part.get("operator"), size) @ x
        return e - const(part["offset"]) if "offset" in part else e

    for term in problem.get("terms", []):
        shape = term.get("shape", problem["shape"])
        cone.cost += term["weight"] * cone.norm(term["norm"], affine(term), shape)
    if "linear" in problem:
        cone.cost += np.ravel(problem["linear"], "F") @ x
    if "quadratic" in problem:
        t, one = cone.var(1), const([1])
        e = x - const(problem["quadratic"].get("center", np.zeros(size)))
        cone.soc.append(np.vstack([t + one / 2, t - one / 2, e]))  # t >= |e|^2 / 2
        cone.cost += problem["quadratic"]["weight"] * t[0]
    for constraint in problem.get("constraints", []):
        e, kind = affine(constraint), constraint["set"]
        if kind == "zero":
            cone.eq.append(e)
        elif kind == "nonnegative":
            cone.lin.append(e)
        elif kind == "box":
            cone.lin += [e - const([constraint["lower"]]), const([constraint["upper"]]) - e]
        elif kind == "soc":
            cone.soc.append(e)
        elif kind == "psd":
            n = round(len(e) ** .5)
            square = e.reshape(n, n, -1)
            cone.eq.append((square - square.transpose(1, 0, 2))[np.triu_indices(n, 1)])
            cone.psd.append(square)
        else:
            cone.lin.append(const([constraint["radius"]]) - cone.norm(kind, e))
    answer = cone.solve()
    if answer["status"] == "optimal":
        return dict(status="optimal", objective=float("%.9g" % answer["primal objective"]))
    return {"primal infeasible": dict(status="infeasible"), "dual infeasible": dict(status="unbounded")}.get(answer["status"])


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
    expected = {}
    for name, problem in problems(np.random.default_rng(int(sys.argv[1]))):
        try:
            answer = reference(problem)
        except (ValueError, ArithmeticError):
            answer = None
        if answer is None:
            print("left out, no reference:", name)
            continue
        (out / f"{name}.json").write_text(json.dumps(problem, separators=(",", ":")) + "\n")
        expected[name] = answer
    (out / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    print(len(expected), "cases")
