"""Living in the user's process: callbacks, Ctrl-C, threads, forks and memory."""
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import falc
from conftest import planted

# A path that goes on for minutes, unless it is stopped.
ENDLESS = {"sparse_weights": [0.05, 0.2] * 5000, "gap": 1e-9}
SIZES = [(60, 60), (300, 300)]  # Solved on the calling thread, and on another.


def run(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@pytest.mark.parametrize("shape", SIZES)
def test_progress_comes_on_the_calling_thread_and_can_stop(random, shape):
    data = planted(random, *shape)[0]
    seen = []
    result = falc.robust_pca(data, progress=lambda state: seen.append((threading.get_ident(), state.objective)))
    assert seen == [(threading.get_ident(), objective) for objective in result.history["objective"]]
    stopped = falc.robust_pca(data, progress=lambda state: state.iterations >= 3)
    assert stopped.status == "cancelled" and stopped.iterations < result.iterations
    with pytest.raises(ZeroDivisionError):
        falc.robust_pca(data, progress=lambda state: 1 / 0)


@pytest.mark.parametrize("shape", SIZES)
@pytest.mark.parametrize("progress", [None, lambda state: None])
def test_another_thread_runs_and_its_ctrl_c_stops_the_solve(random, shape, progress):
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        falc.robust_pca_path(random.standard_normal(shape), progress=progress, **ENDLESS)
    signal.signal(signal.SIGINT, before)
    assert falc.robust_pca(np.ones((3, 3))).rank == 1


def test_threads_solve_at_once_and_agree(random):
    problems = [planted(random, 80, 60)[0] for _ in range(12)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(falc.robust_pca, problems))
    assert all(np.array_equal(result.sparse, falc.robust_pca(data).sparse) for result, data in zip(together, problems))


@pytest.mark.skipif(sys.platform != "linux", reason="Only on Linux is fork the usual way to start workers.")
def test_forked_workers_solve_while_the_parent_does():
    assert run("""
import multiprocessing, os, sys, threading, warnings, numpy as np, falc
warnings.simplefilter("ignore")
def rank(k):
    inherited.clear()
    return max(falc.robust_pca(np.ones((4000, 20)) * k).rank for _ in range(12))
inherited = [falc.robust_pca(np.ones((4000, 20)))]
done = threading.Event()
dawdle = lambda state: done.wait(0.01)
noise = np.random.default_rng(0).standard_normal((40, 40))
busy = threading.Thread(target=lambda: falc.robust_pca_path(noise, sparse_weights=[0.05, 0.2] * 5000, progress=dawdle))
busy.start()
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(rank, [1, 2]), flush=True)
done.set()
busy.join()
if os.fork() == 0:
    sys.exit(rank(1) - 1)
print(os.wait()[1])
""") == "[1, 1]\n0"


def test_numpy_is_all_that_is_imported():
    assert run("""
import sys, falc
falc.robust_pca([[1, 2], [2, 4]])
print([name for name in ("scipy", "pandas", "sklearn") if name in sys.modules])
""") == "[]"


@pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc.")
def test_results_are_freed():
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")

    # Each result holds 3 MB, so keeping these would take 360 MB.
    data = np.ones((4000, 32), order="F")
    before = resident()
    for _ in range(120):
        falc.robust_pca(data, gap=0.5, tolerance=0.5)
    assert resident() - before < 150e6
