"""Recommendations, from a matrix or from a frame with a line for each rating."""
from __future__ import annotations

import dataclasses
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._bridge import Fields, call
from ._inputs import Labels, aligned, as_array, is_pandas, pairs, positions, records
from ._results import SolverResult, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import SolverOptions

Layout = Literal["cells", "matrix"]


@dataclasses.dataclass(eq=False, repr=False)
class RecommendationResult(SolverResult):
    """What was learnt about users and items, and how well it does on held-out ratings and choices.

    recommendations has a user, an item and a score in each row, each user's best first. A score is not a rating.
    """

    recommendations: Table
    has_ratings: bool
    held_out_error: float | None
    mean_error: float | None
    held_out_precision: float | None
    popularity_precision: float | None
    _model: Fields
    _labels: Labels

    def predict(self, users: Any, items: Any) -> np.ndarray:
        """The ratings of these users and items, which broadcast together. Without ratings, affinities from 0 to 1.

        For a frame they are labels, and else positions. An unknown label, or the position −1, stands for the average one.
        """
        users, items, shape = pairs(users, items, self._labels)
        [fields] = call("recommend", {"model": self._model, "users": users, "items": items, "top": 0}, {})
        return fields["predictions"].reshape(shape)[()]

    def top(self, count: int) -> Table:
        """The recommendations again, with up to this many items for each user."""
        return _suggestions(call("recommend", {"model": self._model, "top": count}, {})[0], self._labels)


def recommend(
    ratings: Any,
    *,
    top: int | None = None,
    ignore_values: bool | None = None,
    model: RecommendationResult | None = None,
    cells: Sequence[Any] | None = None,
    layout: Layout | None = None,
    **options: Unpack[SolverOptions],
) -> RecommendationResult:
    """Suggests items to each user, and predicts ratings.

    ratings: A frame with the columns user, item and rating, or user and item alone. Or a matrix with a user in each row: a
        sparse one, one with NaN for what is not rated, or one without NaN, whose zeros then mean that.
    top: How many items to suggest to each user.
    ignore_values: Learns only from which items each user chose, as suits play counts or amounts.
    model: An earlier result. The ratings are then those of new users, who are fitted to it without a refit.
    cells: The labels of a frame's columns of users, items and ratings, where it has others too.
    layout: Whether a frame lists "cells" or is a "matrix". That is needed only where neither its size nor a pivot shows it.
    """
    if model is not None and not isinstance(model, RecommendationResult):
        raise ValueError(f"model must be a result of recommend, not {type(model).__name__}.")
    items = None if model is None else model._labels.columns
    if _lists_cells(ratings, cells, layout):
        lines = ratings if cells is None else _chosen(ratings, cells)
        ratings, labels = _listed(lines, items)
        ignore_values = ignore_values or lines.shape[1] == 2
    else:
        ratings = aligned(ratings, items, axis=1)
        labels = Labels.of(ratings)
    arguments = {"ratings": ratings, "top": top, "ignore_values": ignore_values, "model": None if model is None else model._model}
    [fields] = call("recommend", arguments, options, labels)
    fields.update(recommendations=_suggestions(fields, labels), _model=fields.pop("model"), _labels=labels)
    return RecommendationResult._of(fields)


def _lists_cells(ratings: Any, cells: Sequence[Any] | None, layout: Layout | None) -> bool:
    if layout not in (None, "cells", "matrix"):
        raise ValueError(f'layout is {layout!r}, and must be "cells" or "matrix".')
    if not is_pandas(ratings, "DataFrame"):
        if cells is not None or layout == "cells":
            raise ValueError("Only a frame can list cells. Give other ratings as a sparse matrix.")
        return False
    if layout == "matrix" or (layout is None and cells is None and ratings.columns.name is not None):
        return False
    if cells is None and ratings.shape[1] not in (2, 3):
        raise ValueError(
            f"ratings has {ratings.shape[1]} columns. If each line is a rating, name its columns, as in "
            'cells=("user", "item", "rating"). If each line is a user, add layout="matrix".')
    return True


def _chosen(ratings: Any, cells: Sequence[Any]) -> Any:
    if len(cells) not in (2, 3) or any(label not in ratings.columns for label in cells):
        raise ValueError(f"cells must name two or three of the columns {list(ratings.columns)}, not {cells!r}.")
    return ratings[list(cells)]


def _listed(lines: Any, items: Any) -> tuple[Fields, Labels]:
    """Numbers the users and items. With known items, the lines of others are left out: nothing is known about them."""
    pandas = sys.modules["pandas"]
    if (gaps := lines.iloc[:, :2].isna().any(axis=1)).any():
        raise ValueError(f"The line {gaps.idxmax()!r} of ratings lacks its user or its item.")
    for place in range(2):
        if lines.dtypes.iloc[place].kind == "f" and (lines.iloc[:, place] % 1 != 0).any():
            raise ValueError(
                f"The column {lines.columns[place]!r} of ratings holds fractions, which are no IDs. "
                'If each line is a user, add layout="matrix".')
    rows, users = pandas.factorize(lines.iloc[:, 0])
    columns, items = pandas.factorize(lines.iloc[:, 1]) if items is None else (positions(lines.iloc[:, 1], items), items)
    values = as_array(lines.iloc[:, 2], "ratings") if lines.shape[1] == 3 else np.ones(len(lines))
    kept = columns >= 0
    if len(kept) and not kept.any():
        raise ValueError(f"The model knows none of these items, such as {lines.iloc[0, 1]!r}.")
    return {"shape": (len(users), len(items)), "rows": rows[kept], "columns": columns[kept], "values": values[kept]}, Labels(users, items)


def _suggestions(fields: Mapping[str, Any], labels: Labels) -> Table:
    found = fields["recommendations"]
    if labels.rows is not None:
        found.update(user=labels.rows[found["user"]], item=labels.columns[found["item"]])
    return records(found, labels.rows is not None)
