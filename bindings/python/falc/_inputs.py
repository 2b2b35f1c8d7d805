"""Turns what users have into arrays, and puts pandas labels back on results. Neither pandas nor SciPy is ever imported."""
from __future__ import annotations

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np


class FalcWarning(UserWarning):
    """What you should know about the data or the answer. Those of a solve are also in its result's warnings."""


def is_sparse(value: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def is_pandas(value: Any, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def as_array(value: Any, name: str) -> np.ndarray:
    """An array of numbers, with NaN for what is masked or missing. It is a view wherever that can be."""
    if type(value) is not np.ndarray:
        if isinstance(value, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(value), np.nan, as_array(value.data, name))
        if is_pandas(value, "DataFrame") or is_pandas(value, "Series"):
            return _from_pandas(value, name)
    try:
        array = np.asarray(value)
        array = array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError) as failure:
        raise ValueError(f"{name} must be an array of numbers: {failure}") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, and its type is {array.dtype}.")
    return array


def _from_pandas(value: Any, name: str) -> np.ndarray:
    frame = value if value.ndim == 2 else value.to_frame()
    types = set(frame.dtypes)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iufc" for dtype in types):
        return value.to_numpy()
    array = np.empty(frame.shape, order="F")
    for place, (label, column) in enumerate(frame.items()):
        try:
            if column.dtype.kind in "mMc":
                raise TypeError
            array[:, place] = column.astype(object).where(column.notna(), np.nan)
        except (TypeError, ValueError):
            raise ValueError(
                f"The column {label!r} of {name} does not hold real numbers: its type is {column.dtype}. "
                "Drop it, or make it the index.") from None
    return array if value.ndim == 2 else array[:, 0]


class Labels(NamedTuple):
    """What pandas calls the rows and the columns of some data. A series has one column."""

    rows: Any = None
    columns: Any = None

    @classmethod
    def of(cls, data: Any) -> Labels:
        if is_pandas(data, "DataFrame"):
            return cls(data.index, data.columns)
        return cls(data.index, None if data.name is None else [data.name]) if is_pandas(data, "Series") else cls()

    def on(self, array: Any) -> Any:
        """The array as a frame or a series with these labels, without a copy; as it is if there are none."""
        if array is None or (self.rows is None and self.columns is None):
            return array
        pandas = sys.modules["pandas"]
        if array.ndim == 1:
            return pandas.Series(array, self.rows, name=None if self.columns is None else self.columns[0], copy=False)
        return pandas.DataFrame(array, self.rows, self.columns, copy=False)

    def put(self, fields: dict[str, Any], *names: str) -> None:
        if self.rows is not None or self.columns is not None:
            fields.update({name: self.on(fields[name]) for name in names})


def records(columns: dict[str, Any], as_frame: bool, index: Any = None) -> Any:
    """Columns of one length as a frame, or else as a record array."""
    return sys.modules["pandas"].DataFrame(columns, index) if as_frame else np.rec.fromarrays(list(columns.values()), names=list(columns))


def positions(wanted: Any, labels: Any) -> np.ndarray:
    """Where each of a list of labels is, or −1 for an unknown one."""
    if not labels.is_unique:
        raise ValueError(f"The label {labels[labels.duplicated()][0]!r} is there twice, so nothing can be looked up by label.")
    return labels.get_indexer(wanted)


def pairs(first: Any, second: Any, labels: Labels) -> tuple[np.ndarray, np.ndarray, tuple[int, ...]]:
    """The positions of rows and columns that broadcast together, and the shape that they broadcast to."""
    rows, columns = np.broadcast_arrays(_found(first, labels.rows), _found(second, labels.columns))
    return rows.ravel(), columns.ravel(), rows.shape


def _found(wanted: Any, labels: Any) -> np.ndarray:
    """Positions in the shape of the labels that are wanted. Without labels they are positions already."""
    if labels is None:
        return np.asarray(wanted)
    labels = sys.modules["pandas"].Index(labels) if isinstance(labels, list) else labels
    if labels.nlevels > 1 and isinstance(wanted, tuple):
        return _found([wanted], labels)[0]
    if labels.nlevels == 1:
        wanted = np.asarray(wanted, dtype=None if hasattr(wanted, "dtype") else object)
    shape = wanted.shape if isinstance(wanted, np.ndarray) else (len(wanted),)
    flat = wanted.ravel() if isinstance(wanted, np.ndarray) else list(wanted)
    found = positions(flat, labels)

    # pandas converts a list as a whole, so one odd label can hide dates given as text.
    if labels.dtype.kind in "mM":
        for place in np.flatnonzero(found < 0):
            found[place] = positions([flat[place]], labels)[0]
    if (unknown := np.flatnonzero(found < 0)).size:
        warnings.warn(f"{unknown.size} of the labels, such as {flat[unknown[0]]!r}, are not in the data. The average stands in for them.",
                      FalcWarning, stacklevel=4)
    return found.reshape(shape)


def aligned(data: Any, known: Any, axis: int) -> Any:
    """Puts a frame or a series in the order of known labels. One that it lacks becomes a gap."""
    if known is None or Labels.of(data).rows is None or data.axes[axis].equals(known):
        return data
    strangers = data.axes[axis][positions(data.axes[axis], known) < 0]
    if len(strangers):
        raise ValueError(f"{len(strangers)} labels, such as {strangers[0]!r}, match none of the other data's. Drop them, or give arrays.")
    return data.reindex(index=known) if axis == 0 else data.reindex(columns=known)
