"""Random degenerate and ill-conditioned problems. Each is solved for reference in plain units, and then put into bad ones."""
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from reference import Json, as_matrix, reference


def dense(a: np.ndarray) -> Json:
    return dict(type="dense", matrix=a)


def whole(g: Generator, *shape: int, density: float = 1) -> np.ndarray:
    """Small whole numbers, which make ties."""
    return g.integers(-3, 4, shape) * (g.random(shape) < density) * 1.


def design(g: Generator, m: int, n: int) -> np.ndarray:
    """Columns that are independent, collinear, powers, far from centred, or repeated."""
    a = g.standard_normal((m, n))
    return [
        a,
        a * 10 ** -g.uniform(1, 3) + g.standard_normal((m, 1)),
        np.c_[np.vander(g.random(m), min(n, 6)), a[:, 6:]],
        np.c_[np.ones(m), a[:, 1:] + g.uniform(0, 100, n - 1)],
        np.c_[a[:, :-1], a[:, 0]],
    ][g.integers(5)].round(5)


def standard_form(g: Generator) -> Json:
    """Degenerate on both sides, at times with a redundant row."""
    m = g.integers(3, 20)
    n = m + g.integers(2, 25)
    a = whole(g, m, n, density=g.uniform(.2, 1)) + np.eye(m, n)
    a = np.vstack([a, a[0] + a[1]]) if g.random() < .3 else a
    x = np.abs(whole(g, n, density=.5 * m / n)) + (np.arange(n) == 0)
    cost = a.T @ whole(g, len(a)) + np.abs(whole(g, n, density=.7)) * (x == 0)
    return dict(shape=[int(n)], linear=cost, constraints=[dict(set="zero", operator=dense(a), offset=a @ x), dict(set="nonnegative")])


def inequalities(g: Generator) -> Json:
    """Often infeasible or unbounded."""
    n = int(g.integers(2, 20))
    m = g.integers(n, 3 * n)
    a = whole(g, m, n, density=g.uniform(.3, 1)) + np.eye(m, n)
    offset = a @ whole(g, n) - np.abs(whole(g, m, density=.7)) if g.random() < .7 else whole(g, m)
    box = [dict(set="box", lower=np.full(n, -4.), upper=g.integers(3, 9, n) * 1.)] if g.random() < .5 else []
    return dict(shape=[n], linear=whole(g, n), constraints=[dict(set="nonnegative", operator=dense(a), offset=offset), *box])


def fit(g: Generator) -> Json:
    n = int(g.integers(2, 12))
    m = g.integers(n + 3, 50)
    a = design(g, m, n)
    b = (a @ whole(g, n) + 10 ** -g.uniform(0, 2) * g.standard_t(3, m)).round(5)
    terms = [dict(norm=g.choice(["l1", "l2", "linf"]), weight=1., operator=dense(a), offset=b)]
    terms += [dict(norm="l1", weight=10 ** -g.uniform(0, 3))] if g.random() < .5 else []
    return dict(shape=[n], terms=terms, constraints=[dict(set="nonnegative")] if g.random() < .3 else [])


def recovery(g: Generator) -> Json:
    """Basis pursuit, at times with atoms that overlap."""
    m = g.integers(5, 20)
    n = int(g.integers(m + 5, 50))
    bumps = np.exp(-(np.linspace(0, m, m)[:, None] - np.linspace(0, m, n)) ** 2 / g.uniform(.5, 4))
    a = [design(g, m, n), bumps.round(5), whole(g, m, n, density=.3) + np.eye(m, n)][g.integers(3)]
    b = a @ (whole(g, n, density=.2) + (np.arange(n) == 3))
    kind = g.choice(["zero", "l2", "linf", "l1"])
    ball = {} if kind == "zero" else dict(radius=np.abs(b).max() * 10 ** -g.uniform(.5, 3))
    return dict(shape=[n], terms=[dict(norm="l1", weight=1.)], constraints=[dict(set=kind, **ball, operator=dense(a), offset=b)])


def trend(g: Generator) -> Json:
    n = int(g.integers(10, 50))
    differences = np.diff(np.eye(n), g.integers(1, 4), axis=0)
    term = dict(norm=g.choice(["l1", "l1", "linf"]), weight=10 ** g.uniform(-1, 3), operator=dense(differences))
    rising = [dict(set="nonnegative", operator=dense(np.diff(np.eye(n), axis=0)))] if g.random() < .3 else []
    return dict(shape=[n], terms=[term], quadratic=dict(weight=1., center=g.standard_normal(n).cumsum().round(3)), constraints=rising)


def cones(g: Generator) -> Json:
    """Second-order cones, some of them met at the tip."""
    n = int(g.integers(3, 12))
    x, cost, constraints = whole(g, n), np.zeros(n), []
    for _ in range(g.integers(2, 7)):
        k = g.integers(2, 7)
        a, inside, price = whole(g, k, n), whole(g, k, density=.7), whole(g, k)
        inside[0], price[0] = np.abs(inside).sum() + g.choice([.01, 1]), np.abs(price).sum() + 1
        cost += a.T @ price
        constraints.append(dict(set="soc", operator=dense(a), offset=a @ x - inside))
    return dict(shape=[n], linear=cost, constraints=constraints)


def semidefinite(g: Generator) -> Json:
    """A matrix inequality or its dual, at times infeasible or unbounded."""
    k = int(g.integers(2, 7))
    m = int(g.integers(2, k * (k + 1) // 2))
    parts = whole(g, m, k, k, density=g.uniform(.3, 1))
    a = (parts + parts.transpose(0, 2, 1)).reshape(m, -1)
    point, price = (whole(g, k, g.integers(1, k + 1)) for _ in range(2))
    point, price = (f @ f.T + g.choice([-1, .01, .01, 1, 1]) * np.eye(k) for f in (point, price))
    cost = price.ravel() + a.T @ whole(g, m)
    if g.random() < .5:
        return dict(shape=[m], linear=a @ point.ravel(), constraints=[dict(set="psd", operator=dense(a.T), offset=-cost)])
    return dict(shape=[k, k], linear=cost, constraints=[dict(set="psd"), dict(set="zero", operator=dense(a), offset=a @ point.ravel())])


def spectral(g: Generator) -> Json:
    m, n = (int(side) for side in g.integers(2, 6, 2))
    low = (whole(g, m, 2) @ whole(g, 2, n)).ravel("F") + .1 * whole(g, m * n, density=.3)
    a = design(g, int(g.integers(2, m * n)), m * n)
    terms = [dict(norm=g.choice(["nuclear", "nuclear", "spectral"]), weight=1.)]
    part = dict(operator=dense(a), offset=a @ low)
    if g.random() < .5:
        return dict(shape=[m, n], terms=[*terms, dict(norm=g.choice(["l1", "l2"]), weight=10 ** g.uniform(-1, 2), **part)])
    return dict(shape=[m, n], terms=terms, constraints=[dict(set="zero", **part) if g.random() < .5 else dict(set="l2", radius=.1, **part)])


def disguise(problem: Json, g: Generator) -> float:
    """Changes the units of the variables, the rows and the objective by up to 1e±6, and at times makes equations nearly parallel.

    Returns the objective's factor.
    """
    decades = g.choice([0, 2, 4, 6])
    size = int(np.prod(problem["shape"]))

    def units(count: int, is_free: bool = False) -> np.ndarray:
        return np.ones(count) * 10. ** g.integers(-decades, decades + 1, count if is_free else 1)

    columns = units(size, is_free=len(problem["shape"]) == 1 and "quadratic" not in problem)
    factor = units(1)[0]
    for part in problem.get("terms", []) + problem.get("constraints", []):
        a = as_matrix(part.get("operator"), size) * columns
        if part.get("set") == "zero" and g.random() < .3:
            mixing = np.eye(len(a)) * 10 ** -g.uniform(1, 6) + 1
            a, part["offset"] = mixing @ a, mixing @ part["offset"]
        rows = units(len(a), is_free=part.get("set") in ("zero", "nonnegative", "box"))
        if "operator" in part:
            part["operator"] = dense(rows[:, None] * a)
        elif part.get("set") in ("nonnegative", "box") or np.ptp(columns) == 0:
            rows = 1 / columns
        else:
            part["operator"] = dict(type="diagonal", factors=rows * columns)
        part |= {key: part[key] * rows for key in ("offset", "lower", "upper") if key in part}
        part |= {key: part[key] * by for key, by in (("radius", rows[0]), ("weight", factor / rows[0])) if key in part}
    if "linear" in problem:
        problem["linear"] = factor * columns * problem["linear"]
    if "quadratic" in problem:
        problem["quadratic"] = dict(weight=factor * columns[0] ** 2, center=problem["quadratic"]["center"] / columns)
    return factor


def hard_cases(g: Generator) -> Iterator[tuple[str, Json, Json]]:
    """Optima of zero are left out, as they have no relative error."""
    families = [standard_form, inequalities, fit, recovery, trend, cones, semidefinite, spectral]
    for number, family in enumerate(itertools.cycle(families)):
        problem = family(g)
        answer = reference(problem)
        if answer is None or abs(answer.get("objective", 1)) < 1e-2:
            continue
        factor = disguise(problem, g)
        if "objective" in answer:
            answer["objective"] *= factor
        yield f"{family.__name__}-{number}", problem, answer
