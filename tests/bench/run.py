#!/usr/bin/env python3
"""Runs rtmcc beside Maude, SPIN and Rumur, checks that the state counts are equal, and prints ratios and peak memory.

Every figure is for a whole process, and is the median of --runs runs in which the contestants take turns.
Needs the Debian packages maude, spin, rumur, openmpi-bin and time.
"""
import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

MODELS = Path(__file__).resolve().parent / "models"
OUR_COUNT = r'"states":(\d+)'
MAUDE_COUNT = r"states: (\d+)"


@dataclass(frozen=True)
class Contestant:
    name: str
    command: list[str]
    # Finds the number of states in the output; None for a run that explores nothing.
    count: str | None
    # Further copies run at the same time. They show how much a second processor can give on this machine.
    twins: int = 0


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    states: int


class Bench:
    def __init__(self, rtmcc: Path, folder: Path, runs: int) -> None:
        self.rtmcc, self.folder, self.runs = str(rtmcc.resolve()), folder, runs
        self.files = 0

    def file(self, suffix: str, text: str = "") -> str:
        self.files += 1
        path = self.folder / f"file{self.files}{suffix}"
        path.write_text(text)
        return str(path)

    def call(self, *command: str) -> str:
        done = subprocess.run(command, cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        return done.stdout

    def measure(self, contestant: Contestant) -> Measurement:
        peak = self.folder / "peak"
        start = time.perf_counter()
        twins = [subprocess.Popen(contestant.command, stdout=subprocess.DEVNULL) for _ in range(contestant.twins)]
        output = self.call("/usr/bin/time", "--format=%M", f"--output={peak}", *contestant.command)
        for twin in twins:
            twin.wait()
        seconds = time.perf_counter() - start
        states = int(re.findall(contestant.count, output)[-1]) if contestant.count else 0
        return Measurement(seconds, int(peak.read_text()) * 1024 / 1e6, states)

    def race(self, title: str, contestants: list[Contestant], same_states: bool = True) -> None:
        """Prints a table in which each contestant's time and memory are also given as multiples of the first one's."""
        rounds = [[self.measure(contestant) for contestant in contestants] for _ in range(self.runs)]
        medians = [Measurement(statistics.median(one.seconds for one in column),
                               statistics.median(one.megabytes for one in column), column[0].states)
                   for column in zip(*rounds)]
        if same_states and len({one.states for row in rounds for one in row}) != 1:
            sys.exit(f"{title}: the state counts differ: {[one.states for one in medians]}")
        print(f"\n{title}\n{'':28}{'states':>12}{'seconds':>9}{'x time':>8}{'peak MB':>9}{'x memory':>9}"
              f"{'B/state':>9}{'states/s':>11}")
        for contestant, one in zip(contestants, medians):
            rates = f"{one.megabytes * 1e6 / one.states:9.1f}{one.states / one.seconds:11,.0f}" if one.states else ""
            print(f"  {contestant.name:26}{one.states:12,}{one.seconds:9.2f}{one.seconds / medians[0].seconds:8.2f}"
                  f"{one.megabytes:9.0f}{one.megabytes / medians[0].megabytes:9.2f}{rates}", flush=True)

    def ours(self, arguments: list[str], name: str = "rtmcc", threads: tuple[int, ...] = (1,),
             reduce: bool = False) -> list[Contestant]:
        checker = self.file(".check")
        self.call(self.rtmcc, *arguments, *([] if reduce else ["--no-reduce"]), "-o", checker)
        return [Contestant(name if count == 1 else f"{name}, {count} threads",
                           [checker, "--json", "--threads", str(count)], OUR_COUNT) for count in threads]

    def on_threads(self, title: str, arguments: list[str]) -> None:
        one, two = self.ours(arguments, threads=(1, 2))
        self.race(title, [one, two, Contestant("two copies at once", one.command, one.count, twins=1)])

    def on_ranks(self, arguments: list[str], counts: tuple[int, ...]) -> list[Contestant]:
        """On this machine, over shared memory. The peak is that of the largest rank."""
        checker = self.file(".check")
        self.call(self.rtmcc, *arguments, "--no-reduce", "--mpi", "-o", checker)
        mpirun = ["mpirun", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
                  "--mca", "oob_tcp_if_include", "lo", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
        ranks = [Contestant(f"mpirun -n {count}", [*mpirun, "-n", str(count), checker, "--json", "--threads", "1"],
                            OUR_COUNT) for count in counts]
        # Unbound, since each `mpirun` would take the first core.
        unbound = [*mpirun, "--bind-to", "none", *ranks[0].command[len(mpirun):]]
        return [*ranks, Contestant("two copies at once", unbound, OUR_COUNT, twins=1)]

    def maude(self, text: str) -> Contestant:
        return Contestant("Maude", ["maude", "-no-banner", "-no-advise", self.file(".maude", text + "\nquit\n")],
                          MAUDE_COUNT)

    def twin(self, model: str, size: int) -> Contestant:
        """Maude on a twin, with the search that the twin's first lines give."""
        text = (MODELS / f"{model}.maude").read_text()
        search = re.findall(r"^--- +(search .*)$", text, re.MULTILINE)[0]
        return self.maude(text + re.sub(r"init\(\d+\)", f"init({size})", search))

    def spin(self, size: int, order: str) -> Contestant:
        program = self.file(".pan")
        self.call("spin", f"-DN={size}", "-a", str(MODELS / "fischer.pml"))
        self.call("gcc", "-O3", "-march=native", "-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOBOUNDCHECK",
                  "-DMEMLIM=16000", *(["-DBFS"] if order == "breadth" else []), "-o", program, "pan.c")
        return Contestant(f"SPIN, {order}-first", [program, "-w25"], r"(\d+) states, stored")

    def rumur(self) -> Contestant:
        code, program = self.file(".c"), self.file(".rumur")
        self.call("rumur", "--threads", "1", "--deadlock-detection", "off", "--counterexample-trace", "off",
                  "--output", code, str(MODELS / "fischer.m"))
        self.call("gcc", "-std=c11", "-O3", "-march=native", "-mcx16", "-o", program, code, "-lpthread")
        return Contestant("Rumur", [program], r"(\d+) states, \d+ rules fired")

    def limit(self, size: int) -> Contestant:
        program = self.file(".limit")
        self.call("g++", "-std=c++20", "-O3", "-march=native", f"-DN={size}", "-DLOG_SLOTS=24", "-o", program,
                  str(MODELS / "fischer_limit.cpp"))
        return Contestant("fischer_limit.cpp", [program], r"(\d+) states")

    def against_emitted(self, title: str, arguments: list[str]) -> None:
        emitted = self.call(self.rtmcc, *arguments, "--emit=maude")
        self.race(title, [*self.ours(arguments, threads=(1, 2)), self.maude(emitted)])

    def compiling(self, name: str, arguments: list[str]) -> Contestant:
        return Contestant(name, [self.rtmcc, *arguments, "-o", self.file(".check")], None)


def job(model: str, initial: str, tick: str, formula: str) -> list[str]:
    return [str(MODELS / f"{model}.rtm"), "--init", initial, "--tick", tick, "-f", formula]


def fischer(size: int, formula: str = "[] ~ clash") -> list[str]:
    return job("fischer", f"init({size})", "def 1", formula)


def growing_model(bench: Bench, size: int) -> list[str]:
    """A model with `size` objects, each with a rule and a function of its own."""
    parts = "".join(f"op step{n} : Nat -> Nat . eq step{n}(N) = if N < {n} then s N else N rem 3 fi .\n"
                    f"crl [r{n}] : < cell({n}) : Cell | value : N > < cell({(n + 1) % size}) : Cell | value : M >"
                    f" => < cell({n}) : Cell | value : step{n}(N) > < cell({(n + 1) % size}) : Cell | > if M < N .\n"
                    for n in range(size))
    cells = " ".join(f"< cell({n}) : Cell | value : 0 >" for n in range(size))
    return [bench.file(".rtm", "(tomod GROWING is protecting NAT-TIME-DOMAIN . including TIMED-MODEL-CHECKER .\n"
                       f"class Cell | value : Nat . op cell : Nat -> Oid . vars N M : Nat .\n{parts}"
                       f"op start : -> GlobalSystem . eq start = {{{cells}}} . endtom)\n"), "-f", "[] True"]


def suite(bench: Bench, extra: list[list[str]]) -> dict[str, Callable[[], None]]:
    requests = job("requests", "init(3)", "max", "[] ~ stalled")

    def extra_models() -> None:
        for files in extra:
            bench.against_emitted(Path(files[-1]).name, files)

    def threads() -> None:
        bench.on_threads("fischer init(7) on threads", fischer(7))
        bench.on_threads("requests init(3) on threads", requests)

    return {
        "fischer-7": lambda: bench.race("fischer init(7)", [
            *bench.ours(fischer(7)), bench.spin(7, "depth"), bench.spin(7, "breadth"), bench.rumur(),
            bench.limit(7)]),
        "threads": threads,
        "ranks": lambda: bench.race("fischer init(7) on ranks", bench.on_ranks(fischer(7), (1, 2, 4))),
        "fischer-6": lambda: bench.race("fischer init(6)", [*bench.ours(fischer(6)), bench.twin("fischer", 6)]),
        "requests": lambda: bench.race("requests init(3)", [*bench.ours(requests), bench.twin("requests", 3)]),
        "window": lambda: bench.against_emitted("window init(3, 3)",
                                                job("window", "init(3, 3)", "def 1", "[] ~ overfull")),
        "relay": lambda: bench.against_emitted("relay init(16, 3)",
                                               job("relay", "init(16, 3)", "max", "[] ~ duplicated")),
        "extra": extra_models,
        "size": lambda: bench.race("fischer at other sizes", [
            *bench.ours(fischer(7), "init(7)"), *bench.ours(fischer(8), "init(8)"),
            *bench.ours(fischer(8), "init(8), reduced", reduce=True)], same_states=False),
        "properties": lambda: bench.race("fischer init(7) under other properties", [
            *bench.ours(fischer(7), "invariant"),
            *bench.ours(fischer(7, "[] (at(1, request) -> <>[0,4] at(1, waiting))"), "bounded response"),
            *bench.ours(fischer(7, "[] (at(1, request) -> <> at(1, waiting))"), "liveness")], same_states=False),
        "compile": lambda: bench.race("compiling", [
            bench.compiling("fischer", fischer(7)),
            bench.compiling("30 rules and objects", growing_model(bench, 30)),
            bench.compiling("300 rules and objects", growing_model(bench, 300)),
            *(bench.compiling(Path(files[-1]).name, files) for files in extra)]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rtmcc", type=Path, default=Path("build/rtmcc"))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", action="append", help="one part of the suite; may be repeated")
    parser.add_argument("--model", nargs="+", type=Path, action="append", default=[], metavar="FILE",
                        help="the files of another model, whose one command is an invariant that holds")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts = suite(Bench(options.rtmcc, Path(folder), options.runs),
                      [[str(path.resolve()) for path in files] for files in options.model])
        for name in options.only or parts:
            if name not in parts:
                sys.exit(f"--only takes one of {', '.join(parts)}")
            parts[name]()


if __name__ == "__main__":
    main()
