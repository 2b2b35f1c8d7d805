"""The keyword arguments that functions share."""
from __future__ import annotations

from collections.abc import Callable
from typing import Literal, TypedDict

from ._bridge import Progress
from ._results import WarmStart


class SolverOptions(TypedDict, total=False):
    """What every function takes.

    tolerance: The largest constraint residual to accept, relative to the data.
    gap: The largest distance from the optimal objective to accept, relative to the objective.
    max_iterations, time_limit: Limits on steps and on seconds. At a limit the best iterate comes back, with a warning.
    threads: The most threads to use. Results repeat exactly for the same number.
    schedule: "paper" runs the algorithm as published.
    progress: Gets a Progress after each multiplier update, on the calling thread. If it returns true, the solve stops.
    """

    tolerance: float | None
    gap: float | None
    max_iterations: int | None
    time_limit: float | None
    threads: int | None
    schedule: Literal["adaptive", "paper"] | None
    progress: Callable[[Progress], object] | None


class ModelOptions(SolverOptions, total=False):
    """What every model takes: SolverOptions, and the warm_start of an earlier result for a problem of the same kind and size."""

    warm_start: WarmStart | None
