#!/usr/bin/env python3
"""Compiles models that grow in one respect each, at some size and at ten times that, and prints what the step costs.

Every figure is the least processor time of --runs whole compilations, less that of the same model at size 1.
"""
import argparse
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

# The name of a model's file and its text. The model carries its own question.
Model = tuple[str, str]


def many(count: int, piece: Callable[[int], str], between: str = "\n") -> str:
    return between.join(map(piece, range(count)))


def maude(body: str, state: str = "cell(0, 0)", before: str = "") -> Model:
    return "m.rtm", (f"{before}\n(tomod M is protecting NAT-TIME-DOMAIN . protecting LIST{{Nat}} .\n"
                     "class C | a : Nat . op o : Nat -> Oid . op cell : Nat Nat -> Msg . vars X Y : Nat .\n"
                     f"{body}\nendtom)\n(utsearch {{{state}}} =>* {{none}} .)\n")


def uses(term: str) -> str:
    return f"\nrl cell(X, Y) => cell(Y, {term}) ."


def functions(size: int) -> Model:
    return maude(many(size, lambda i: f"op f{i} : Nat -> Nat . eq f{i}(0) = {i} . eq f{i}(s X) = f{i + 1}(X) .")
                 + f" op f{size} : Nat -> Nat . eq f{size}(X) = X ." + uses("f0(X)"))


def table(size: int) -> Model:
    return maude("op f : Nat -> Nat . " + many(size, lambda i: f"eq f({i}) = {i * 7 % size} .") + uses("f(X)"))


def constants(size: int) -> Model:
    return maude("sort E . op at : E -> Msg . op next : E -> E . rl at(V:E) => at(next(V:E)) ."
                 + many(size, lambda i: f" op e{i} : -> E . eq next(e{i}) = e{(i + 1) % size} ."), "at(e0)")


def messages(size: int) -> Model:
    return maude(many(size, lambda i: f"msg m{i} : Nat -> Msg . rl m{i}(X) < o(0) : C | a : Y > => "
                                      f"m{(i + 1) % size}(Y) < o(0) : C | a : X > ."), "m0(0) < o(0) : C | a : 1 >")


def classes(size: int) -> Model:
    return maude(many(size, lambda i: f"class K{i} | b{i} : Nat . "
                                      f"rl < o(X) : K{i} | b{i} : s Y > => < o(X) : K{i} | b{i} : Y > ."),
                 many(size, lambda i: f"< o({i}) : K{i} | b{i} : 1 >"))


def objects(size: int) -> Model:
    return maude("rl < o(X) : C | a : s Y > => < o(X) : C | a : Y > .",
                 many(size, lambda i: f"< o({i}) : C | a : 1 >"))


def memberships(size: int) -> Model:
    return maude("sorts E F . subsort F < E . op at : E -> Msg . op e : Nat -> E ." + many(
        size, lambda i: f" op g{i} : E -> E . mb g{i}(V:F) : F . rl at(g{i}(V:E)) => at(g{(i + 1) % size}(V:E)) ."),
        "at(g0(e(0)))")


def associative_list(size: int) -> Model:
    return maude("op at : List{Nat} -> Msg . rl at(X L:List{Nat}) => at(L:List{Nat}) .", f"at({many(size, str, ' ')})")


def nested_list(size: int) -> Model:
    return maude("sort L . subsort Nat < L . op _::_ : Nat L -> L . op at : L -> Msg . rl at(X :: L:L) => at(L:L) .",
                 f"at({many(size, str, ' :: ')})")


def imports(size: int) -> Model:
    chain = "fmod M0 is pr NAT . op f0 : Nat -> Nat . eq f0(X:Nat) = X:Nat . endfm\n" + many(
        size, lambda i: f"fmod M{i + 1} is pr M{i} . sort S{i} . op c{i} : Nat -> S{i} . op f{i + 1} : Nat -> Nat . "
                        f"var X : Nat . eq f{i + 1}(0) = {i} . eq f{i + 1}(s X) = f{i}(X) . endfm")
    return maude(f"pr M{size} ." + uses(f"f{size}(X)"), before=chain)


def commands(size: int) -> Model:
    name, text = maude(uses("X"))
    return name, text + many(size, lambda i: f"(utsearch {{cell(0, {i})}} =>* {{cell({i}, 1)}} .)")


def uppaal(declarations: str, body: str) -> Model:
    return "m.xml", (f"<nta><declaration>clock x; {declarations}</declaration><template><name>P</name>"
                     f"{body}</template><system>system P;</system>"
                     "<queries><query><formula>A[] not deadlock</formula></query></queries></nta>")


def edge(source: int, target: int, assignment: str) -> str:
    return (f'<transition><source ref="l{source}"/><target ref="l{target}"/><label kind="guard">x &gt; 1</label>'
            f'<label kind="assignment">{assignment}</label></transition>')


def locations(size: int) -> Model:
    return uppaal("", many(size, lambda i: f'<location id="l{i}"><name>L{i}</name></location>') + '<init ref="l0"/>'
                  + many(size, lambda i: edge(i, (i + 1) % size, "x = 0")))


def variables(size: int) -> Model:
    return uppaal(many(size, lambda i: f"int[0,3] v{i};"), '<location id="l0"/><init ref="l0"/>'
                  + many(size, lambda i: edge(0, 0, f"v{i} = v{(i + 1) % size} + 1")))


def processes(size: int) -> Model:
    return "m.ta", ("system S : prop p ; chan " + many(size, lambda i: f"c{i}", ", ") + " ;" + many(
        size, lambda i: f" process P{i} : state A : {{ }} B : {{ p }} init A trans A -> B : {{ }} {{ ?c{i} }} "
                        f"B -> A : {{ }} {{ !c{(i + 1) % size} }} ;") + " |= [] ~ p .")


# Each with its smaller size.
FAMILIES: list[tuple[Callable[[int], Model], int]] = [
    (functions, 300), (table, 1000), (constants, 1000), (messages, 100), (classes, 100), (objects, 3000),
    (memberships, 100), (associative_list, 10_000), (nested_list, 1500), (imports, 90), (commands, 30),
    (locations, 300), (variables, 300), (processes, 500),
]


def seconds(rtmcc: Path, model: Model, runs: int) -> float:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, model[0]).write_text(model[1])
        for _ in range(runs):
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            done = subprocess.run([rtmcc, model[0], "-o", "check"], cwd=folder, capture_output=True, text=True)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            if done.returncode != 0:
                sys.exit(f"rtmcc failed:\n{done.stderr[:2000]}")
            times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rtmcc", type=Path, default=Path("build/rtmcc"))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", action="append", choices=[family.__name__ for family, _ in FAMILIES])
    options = parser.parse_args()
    print(f"{'':18}{'size':>8}{'seconds':>9}{'at 10x':>9}{'ratio':>7}")
    for family, size in FAMILIES:
        if options.only and family.__name__ not in options.only:
            continue
        fixed, small, large = (seconds(options.rtmcc.resolve(), family(count), options.runs)
                               for count in (1, size, 10 * size))
        print(f"{family.__name__:18}{size:8,}{small - fixed:9.2f}{large - fixed:9.2f}"
              f"{(large - fixed) / (small - fixed):7.1f}", flush=True)


if __name__ == "__main__":
    main()
