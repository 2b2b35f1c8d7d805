"""The section of compare.py that says where the time goes, and how far it is from the machine's limits."""
import re
import shutil
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

import instances
from processes import LONGEST_SECONDS, ROOT, Runner, Solve
from tables import duration, ratio, row, table

BLAS, PRODUCTS, PASSES, WAITING = KINDS = ["BLAS and LAPACK", "core's products", "core's other passes", "waiting for threads"]
KIND_OF_FILE = {"gemm_kernels.c": PRODUCTS, "gemv.c": PRODUCTS, "sparse.c": PRODUCTS, "pool.c": WAITING}
SAMPLE_SECONDS = 2.5e-4
MODEL = (
    "The floor is the larger of flops over the better GEMM rate and bytes over the bandwidth, for the steps that the solve took. "
    "The bandwidth is that of the largest measured size within the memory that a step touches. "
    "PCP of a p×q matrix (p ≤ q) with final rank r: 6pqr flops and 40pq bytes a step, and p²q + p³/3 flops for one certificate. "
    "Dense basis pursuit, m×n with k nonzeros: 4mk flops and 16mk bytes a step, and two passes over A. "
    "DCT of length n: 4n log₂n flops and 32n bytes a step. Completion from c cells: 6cr flops and 36c bytes a step."
)


class Work(NamedTuple):
    flops: float
    traffic: float
    touched: float


class Workload(NamedTuple):
    name: str
    arguments: list[object]
    # The least work, given the steps and the rank.
    work: Callable[[int, int], Work]


def split_work(data: np.ndarray) -> Callable[[int, int], Work]:
    p, q = sorted(data.shape)
    return lambda steps, rank: Work(6 * p * q * rank * steps + p * p * q + p ** 3 / 3, 40 * p * q * steps, 16 * p * q)


def workloads(runner: Runner) -> Iterator[Workload]:
    for n in [100] if runner.quick else [500, 2000]:
        data = instances.corrupted(n)[0]
        yield Workload(f"PCP, n = {n}", ["pcp", runner.save("data", data), "--tol", 5e-9], split_work(data))
    data = instances.video(runner)
    yield Workload("video", ["pcp", runner.save("video", data)], split_work(data))
    a, signal = instances.dense_recovery(runner)
    active = len(a) * np.count_nonzero(signal)
    yield Workload("dense basis pursuit", ["bp", runner.save("a", a), runner.save("b", a @ signal), "--tol", 1e-8],
                   lambda steps, _: Work(4 * (active * steps + a.size), 16 * (active * steps + a.size), 8 * active))
    signal = instances.long_signal(runner)
    yield Workload("DCT basis pursuit", ["solve", instances.dct_problem(runner, signal), "--tol", 1e-8],
                   lambda steps, _: Work(4 * signal.size * np.log2(signal.size) * steps, 32 * signal.size * steps, 16 * signal.size))
    n, planted_rank, count = instances.large_completion(runner)
    cells = runner.save("cells", instances.observed(n, planted_rank, count)[0])
    yield Workload(f"completion, n = {n}", ["complete", cells, "--time-limit", 60],
                   lambda steps, rank: Work(6 * count * rank * steps, 36 * count * steps, 12 * count))


def machine_limits(runner: Runner) -> tuple[float, dict[float, float]]:
    """Prints the limits, and gives flops a second, and bytes a second by the bytes touched."""
    program = ROOT / "bench/Falc.Benchmarks/bin/Release/net10.0/Falc.Benchmarks.dll"
    if not program.exists():
        raise SystemExit("The profile section needs `dotnet build -c Release bench/Falc.Benchmarks` first.")
    text = subprocess.check_output(["dotnet", program, "machine", *["--quick"] * runner.quick], text=True, timeout=LONGEST_SECONDS)
    print("\n" + text[text.index("| limit"):].rstrip())
    bandwidths = {float(size) * 1e6: float(rate) * 1e9 for size, rate in re.findall(r"(\d+) MB \| ([\d.]+) GB/s", text)}
    return 1e9 * max(map(float, re.findall(r"([\d.]+) GFLOP/s", text))), bandwidths


def stem(symbol: str) -> str:
    """The name that a function's body shares with its copies for each instruction set."""
    return re.sub(r"_(body|avx2|avx512|neon)(_single|_double)?$", "", symbol)


def core_symbols() -> dict[str, str]:
    """The kind of each function in the core's source. The library's other symbols belong to OpenBLAS, which is linked into it."""
    kinds = {stem(name): KIND_OF_FILE.get(path.name, PASSES)
             for path in sorted((ROOT / "native/src").glob("*.[ch]"))
             for name in re.findall(r"(?m)^\w[^;{}=#]*?(\w+)\([^;{}()]*\)\s*\{", path.read_text())}
    made_by_macros = dict.fromkeys(["fold_part", "unfold_part", "mix_part", "unmix_part"], PASSES)
    return kinds | made_by_macros | dict.fromkeys(["product", "multiply_strip", "tiles", "tile"], PRODUCTS)


def sample(runner: Runner, arguments: list[object]) -> tuple[Solve, Counter[str]]:
    """A run under perf, and the samples of each kind on its solving thread."""
    path, symbols = runner.folder / "perf.data", core_symbols()
    record = ["perf", "record", "-q", "-N", "-e", "cpu-clock:u", "-c", round(SAMPLE_SECONDS * 1e9), "-o", path, "--"]
    run = runner.once(*arguments, under=record)
    text = subprocess.check_output(["perf", "script", "-i", path, "-F", "pid,tid,ip,sym,dso"], text=True, timeout=LONGEST_SECONDS)
    samples = re.findall(r"(?m)^\s*(\d+)/(\d+)\s+\w+ ([^.\s]+).*\((.*)\)$", text)
    return run, Counter(symbols.get(stem(symbol), BLAS) for process, thread, symbol, library in samples
                        if process == thread and re.search("falc_core|blas|lapack", library))


def profile(runner: Runner) -> None:
    gemm_rate, bandwidths = machine_limits(runner)
    can_sample, shares = shutil.which("perf") is not None, []
    table(MODEL, ["workload", "steps", "solve", "GFLOP", "GB", "floor", "set by", "solve over floor"])
    for name, arguments, least_work in workloads(runner):
        run = runner.best(*arguments)
        work = least_work(run.report["iterations"], run.report.get("rank") or 0)
        bandwidth = bandwidths[max((size for size in bandwidths if size <= work.touched), default=min(bandwidths))]
        floor, cause = max((work.flops / gemm_rate, "GEMM"), (work.traffic / bandwidth, "bandwidth"))
        row(name, run.steps, duration(run.seconds), f"{work.flops / 1e9:.3g}", f"{work.traffic / 1e9:.3g}", duration(floor), cause,
            ratio(run.seconds / floor))
        if can_sample:
            try:
                run, counts = sample(runner, arguments)
            except subprocess.CalledProcessError:
                can_sample = False
                continue
            parts = [counts[kind] * SAMPLE_SECONDS / run.seconds for kind in KINDS]
            shares.append([name, duration(run.seconds), *(f"{part:.0%}" for part in [*parts, max(0, 1 - sum(parts))])])
    if not can_sample:
        print("\nperf is not on PATH or could not record, so the shares of time are left out.")
        return
    table("Shares of the solving time, from perf's samples of the solving thread in another run. Elsewhere is the rest: managed code, "
          "the C library and the kernel.", ["workload", "solve under perf", *KINDS, "elsewhere"])
    for cells in shares:
        row(*cells)
