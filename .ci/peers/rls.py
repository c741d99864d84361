"""Time RLS beside a few lines of SciPy on BLAS, and print that table of docs/performance.md.

Run it as `.ci/peers/run rls.py`, which gives BLAS its best kernel and one thread. Each figure
is from the fastest batch of samples in several runs, which the contenders take in turn.
"""

import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import steps
from numpy.typing import NDArray
from scipy.linalg import blas

SIZES = (32, 128, 512, 1024)
ROUNDS = 7
BATCH = 8  # as in BenchmarkRLS

Array = NDArray[np.float64]
# A step takes P, θ, φ, y and λ, and changes P and θ in place.
Step = Callable[[Array, Array, Array, float, float], None]


def symmetric_step(p: Array, theta: Array, phi: Array, y: float, forgetting: float) -> None:
    gain = blas.dsymv(1.0, p, phi)
    norm = forgetting + blas.ddot(phi, gain)
    blas.daxpy(gain, theta, a=(y - blas.ddot(phi, theta)) / norm)
    blas.dsyr(-1 / norm, gain, a=p, overwrite_a=True)
    if forgetting < 1:
        p *= 1 / forgetting


def general_step(p: Array, theta: Array, phi: Array, y: float, forgetting: float) -> None:
    gain = blas.dgemv(1.0, p, phi)
    norm = forgetting + blas.ddot(phi, gain)
    blas.daxpy(gain, theta, a=(y - blas.ddot(phi, theta)) / norm)
    blas.dger(-1 / norm, gain, gain, a=p, overwrite_a=True)
    if forgetting < 1:
        p *= 1 / forgetting


def scipy_seconds(step: Step, n: int, forgetting: float, count: int) -> float:
    """Return the time of one step in the fastest batch."""
    rng = np.random.default_rng(1)
    rows = np.lib.stride_tricks.sliding_window_view(rng.normal(size=count + n - 1), n)
    taps = rng.normal(size=n)
    samples = list(zip(rows, (rows @ taps + 0.01 * rng.normal(size=count)).tolist(), strict=True))
    p = np.asfortranarray(1e6 * np.eye(n))
    theta = np.zeros(n)
    times = []
    for first in range(0, count, BATCH):
        start = time.perf_counter()
        for phi, y in samples[first : first + BATCH]:
            step(p, theta, phi, y, forgetting)
        times.append(time.perf_counter() - start)
    if not np.allclose(theta, taps, atol=0.01):
        raise RuntimeError(f"{step.__name__} did not learn {n} taps")
    return min(times) / BATCH


def hotune_seconds(program: Path, n: int, forgetting: float, count: int) -> float:
    """Return the time of one step in the fastest batch."""
    pattern = f"^BenchmarkRLS$/^n={n}$/^forgetting={forgetting:g}$"
    options = ["-test.run=^$", "-test.cpu=1", f"-test.bench={pattern}", f"-test.benchtime={count // BATCH}x"]
    words = subprocess.check_output([str(program), *options], text=True).split()
    return float(words[words.index("least-ns/sample") - 1]) / 1e9


def microseconds(program: Path, n: int, forgetting: float) -> dict[str, float]:
    """Return the time of one step for each contender."""
    count = max(2 * n, 262_144 // n)
    contenders = {
        "hotune": partial(hotune_seconds, program),
        "`dsymv`, `dsyr`": partial(scipy_seconds, symmetric_step),
        "`dgemv`, `dger`": partial(scipy_seconds, general_step),
    }
    rounds = [{name: run(n, forgetting, count) for name, run in contenders.items()} for _ in range(ROUNDS)]
    return {name: 1e6 * min(times[name] for times in rounds) for name in contenders}


def main() -> None:
    steps.print_row("µs a sample; taps:", [str(n) for n in SIZES])
    print("|---" * (1 + len(SIZES)) + "|")
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch) / "bench"
        subprocess.run(["go", "test", "-c", "-o", program, "./ht"], cwd=steps.ROOT, check=True)
        for forgetting in (1.0, 0.999):
            columns = [microseconds(program, n, forgetting) for n in SIZES]
            for name in columns[0]:
                steps.print_row(f"{name}, λ = {forgetting:g}", [f"{times[name]:.1f}" for times in columns])


if __name__ == "__main__":
    main()
