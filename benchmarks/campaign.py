#!/usr/bin/env python3
"""What a whole campaign costs: speed, threads, memory, checkpoints and sweeps.

    benchmarks/campaign.py build/petrisk [--quick]

Prints one JSON object. Ratios of wall-clock time need a quiet machine; those of CPU time less so.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

NET = Path(__file__).resolve().parent / "insert.yaml"
SWEEP_POINTS = 1000
DEFAULT_CHECKPOINT_SECONDS = 30
Figures = dict[str, float]


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float


def command(program: Path, model: Path, histories: int, threads: int, *flags: str) -> list[str]:
    return [str(program), "run", str(model), "--histories", str(histories),
            "--threads", str(threads), "--json", *flags]


def cost(arguments: list[str]) -> Cost:
    """Of the whole process, from start to exit."""
    start = time.perf_counter()
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), arguments)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime)


def ratio(first: list[str], second: list[str], repeats: int) -> Cost:
    """The median of the first's cost over the second's. They take turns, to share any drift."""
    pairs = [(cost(first), cost(second)) for _ in range(repeats)]
    return Cost(statistics.median(a.wall / b.wall for a, b in pairs),
                statistics.median(a.cpu / b.cpu for a, b in pairs))


def cpu_ratio(first: list[str], second: list[str]) -> float:
    """Both at once on one core, so that they meet the same machine however its speed drifts."""
    pinned = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    with ThreadPoolExecutor(2) as pool:
        a, b = pool.map(cost, [pinned + first, pinned + second])
    return a.cpu / b.cpu


def speed(program: Path, histories: int, repeats: int) -> Figures:
    seconds = statistics.median(
        cost(command(program, NET, histories, 1)).cpu for _ in range(repeats))
    return {"histories_per_cpu_second": histories / seconds}


def side_by_side(arguments: list[str]) -> float:
    """The wall-clock time of two copies at once."""
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(cost, [arguments, arguments]))
    return time.perf_counter() - start


def threads(program: Path, histories: int, repeats: int) -> Figures:
    """Two separate processes show what the machine itself gains from its second core."""
    rounds = [(cost(command(program, NET, histories, 1)), cost(command(program, NET, histories, 2)),
               side_by_side(command(program, NET, histories // 2, 1))) for _ in range(repeats)]
    return {"two_threads_speedup": statistics.median(a.wall / b.wall for a, b, _ in rounds),
            "two_threads_busy": statistics.median(b.cpu / b.wall for _, b, _ in rounds),
            "two_processes_speedup": statistics.median(a.wall / c for a, _, c in rounds)}


def peak_megabytes(arguments: list[str]) -> float:
    """Read from /proc, since a child's ru_maxrss starts at the size of this interpreter."""
    peak = 0
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                if line.startswith("VmHWM:"):
                    peak = int(line.split()[1])
            time.sleep(0.002)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return peak * 1024 / 1e6


def memory(program: Path, folder: Path, exponents: list[int]) -> Figures:
    """Two threads and a result file. Without DD failures, 1e9 histories take a minute or less."""
    out = ["--out", str(folder / "memory.h5"), "--force", "--set", "lambda_dd=0"]
    return {f"peak_megabytes_1e{n}": peak_megabytes(command(program, NET, 10**n, 2, *out))
            for n in exponents}


def checkpoints(program: Path, folder: Path, histories: int) -> Figures:
    """A checkpoint every 5 s of its half of the core, against no file at all."""
    plain = command(program, NET, histories, 1)
    saving = [*plain, "--out", str(folder / "saved.h5"), "--force", "--checkpoint", "10s"]
    return {"checkpoints_cpu_ratio": cpu_ratio(saving, plain)}


def checkpoint_shares(program: Path, folder: Path) -> Figures:
    """Of the wall-clock time at the default interval, with the wait for the disk.

    A short run with a file makes two checkpoints, and both are counted as one.
    """
    shares = {}
    for name, model in (("one_point", NET), ("sweep", sweep_file(folder))):
        plain = command(program, model, 2000, 1)
        saving = [*plain, "--out", str(folder / "saved.h5"), "--force"]
        extra = statistics.median(cost(saving).wall - cost(plain).wall for _ in range(5))
        shares[f"checkpoint_share_{name}"] = extra / DEFAULT_CHECKPOINT_SECONDS
    return shares


def sweep_file(folder: Path) -> Path:
    """The swept rate adds almost no firings, so every point costs what the single one does."""
    model = folder / "sweep.yaml"
    model.write_text(NET.read_text() +
                     f"sweep: {{lambda_du: {{from: 1e-6, to: 3e-6, points: {SWEEP_POINTS}}}}}\n")
    return model


def sweep(program: Path, folder: Path, exponents: list[int]) -> Figures:
    """With 10^n histories at each point."""
    return {f"sweep_cpu_ratio_1e{n}": cpu_ratio(command(program, sweep_file(folder), 10**n, 1),
                                                command(program, NET, SWEEP_POINTS * 10**n, 1))
            for n in exponents}


def figures(program: Path, quick: bool = False) -> Figures:
    histories, repeats = (5 * 10**6, 1) if quick else (2 * 10**7, 3)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return {"histories": histories,
                **speed(program, histories, repeats),
                **threads(program, histories // 2, 5 * repeats),
                **memory(program, folder, [6, 7] if quick else [6, 8, 9]),
                **checkpoints(program, folder, repeats * histories),
                **checkpoint_shares(program, folder),
                **sweep(program, folder, [4] if quick else [4, 5])}


def main() -> None:
    parser = argparse.ArgumentParser(description="What a whole campaign costs.")
    parser.add_argument("program", type=Path)
    parser.add_argument("--quick", action="store_true", help="fewer histories, and no repeats")
    arguments = parser.parse_args()
    print(json.dumps(figures(arguments.program.resolve(), arguments.quick), indent=2))


if __name__ == "__main__":
    main()
