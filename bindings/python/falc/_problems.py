"""Writes a dict in the form of a problem file."""
from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._inputs import as_array, is_sparse

# In a bound, a problem file has null for the infinity that means none.
_OPEN_ENDS = {"lower": -np.inf, "upper": np.inf}


def to_json(problem: Mapping[str, Any]) -> str:
    return json.dumps(_plain(problem, "$"))


def _plain(value: Any, place: str) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: _plain(member, f"{place}.{key}") for key, member in value.items()}
    if isinstance(value, (list, tuple)) and any(item is None or isinstance(item, Mapping) for item in value):
        return [_plain(item, f"{place}[{index}]") for index, item in enumerate(value)]
    if is_sparse(value):
        cells = value.tocoo()
        listed = {"shape": cells.shape, "rows": cells.row, "columns": cells.col, "values": cells.data}
        return _plain(listed if place.endswith(".matrix") and cells.nnz else cells.toarray(), place)
    array = as_array(value, place)
    if array.dtype.kind == "c":
        return _plain({"real": np.atleast_1d(array.real), "imaginary": np.atleast_1d(array.imag)}, place)
    is_open = array == _OPEN_ENDS.get(place.rpartition(".")[2], np.nan)
    if not (np.isfinite(array) | is_open).all():
        raise ValueError(f"problem: {place}: every value must be finite.")
    array = array.astype(int) if array.dtype.kind == "b" and array.ndim else array
    return np.where(is_open, None, array.astype(object)).tolist() if is_open.any() else array.tolist()
