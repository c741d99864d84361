#!/usr/bin/env python3
"""Time one step beside a plain C loop, and print that table of docs/performance.md.

It needs only Go, a C compiler and Python. Each figure is the least CPU time of many
short runs, which the contenders take in turn, less the time to start the program.
"""

import os
import resource
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SIZES = (3, 16, 64, 1024)
ROUNDS = 21
C_FLAGS = ("-O3 -march=native -ffast-math", "-O3", "-O2")
YARDSTICK = f"C, `{C_FLAGS[0]}`"

# A contender gives the command that makes a number of steps for n parameters.
Contender = Callable[[int, int], list[str]]


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def c_loop(program: Path, flags: str) -> Contender:
    subprocess.run(["cc", *flags.split(), HERE / "heavy_ball.c", "-o", program], check=True)
    return lambda n, steps: [str(program), str(n), str(steps)]


def go_benchmark(program: Path, law: str) -> Contender:
    def command(n: int, steps: int) -> list[str]:
        options = [f"-test.bench=^BenchmarkStep$/^{law.upper()}$/^n={n}$", f"-test.benchtime={steps}x"]
        return ["env", "GOMAXPROCS=1", str(program), "-test.run=^$", *options]

    return command


def build(work: Path) -> dict[str, Contender]:
    native = work / "native"
    plain = work / "plain"
    subprocess.run(["go", "test", "-c", "-o", native, "./ht"], cwd=ROOT, check=True)
    subprocess.run(["go", "test", "-c", "-o", plain, "-tags=purego", "./ht"], cwd=ROOT, check=True)
    contenders = {f"C, `{flags}`": c_loop(work / f"c{i}", flags) for i, flags in enumerate(C_FLAGS)}
    for law in ("NGD", "HB", "NA"):
        contenders[law] = go_benchmark(native, law)
    contenders["HB in plain Go"] = go_benchmark(plain, "HB")
    for law in ("NLMS", "AP", "Kalman", "RLS"):
        contenders[law] = go_benchmark(native, law)
    return contenders


def processor(field: str) -> str:
    """Return a field of Linux's description of the processor."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.partition(": ")[2] for line in lines if line.startswith(field)), "unknown")


def nanoseconds(contenders: dict[str, Contender], n: int) -> dict[str, float]:
    """Return the time of one step for each contender."""
    steps = {name: 40_000_000 // (n + 20) for name in contenders}
    steps["AP"] = 4_000_000 // (n + 20)
    steps["Kalman"] = steps["RLS"] = max(100, 10_000_000 // (n + 5) ** 2)
    idle: dict[str, list[float]] = {name: [] for name in contenders}
    busy: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, command in contenders.items():
            idle[name].append(cpu_seconds(command(n, 2)))
            busy[name].append(cpu_seconds(command(n, 2 + steps[name])))
    return {name: 1e9 * (min(busy[name]) - min(idle[name])) / steps[name] for name in contenders}


def print_row(name: str, cells: list[str]) -> None:
    print("|", " | ".join([name, *cells]), "|")


def main() -> None:
    print(f"{processor('model name')}, load {os.getloadavg()[0]:.1f}\n", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        contenders = build(Path(scratch))
        columns = [nanoseconds(contenders, n) for n in SIZES]
    print_row("ns a step; parameters:", [str(n) for n in SIZES])
    print("|---" * (1 + len(SIZES)) + "|")
    for name in contenders:
        print_row(name, [f"{ns[name]:,.{1 if ns[name] < 100 else 0}f}" for ns in columns])
    for name in contenders:
        if name.startswith("HB"):
            print_row(f"{name} ÷ the first row", [f"{ns[name] / ns[YARDSTICK]:.2f}" for ns in columns])


if __name__ == "__main__":
    main()
