"""The status and the optimal value of a small problem, from HiGHS for linear programs and from CVXOPT for the rest."""
from collections.abc import Sequence
from typing import Any

import numpy as np
from cvxopt import matrix, solvers
from scipy.optimize import linprog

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
        return self.interior_point() if self.soc or self.psd else self.simplex()

    def simplex(self) -> Json:
        rows, eq = (np.vstack(part or [np.zeros(WIDTH)]) for part in (self.lin, self.eq))
        used = slice(self.used)
        answer = linprog(self.cost[used], -rows[:, used], rows[:, -1], eq[:, used], -eq[:, -1], (None, None), options=dict(presolve=False))
        return {"status": {0: "optimal", 2: "primal infeasible", 3: "dual infeasible"}.get(answer.status), "primal objective": answer.fun}

    def interior_point(self) -> Json:
        rows = np.vstack(self.lin + self.soc + [p.reshape(-1, WIDTH) for p in self.psd])
        dims = dict(l=sum(map(len, self.lin)), q=list(map(len, self.soc)), s=list(map(len, self.psd)))
        extra = ()
        if self.eq:
            eq = np.vstack(self.eq)
            eq = eq[eq.any(axis=1)]
            eq /= np.linalg.norm(eq, axis=1, keepdims=True)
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
            cone.lin += [e - const(constraint["lower"]), const(constraint["upper"]) - e]
        elif kind == "soc":
            cone.soc.append(e)
        elif kind == "psd":
            n = round(len(e) ** .5)
            square = e.reshape(n, n, -1)
            cone.eq.append((square - square.transpose(1, 0, 2))[np.triu_indices(n, 1)])
            cone.psd.append(square)
        else:
            cone.lin.append(const([constraint["radius"]]) - cone.norm(kind, e))
    try:
        answer = cone.solve()
    except (ValueError, ArithmeticError):
        return None
    if answer["status"] == "optimal":
        return dict(status="optimal", objective=float("%.9g" % answer["primal objective"]))
    return {"primal infeasible": dict(status="infeasible"), "dual infeasible": dict(status="unbounded")}.get(answer["status"])
