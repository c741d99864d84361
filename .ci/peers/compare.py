"""Time hotune beside its peers and print the tables of docs/performance.md."""

import os
import re
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
import padasip
import steps
from sysidentpy.basis_function import Polynomial
from sysidentpy.model_structure_selection import FROLS
from sysidentpy.parameter_estimation import LeastSquares

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
ROUNDS = 7


def output(*command: str) -> str:
    return subprocess.check_output(command, cwd=ROOT, text=True)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def go_benchmarks(package: str, pattern: str, cores: int = 1) -> dict[str, float]:
    """Return nanoseconds by benchmark name."""
    text = output("go", "test", package, "-run=^$", f"-bench={pattern}", "-benchtime=0.3s", f"-cpu={cores}")
    return {name: float(ns) for name, ns in re.findall(r"^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns/op", text, re.M)}


def medians(measure: Callable[[], dict[str, float]]) -> dict[str, float]:
    """Measure all contenders in turn, several times, so that a change in load affects them alike."""
    rounds = defaultdict(list)
    for _ in range(ROUNDS):
        for name, value in measure().items():
            rounds[name].append(value)
    return {name: statistics.median(values) for name, values in rounds.items()}


def row(name: str, *cells: str) -> None:
    print("|", " | ".join([name, *cells]), "|", flush=True)


def padasip_step(n: int) -> float:
    """Return the least CPU time of a step, in nanoseconds."""
    phi = np.random.default_rng(1).uniform(-0.5, 0.5, size=(64, n))
    peer = padasip.filters.FilterNLMS(n, mu=0.09, eps=1)
    count = 5000
    times = []
    for _ in range(steps.ROUNDS):
        start = time.process_time()
        for k in range(count):
            peer.adapt(k % 7, phi[k % 64])
        times.append(time.process_time() - start)
    return 1e9 * min(times) / count


def peer_steps(work: Path) -> None:
    program = str(work / "liquid")
    output("cc", *steps.C_FLAGS[0].split(), "-w", str(HERE / "liquid.c"), "-o", program, "-lliquid", "-lm")

    def liquid(n: int, count: int) -> list[str]:
        return [program, str(n), str(count)]

    row("liquid-dsp", *(f"{steps.nanoseconds({'liquid': liquid}, n)['liquid']:,.1f}" for n in steps.SIZES))
    row("padasip", *(f"{padasip_step(n):,.0f}" for n in steps.SIZES))


def sweeps() -> None:
    ns = medians(lambda: go_benchmarks("./ht", "Sweep|MonteCarlo", cores=2))
    row("seconds", "one worker", "two", "speed-up")
    for name in ("Sweep/200x200", "MonteCarlo/1000x10000"):
        one = ns[f"{name}/workers=1"]
        two = ns[f"{name}/workers=2"]
        row(name, f"{one / 1e9:.3f}", f"{two / 1e9:.3f}", f"{one / two:.2f}")


def silverbox(data: Path) -> None:
    record = np.loadtxt(data / "silverbox.csv", delimiter=",", skiprows=1, usecols=(0, 1))
    train = record[40650:105712]
    test = record[105712:127400]

    def measure() -> dict[str, float]:
        peer = FROLS(
            ylag=2, xlag=2, order_selection=False, n_terms=15, estimator=LeastSquares(), basis_function=Polynomial(3)
        )
        return go_benchmarks("./narx", "Silverbox") | {
            "select": 1e9 * seconds(lambda: peer.fit(X=train[:, :1], y=train[:, 1:])),
            "simulate": 1e9 * seconds(lambda: peer.predict(X=test[:, :1], y=test[:2, 1:])),
        }

    ns = medians(measure)
    row("Silverbox", "SysIdentPy", "hotune", "ratio")
    for task, unit, scale in (("select", "ms", 1e6), ("simulate", "ns a sample", len(test))):
        peer = ns[task]
        own = ns[f"Silverbox/{task}"]
        row(f"{task}, {unit}", f"{peer / scale:,.0f}", f"{own / scale:,.0f}", f"{peer / own:.0f}")


def peak_memory(work: Path) -> None:
    output("go", "build", "-o", str(work / "hotune"), "./cmd/hotune")
    row("command", "rows", "seconds", "peak MB")
    for command, sizes in (
        ("tune - -y 2 --phi 1", (1_000_000, 10_000_000)),
        ("fit - -u 1 -y 2 --ulags 0,1,2 --degree 3 -o m.json", (65_000, 650_000)),
        ("simulate m.json -", (65_000, 650_000)),
        ("certify - --phi 1,2 --window 20", (65_000, 650_000)),
    ):
        for rows in sizes:
            plant = f"BEGIN {{ while (k++ < {rows}) {{ u = rand(); y = y / 2 + u + rand() / 99; print u, y }} }}"
            subprocess.run(f"awk '{plant}' > rows.txt", shell=True, cwd=work, check=True)
            timed = f"cat rows.txt | /usr/bin/time -f '%e %M' -o usage ./hotune {command}"
            subprocess.run(timed, shell=True, cwd=work, check=True, capture_output=True)
            elapsed, kilobytes = (work / "usage").read_text().split()
            row(command.split()[0], f"{rows:,}", elapsed, f"{int(kilobytes) / 1000:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        steps.main()
        peer_steps(Path(scratch))
        sweeps()
        if "HOTUNE_DATA" in os.environ:
            silverbox(Path(os.environ["HOTUNE_DATA"]))
        else:
            print("Silverbox is skipped: set HOTUNE_DATA to a folder with silverbox.csv")
        peak_memory(Path(scratch))
