"""Prints the Markdown of a benchmark run."""
import ctypes
import os
import platform
import re
import subprocess
import textwrap
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import scipy


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def ratio(value: float) -> str:
    return f"{value:.0f}×" if value >= 10 else f"{value:.1f}×" if value >= 1 else f"{value:.2g}×"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(method: str, columns: Iterable[str]) -> None:
    """Begins a table, after a paragraph on how its figures are taken."""
    names = list(columns)
    print(f"\n{textwrap.fill(method, 130, break_on_hyphens=False)}\n")
    row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def find_in(path: str, pattern: str) -> str | None:
    found = re.search(pattern, Path(path).read_text()) if Path(path).exists() else None
    return found[1] if found else None


def numpy_blas() -> str:
    """The build and kernel of the OpenBLAS that NumPy has loaded, where the system says which that is."""
    path = find_in("/proc/self/maps", r"(/\S*/libopenblas[^/\s]*)\n")
    describe = getattr(ctypes.CDLL(path), "openblas_get_config", None) if path else None
    if describe is None:
        return "an unidentified BLAS"
    describe.restype = ctypes.c_char_p
    return describe().decode()


def header(falc: Path) -> None:
    processor = find_in("/proc/cpuinfo", r"model name\s*: (.*)") or platform.processor()
    print(f"- CPU: {processor}, {os.cpu_count()} threads, {platform.system()} {platform.machine()}")
    print("-", "; ".join(subprocess.check_output([falc, "--version"], text=True, timeout=60).splitlines()))
    print(f"- Python {platform.python_version()}, NumPy {np.__version__} and SciPy {scipy.__version__} on {numpy_blas()}")
    settings = [f"{name}={value}" for name, value in sorted(os.environ.items()) if name.startswith(("OPENBLAS_", "OMP_"))]
    print("- BLAS settings, the same for every program:", ", ".join(settings) or "none", flush=True)
