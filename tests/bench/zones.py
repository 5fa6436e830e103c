#!/usr/bin/env python3
"""Compare rtmcc's zone search with TChecker's, on one thread, whole process, side by side."""
import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Benchmark:
    name: str
    # No reachable state has all these labels, so both tools search the whole space.
    labels: tuple[str, ...]
    speedup: float
    # The peer's best search order counts.
    orders: tuple[str, ...] = ("bfs",)


BENCHMARKS = [
    Benchmark("fischer_9", ("cs1", "cs2"), 10),
    Benchmark("csmacd_10", (), 10),
    Benchmark("train_gate_5", ("cross1", "cross2"), 10),
    Benchmark("fddi_10", (), 1, ("bfs", "dfs")),
]


def measure(command: list[str], answer: str, runs: int) -> tuple[float, float]:
    """The least seconds of some runs, and that run's peak megabytes."""
    figures = []
    for _ in range(runs):
        with tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            child = subprocess.Popen(command, stdout=output)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            figures.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
            output.seek(0)
            if child.returncode != 0 or answer not in output.read():
                sys.exit(f"{command[0]} did not answer `{answer}`")
    return min(figures)


def compare(benchmark: Benchmark, options: argparse.Namespace, checker: str) -> bool:
    model = str(options.models / f"{benchmark.name}.tck")
    formula = "[] ~ (" + (" /\\ ".join(benchmark.labels) or "False") + ")"
    start = time.perf_counter()
    subprocess.run([options.rtmcc, model, "-f", formula, "-o", checker], check=True)
    compiling = time.perf_counter() - start
    seconds, memory = measure([checker, "--threads", "1"], ": holds", options.runs)
    labels = ["-l", ",".join(benchmark.labels)] if benchmark.labels else []
    peer_seconds, peer_memory = min(
        measure([options.tck_reach, "-a", "covreach", "-s", order, *labels, model], "REACHABLE false", options.runs)
        for order in benchmark.orders)
    met = peer_seconds >= benchmark.speedup * seconds and memory <= peer_memory
    print(f"| {benchmark.name} | {compiling:.2f} | {seconds:.3f} | {peer_seconds:.2f} | {peer_seconds / seconds:.1f} "
          f"| {memory:.0f} | {peer_memory:.0f} | {benchmark.speedup:g}x {'met' if met else 'MISSED'} |", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tck_reach", help="the path of TChecker's tck-reach")
    parser.add_argument("models", type=Path, help="a folder with " + ", ".join(f"{b.name}.tck" for b in BENCHMARKS))
    parser.add_argument("--rtmcc", default=str(Path(__file__).resolve().parents[2] / "build" / "rtmcc"))
    parser.add_argument("--runs", type=int, default=1)
    options = parser.parse_args()
    print("| model | compile s | check s | TChecker s | ratio | MB | TChecker MB | target |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        outcomes = [compare(benchmark, options, str(Path(scratch, "check"))) for benchmark in BENCHMARKS]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
