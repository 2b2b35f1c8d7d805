"""The tasks on tables and on video: each answers a question from the data alone."""
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np

from ._bridge import call
from ._inputs import Labels, records
from ._results import AnomalyResult, BackgroundResult, ImputationResult

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import SolverOptions

Range = tuple[Optional[float], Optional[float]]
Bounds = Union[Range, Mapping[Any, Range]]


def impute(table: Any, *, period: int | None = None, bounds: Bounds | None = None, **options: Unpack[SolverOptions]) -> ImputationResult:
    """Fills the gaps of a table or a series, whatever its units, and says how far to trust each column.

    table: A sample in each row, in time order if there is one. NaN is a gap.
    period: The rows after which the data repeats, such as 24 for hourly readings, or 0 for none. Without it one is looked for.
    bounds: The (lower, upper) that all fills keep to, or a dict of those by column. An end that is None is open.
    """
    labels = Labels.of(table)
    count = np.shape(table)[1] if isinstance(bounds, Mapping) and np.ndim(table) > 1 else 1
    [fields] = call("impute", {"table": table, "period": period, "bounds": ranges(bounds, labels.columns, count)}, options, labels)
    labels.put(fields, "completed")
    errors = {**fields["column_errors"], "gaps": fields["column_errors"]["gaps"].astype(int)}
    is_by_column = labels.columns is not None and len(labels.columns) == len(errors["gaps"])
    fields["column_errors"] = records(errors, labels.rows is not None, labels.columns if is_by_column else None)
    return ImputationResult._of(fields)


def anomalies(table: Any, *, period: int | None = None, threshold: float | None = None, **options: Unpack[SolverOptions]) -> AnomalyResult:
    """Finds the cells that the rest of a table, or of a series, does not explain.

    table, period: As for impute.
    threshold: The score beyond which a cell is listed. Without it, one clean table in twenty has an alarm.
    """
    labels = Labels.of(table)
    [fields] = call("anomalies", {"table": table, "period": period, "threshold": threshold}, options, labels)
    labels.put(fields, "expected", "scores")
    if labels.rows is not None and len(labels.rows) == len(fields["row_scores"]):
        Labels(labels.rows).put(fields, "row_scores")
    found = fields["anomalies"]
    for name, along in zip(("row", "column"), labels):
        if along is not None:
            found[name] = [along[position] for position in found[name]]
    fields["anomalies"] = records(found, labels.rows is not None)
    return AnomalyResult._of(fields)


def background(
    frames: Any, *, sensitivity: float | None = None, window: int | None = None, **options: Unpack[SolverOptions]
) -> BackgroundResult:
    """Finds what moves in front of a still camera.

    frames: An array of frames × height × width, or × channels too. NaN is a missing value.
    sensitivity: Above 1 finds fainter things, and below 1 marks less noise.
    window: The frames that the background remembers. What stops for half as long joins it.
    """
    return BackgroundResult._of(call("background", {"frames": frames, "sensitivity": sensitivity, "window": window}, options)[0])


def about() -> dict[str, Any]:
    """The library's version, its native build with the kernels for this processor, and its usual number of threads."""
    [fields] = call("about", {}, {})
    del fields["warnings"]
    return fields


def ranges(bounds: Bounds | None, names: Any, count: int) -> Any:
    """Bounds as the library takes them: two ends, or a row of them for each column, with NaN where there are none."""
    if bounds is None:
        return None
    if not isinstance(bounds, Mapping):
        if np.shape(bounds) != (2,):
            raise ValueError(f"bounds must be (lower, upper), or a dict of those by column, not {bounds!r}.")
        return [-np.inf if bounds[0] is None else bounds[0], np.inf if bounds[1] is None else bounds[1]]
    columns = list(range(count) if names is None else names)
    if unknown := [name for name in bounds if name not in columns]:
        raise ValueError(f"bounds names {unknown[0]!r}, which is not a column.")
    return [ranges(bounds[name], None, 1) if name in bounds else [np.nan, np.nan] for name in columns]
