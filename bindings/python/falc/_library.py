"""Loads falcx, and declares what its header does."""
from __future__ import annotations

import ctypes
import os
import shutil
import struct
import sys
import tempfile
from pathlib import Path

VERSION = 1
MOST_AXES = 4
NONE, NUMBER, COUNT, FLAG, TEXT, LINES = range(6)
ARRAY_TYPES = {6: "float64", 7: "float32", 8: "int64", 9: "int32", 10: "uint16", 11: "uint8", 12: "bool"}
ERRORS = {1: ValueError, 2: FileNotFoundError, 3: MemoryError}

VALUE = struct.Struct("32sii4q4qPd")
RESULT = struct.Struct("iiPPP")
CALLBACKS = struct.Struct("PPPP")
PROGRESS = struct.Struct("7d")

# Each leaves out the context, which C passes last and Python does not need.
Question = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)
Labeller = ctypes.CFUNCTYPE(None, ctypes.c_int32, ctypes.c_int64, ctypes.c_void_p, ctypes.c_int32)


class Library:
    """One loaded copy. It serves only the process that loaded it: its runtime does not survive a fork."""

    def __init__(self, path: str) -> None:
        functions = ctypes.CDLL(path)
        if (found := functions.falcx_version()) != VERSION:
            raise ImportError(f"{path} has interface version {found}, and this package needs {VERSION}. Install falc again.")
        self.process = os.getpid()
        self.call = functions.falcx_call
        self.call.argtypes = [ctypes.c_char_p, ctypes.c_char_p, ctypes.c_int32, ctypes.c_char_p]
        self.call.restype = ctypes.c_void_p
        self.detach = functions.falcx_detach
        self.detach.argtypes = [ctypes.c_void_p, ctypes.c_int32]
        self.detach.restype = ctypes.c_void_p
        self._free = functions.falcx_free
        self._free.argtypes = [ctypes.c_void_p]
        self._free.restype = None
        self._current_process = os.getpid  # Modules may be gone when the last arrays are freed.

    def free(self, result: int) -> None:
        if self.process == self._current_process():
            self._free(result)


_loaded: Library | None = None


def library() -> Library:
    global _loaded
    if _loaded is None:
        # Once the core is loaded, every copy of falcx finds it by name.
        ctypes.CDLL(_file("falc_core"))
        _loaded = Library(_file("falcx"))
    elif _loaded.process != os.getpid():
        _loaded = _fresh_copy(_file("falcx"))
    return _loaded


def _file(name: str) -> str:
    path = Path(__file__).with_name({"win32": "{}.dll", "darwin": "lib{}.dylib"}.get(sys.platform, "lib{}.so").format(name))
    if not path.exists():
        raise ImportError(f"{path} is missing. Install the wheel that './build.sh pack' makes for this platform.")
    return str(path)


def _fresh_copy(path: str) -> Library:
    """Starts a runtime for a forked process. The loader would give the inherited one for the same file, so it gets a copy."""
    if hasattr(os, "memfd_create") and os.path.isdir("/proc/self/fd"):
        # The descriptor stays open, so that no later copy has the same name.
        descriptor = os.memfd_create("falcx")
        with open(path, "rb") as source, open(descriptor, "wb", closefd=False) as copy:
            shutil.copyfileobj(source, copy)
        return Library(f"/proc/self/fd/{descriptor}")
    with tempfile.TemporaryDirectory() as folder:
        return Library(shutil.copy(path, folder))
