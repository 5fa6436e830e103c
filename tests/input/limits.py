#!/usr/bin/env python3
"""usage: limits.py RTMCC

Input beyond each limit of docs/limits.md is refused by name, and long lists are read, all under a cap on memory.
The cap on time only turns a hang into a failure. The term parser counts its own steps and gives up beyond a number
that is linear in the input, so reading the long lists at all shows that it is not quadratic.
"""
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

MEMORY = 2 << 30
SECONDS = 60


def many(count: int, piece: Callable[[int], str], between: str = "\n") -> str:
    return between.join(map(piece, range(count)))


def maude(body: str) -> str:
    return ("(tomod M is protecting NAT-TIME-DOMAIN . protecting LIST{Nat} . protecting MAP{Nat,Nat} .\n"
            "class C | a : Nat . op o : Nat -> Oid . op f : Nat -> Nat . var X : Nat .\n" + body + "\nendtom)\n")


def uppaal(declarations: str, guard: str = "") -> str:
    return (f'<nta><declaration>{declarations}</declaration><template><name>P</name><location id="a"/><init ref="a"/>'
            f'<transition><source ref="a"/><target ref="a"/><label kind="guard">{guard}</label></transition>'
            "</template><system>system P;</system></nta>")


def loads(count: int, times: int) -> dict[str, str]:
    return {f"{level}.rtm": f"load {level + 1}\n" * times for level in range(count)} | {f"{count}.rtm": ""}


# The first file of each case is given to rtmcc.
REFUSED = [
    ({"m.rtm": " " * (17 << 20)}, "larger than 16 MiB"),
    ({"m.xml": uppaal(";" * 2_000_001)}, "2000000 words"),
    ({"m.rtm": "\0\0\0"}, "this is not text"),
    ({"m.rtm": maude("eq f(X) = " + "(" * 501 + "X" + ")" * 501 + " .")}, "nest deeper than 500"),
    ({"m.rtm": maude("eq f(X) = " + "s " * 20_001 + "X .")}, "nest deeper than 20000"),
    ({"m.rtm": maude("op _%_ : Nat Nat -> Nat . eq f(X) = " + "X % " * 5000 + "X .")}, "too ambiguous"),
    ({"m.rtm": maude("sort L . subsort Nat < L . op _::_ : Nat L -> L . op l : -> L . eq l = " + "1 :: " * 10_000
                     + "typo :: 2 .")}, "unknown name `typo`"),
    ({"m.rtm": maude("ceq f(X) = 0 if " + "X > 0 /\\ " * 5000 + "true .")}, "5000 conditions"),
    ({"m.rtm": maude('eq f(X) = ' + '"\\' * 300_000 + " .")}, "string is not closed"),
    ({"m.rtm": maude("sort " + "A{" * 6000 + "B" + "}" * 6000 + " .")}, "nest 5000 deep"),
    ({"m.rtm": maude(many(2048, lambda i: f"sort S{i} ."))}, "2047 sorts"),
    ({"m.rtm": maude(many(16_400, lambda i: f"op c{i} : -> Nat ."))}, "16376 operators"),
    ({"m.rtm": "fmod M0 is endfm\n" + many(1001, lambda i: f"fmod M{i + 1} is pr M{i} . endfm")}, "1000 modules"),
    (loads(70, 1), "more than 64 deep"),
    (loads(40, 2), "may load 1000 files"),
    ({"p.mtl": "~" * 100_000 + "lit"}, "2000 operators"),
    ({"p.mtl": "(" * 501 + "lit" + ")" * 501}, "nest 500 deep"),
    ({"p.mtl": "lit <-> " * 100 + "lit"}, "too large once"),
    ({"m.rtm": maude("inc TIMED-MODEL-CHECKER . op p : Nat -> Prop .") + "(mc {none} |=u "
      + many(30, lambda i: f"p({i}) <-> (") + "p(30)" + ")" * 30 + " .)"}, "too large once"),
    ({"m.xml": uppaal("clock x;", "(" * 30 + "x > 1" + " ? x > 2 : x > 3)" * 30)}, "more than 20000 parts"),
    ({"p.q": "A[] " + "not " * 6000 + "lit"}, "nest 5000 deep"),
    ({"p.q": "A[] " + "lit and " * 10_001 + "lit"}, "10000 operators"),
    ({"m.xml": uppaal("void f() {" + "if (true) " * 6000 + ";}")}, "nest 5000 deep"),
    ({"m.xml": uppaal("int v" + "[1]" * 51 + ";")}, "nest 50 deep"),
    ({"m.xml": uppaal("int v;", "forall (i : int[0,9999]) forall (j : int[0,9999]) v != i")}, "4000000 parts"),
    ({"m.xml": uppaal("int f() { while (true) {} return 1; } const int v = f();")}, "takes too long"),
    ({"m.tck": "system:s\nint:2000000000:0:1:0:v\n"}, "100000 values"),
    ({"m.tck": "system:s\nclock:200:x\n"}, "199 clocks"),
    ({"m.ta": "system S : process P : state a : " + "(" * 501}, "nest 500 deep"),
    ({"m.devs": "coupled M0 {}\n" + many(40, lambda i: f"coupled M{i + 1} {{ component a[i : bool] = M{i}; }}")
      + "system M40;"}, "4000000 parts"),
    ({"m.devs": "coupled M0 {}\n" + many(600, lambda i: f"coupled M{i + 1} {{ component a = M{i}; }}")
      + "system M600;"}, "nest 500 deep"),
]

LONG = 10_000
# Each with what its IR must show of the last element.
READ = [
    ({"m.rtm": maude("op l : -> List{Nat} . eq l = " + many(LONG, str, " ") + " .") + "(red l .)"}, " 9998 9999"),
    *(({"m.rtm": maude(f"sort L . subsort Nat < L . op _{sign}_ : Nat L -> L . op l : L Nat -> L . eq l(Y:L, 0) = l(("
                       + many(LONG, str, f" {sign} ") + "), 1) .") + "(red l(0, 0) .)"}, "9999")
      for sign in ("::", ",", ":")),
    ({"m.rtm": maude("sorts E L . subsort E < L . op e : Nat -> E . op __ : E L -> L . op l : -> L . eq l = "
                     + many(LONG, lambda i: f"e({i})") + " .") + "(red l .)"}, "e(9999)"),
    ({"m.rtm": maude("op l : -> Map{Nat,Nat} . eq l = " + many(LONG, lambda i: f"{i} |-> 1", ", ") + " .")
      + "(red l .)"}, "9999 |-> 1"),
    ({"m.rtm": maude("") + "(trew {" + many(LONG, lambda i: f"< o({i}) : C | a : 1 >") + "} in time < 1 .)"},
     "o(9999)"),
    ({"m.rtm": maude("ceq f(X) = 0 if " + many(LONG, lambda i: f"X > {i}", " and ") + " .") + "(red f(1) .)"},
     "> 9999"),
    ({"m.rtm": maude("ceq f(X) = 0 if " + many(4000, lambda i: f"X > {i}", " /\\ ") + " .") + "(red f(1) .)"},
     "> 3999"),
    ({"m.xml": uppaal("clock x;", many(1000, lambda i: f"x >= {i}", " and "))}, "999"),
    ({"p.mtl": "[] " + "(lit /\\ " * 490 + "Lamp.On" + ")" * 490}, "Lamp.On"),
]


def limit() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def read(files: dict[str, str]) -> subprocess.CompletedProcess[str]:
    first = next(iter(files))
    model = [str(Path(__file__).resolve().parents[2] / "examples/lamp/lamp.xml"), "-p"] if first[0] == "p" else []
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        return subprocess.run([str(Path(sys.argv[1]).resolve()), *model, first, "--emit=ir"], cwd=folder,
                              preexec_fn=limit, capture_output=True, encoding="utf-8", check=False)


def main() -> int:
    faults = []
    for files, message in REFUSED:
        outcome = read(files)
        if outcome.returncode != 2 or not re.match(rf"\S+:\d+:\d+: error: .*{message}", outcome.stderr):
            faults.append(f"expected `{message}`, got code {outcome.returncode}: {outcome.stderr[:300]}")
    for files, shown in READ:
        outcome = read(files)
        if outcome.returncode != 0 or shown not in outcome.stdout:
            faults.append(f"expected `{shown}`, got code {outcome.returncode}: {outcome.stderr[:300]}")
    print(*faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
