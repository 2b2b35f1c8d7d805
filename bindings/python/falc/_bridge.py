"""One call of the library: packs the arguments, passes on progress and Ctrl-C, and unpacks the fields."""
from __future__ import annotations

import ctypes
import numbers
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _library as c
from ._inputs import FalcWarning, as_array, is_sparse

Fields = dict[str, Any]
Labels = Sequence[Any]

# Smaller arrays are copied, which is quicker than keeping them and leaves the library's heap unfragmented.
LARGEST_COPY = 1 << 15
_DTYPES = {code: np.dtype(name) for code, name in c.ARRAY_TYPES.items()}
_CODES = {dtype: code for code, dtype in _DTYPES.items()}
_ZEROS = (0,) * c.MOST_AXES
_names: dict[bytes, tuple[list[str], str]] = {}


class Progress(NamedTuple):
    """The state after a multiplier update. The gap is an estimate, and the rank is NaN where the model has none."""

    iterations: int
    elapsed: float
    objective: float
    residual: float
    gap: float
    penalty: float
    rank: float


class _Owner:
    """The base of an array that lies in the library's memory. It frees that when the last view of it goes."""

    def __init__(self, library: c.Library, result: int, interface: dict[str, Any]) -> None:
        self._library = library
        self._result = result
        self.__array_interface__ = interface

    def __del__(self) -> None:
        self._library.free(self._result)


def call(operation: str, arguments: Mapping[str, Any], options: Mapping[str, Any], labels: Labels = ()) -> list[Fields]:
    """Gives the fields of each solve. The labels of the rows and the columns, either of which may be None, appear in messages."""
    library = c.library()
    progress = options.get("progress")
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function, not {type(progress).__name__}.")
    if hasattr(options.get("warm_start"), "warm_start"):
        raise ValueError("warm_start is a result. Give its own field, as in warm_start=result.warm_start.")
    packed: list[bytes] = []
    borrowed: list[Any] = []
    for group in (arguments, options, {"language": "python"}):
        for name, value in group.items():
            if value is not None and name != "progress":
                _pack(name, value, packed, borrowed)

    failures: list[BaseException] = []
    answers = _answers(progress, failures)
    next(answers)
    question = c.Question(answers.send)
    labeller = _labeller(labels)
    hears_signals = threading.current_thread() is threading.main_thread()
    callbacks = c.CALLBACKS.pack(_address(progress is not None and question), _address(hears_signals and question), _address(labeller), 0)
    result = 0
    try:
        result = library.call(operation.encode(), b"".join(packed), len(packed), callbacks)
        if failures:
            raise failures.pop()
        solves = _unpack(library, result)
    finally:
        library.free(result)
    _warn(dict.fromkeys(text for fields in solves for text in fields["warnings"]))
    return solves


def _answers(progress: Callable[[Progress], Any] | None, failures: list[BaseException]) -> Generator[bool, int | None, None]:
    """Tells the library whether to stop, when it sends the address of a state or just asks.

    Python raises KeyboardInterrupt as it enters a function, before any try block, and ctypes would then swallow it.
    A generator is resumed inside its try block.
    """
    try:
        stops = False
        while not stops:
            state = yield False
            if state and progress is not None:
                steps, *figures = c.PROGRESS.unpack(ctypes.string_at(state, c.PROGRESS.size))
                stops = bool(progress(Progress(int(steps), *figures)))
    except GeneratorExit:
        return
    except BaseException as failure:
        failures.append(failure)
    while True:
        yield True


def _labeller(labels: Labels) -> Any:
    if all(along is None for along in labels):
        return None

    def write(axis: int, index: int, text: int, size: int) -> None:
        if labels[axis] is not None and index < len(labels[axis]):
            label = str(labels[axis][index]).encode(errors="replace")[:size]
            ctypes.memmove(text, label, len(label))

    return c.Labeller(write)


def _address(callback: Any) -> int:
    """Reads the pointer from the object's buffer: ctypes.cast would tie the callback into a cycle."""
    return int.from_bytes(callback, sys.byteorder) if callback else 0


def _pack(name: str, value: Any, packed: list[bytes], borrowed: list[Any]) -> None:
    if isinstance(value, str):
        text = np.frombuffer(value.encode(errors="replace"), np.uint8)
        borrowed.append(text)
        packed.append(c.VALUE.pack(name.encode(), c.TEXT, 0, text.size, *_ZEROS[1:], *_ZEROS, text.ctypes.data, 0))
    elif isinstance(value, numbers.Real):
        packed.append(c.VALUE.pack(name.encode(), c.NUMBER, 0, *_ZEROS, *_ZEROS, 0, value))
    elif is_sparse(value):
        cells = value.tocoo(copy=False)
        _pack(name, {"shape": cells.shape, "rows": cells.row, "columns": cells.col, "values": cells.data}, packed, borrowed)
    elif isinstance(value, dict):
        for member, part in value.items():
            if part is not None:
                _pack(f"{name}.{member}", part, packed, borrowed)
    else:
        array = as_array(value, name)
        if array.dtype.kind == "c":
            _pack(f"{name}.imaginary", array.imag, packed, borrowed)
            array = array.real
        if array.dtype not in _CODES:
            array = array.astype(float)
        if array.ndim > c.MOST_AXES:
            raise ValueError(f"{name} has {array.ndim} axes, and the most is {c.MOST_AXES}.")
        borrowed.append(array)
        rest = _ZEROS[array.ndim:]
        packed.append(
            c.VALUE.pack(name.encode(), _CODES[array.dtype], array.ndim, *array.shape, *rest, *array.strides, *rest, array.ctypes.data, 0))


def _unpack(library: c.Library, result: int) -> list[Fields]:
    if not result:
        raise MemoryError("There is no memory left for a result.")
    solves = []
    while result:
        error, count, values, message, following = c.RESULT.unpack(ctypes.string_at(result, c.RESULT.size))
        if error:
            raise c.ERRORS.get(error, RuntimeError)(ctypes.string_at(message).decode())
        fields: Fields = {}
        for index, value in enumerate(c.VALUE.iter_unpack(ctypes.string_at(values, count * c.VALUE.size))):
            _place(fields, value[0], _read(library, result, index, value))
        solves.append(fields)
        result = following
    return solves


def _read(library: c.Library, result: int, index: int, value: tuple[Any, ...]) -> Any:
    kind, number = value[1], value[-1]
    if kind <= c.FLAG:
        return number if kind == c.NUMBER else int(number) if kind == c.COUNT else bool(number) if kind == c.FLAG else None
    axes, data = value[2], value[-2]
    if kind <= c.LINES:
        text = ctypes.string_at(data).decode()
        return text if kind == c.TEXT else text.split("\n")[:-1]
    shape, strides, dtype = value[3:3 + axes], value[3 + c.MOST_AXES:3 + c.MOST_AXES + axes], _DTYPES[kind]
    size = dtype.itemsize
    for length in shape:
        size *= length
    if size <= LARGEST_COPY:
        return np.ndarray(shape, dtype, bytearray(ctypes.string_at(data, size)), 0, strides) if size else np.empty(shape, dtype)
    if not (own := library.detach(result, index)):
        raise MemoryError("There is no memory left for a result.")
    return np.asarray(_Owner(library, own, {"version": 3, "shape": shape, "strides": strides, "typestr": dtype.str, "data": (data, False)}))


def _place(fields: Fields, name: bytes, value: Any) -> None:
    """Puts a value where its dotted name says. Imaginary parts join the real ones that came before them."""
    if name not in _names:
        *path, last = name.rstrip(b"\0").decode().split(".")
        _names[name] = path, last
    path, last = _names[name]
    if last == "imaginary":
        *path, last = path
        value = 1j * value
    for group in path:
        fields = fields.setdefault(group, {})
    fields[last] = fields[last] + value if last in fields else value


def _warn(texts: Mapping[str, None]) -> None:
    """Blames the first caller outside this package."""
    if not texts:
        return
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(text, FalcWarning, stacklevel=level)
