#!/usr/bin/env python3
"""Print the CSMA/CD or FDDI model of Bourahla's paper, with its property, for any number of stations."""
import argparse
from collections.abc import Iterable

PROPAGATION = 26
FRAME = 782
SYNCHRONOUS = 20


def process(name: str, clocks: str, states: list[str], transitions: list[str]) -> str:
    """The first state is the initial one."""
    lines = [f"  process {name} :", f"    clocks {clocks}", "    state"]
    lines += [f"      {state}" for state in states]
    lines += [f"    init {states[0].split()[0]}", "    trans"]
    lines += [f"      {transition}" for transition in transitions]
    return "\n".join(lines) + " ;"


def system(name: str, props: Iterable[str], channels: Iterable[str], processes: list[str], formula: str) -> str:
    head = [f"system {name} :", f"  prop {' '.join(props)} ;", f"  chan {' '.join(channels)} ;"]
    return "\n".join([*head, *processes, f"  |= {formula} ."])


def sender(n: int) -> str:
    states = [f"idle : {{ INIT{n} }}", f"ready : x = 0 {{ SEND{n} }}", f"sending : x <= {FRAME} {{ TRANSM{n} }}",
              f"waiting : x <= {2 * PROPAGATION} {{ CD{n} }}"]
    return process(f"Sender{n}", "x", states, [
        "idle -> ready : { x } { }",
        "idle -> idle : { } { ?CD }",
        "ready -> sending : { x } { !BEGIN }",
        "ready -> waiting : { x } { ?BUSY }",
        "ready -> waiting : { x } { ?CD }",
        "sending -> waiting : { x } { ?CD }",
        f"sending -> idle : x = {FRAME} {{ x }} {{ !END }}",
        "waiting -> waiting : { } { ?CD }",
        "waiting -> ready : { x } { }"])


def csmacd(stations: range) -> str:
    states = ["free : { INITM }", "busy : { TRANSMM }", f"collision : m <= {PROPAGATION} {{ CDM }}"]
    medium = process("Medium", "m", states, [
        "free -> busy : { m } { ?BEGIN }",
        f"busy -> collision : m < {PROPAGATION} {{ m }} {{ ?BEGIN }}",
        f"busy -> busy : m >= {PROPAGATION} {{ }} {{ #BUSY }}",
        "busy -> free : { m } { ?END }",
        f"collision -> free : m <= {PROPAGATION} {{ m }} {{ #CD }}"])
    props = [f"{name}{n}" for n in stations for name in ("INIT", "SEND", "TRANSM", "CD")]
    return system("CSMA-CD", [*props, "INITM", "TRANSMM", "CDM"], ["BEGIN", "BUSY", "CD", "END"],
                  [*map(sender, stations), medium],
                  f"[] ((TRANSM1 /\\ TRANSM2) => <> {{ <= {PROPAGATION} }} (CD1 /\\ CD2))")


def station(n: int, rotation: int) -> str:
    """The clocks y and z take turns to measure the time since the token last came."""
    states, transitions = [], []
    for old, new in (("z", "y"), ("y", "z")):
        states += [f"{old}_idle : {{ {old.upper()}IDLE{n} }}",
                   f"{old}_sync : x <= {SYNCHRONOUS} {{ {old.upper()}SYNC{n} }}",
                   f"{old}_async : {old} <= {rotation} {{ {old.upper()}ASYNC{n} }}"]
        transitions += [f"{old}_idle -> {old}_sync : {{ x, {new} }} {{ ?TT{n} }}",
                        f"{old}_sync -> {old}_async : x >= {SYNCHRONOUS} /\\ {old} < {rotation} {{ }} {{ }}",
                        f"{old}_sync -> {new}_idle : x >= {SYNCHRONOUS} /\\ {old} >= {rotation} {{ }} {{ !RT{n} }}",
                        f"{old}_async -> {new}_idle : {{ }} {{ !RT{n} }}"]
    return process(f"Station{n}", "x y z", states, transitions)


def fddi(stations: range) -> str:
    rotation = 50 * len(stations) + SYNCHRONOUS
    states, transitions = [], []
    for n in stations:
        states += [f"to_{n} : x <= 0 {{ RTO{n} }}", f"at_{n} : {{ RING{n} }}"]
        transitions += [f"to_{n} -> at_{n} : {{ }} {{ !TT{n} }}",
                        f"at_{n} -> to_{n % len(stations) + 1} : {{ x }} {{ ?RT{n} }}"]
    names = ("ZIDLE", "ZSYNC", "ZASYNC", "YIDLE", "YSYNC", "YASYNC", "RTO", "RING")
    responses = [f"({turn}IDLE{n} => <> {{ <= {rotation} }} {turn}ASYNC{n})" for n in (1, 2) for turn in "ZY"]
    return system("FDDI", (f"{name}{n}" for n in stations for name in names),
                  (f"{name}{n}" for n in stations for name in ("TT", "RT")),
                  [*(station(n, rotation) for n in stations), process("Ring", "x", states, transitions)],
                  "[] (" + " /\\ ".join(responses) + ")")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("protocol", choices=["csmacd", "fddi"])
    parser.add_argument("stations", type=int)
    options = parser.parse_args()
    if options.stations < 2:
        parser.error("at least two stations are needed")
    print((csmacd if options.protocol == "csmacd" else fddi)(range(1, options.stations + 1)))


if __name__ == "__main__":
    main()
