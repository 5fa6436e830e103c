#!/usr/bin/env python3
"""usage: installed.py CMAKE BUILD_FOLDER

Installs a build under a scratch prefix, and uses it from there as a new user would.
"""
import json
import os
import platform
import pty
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

CMAKE, BUILD = sys.argv[1:3]
SCRATCH = tempfile.TemporaryDirectory(prefix="a préfix ")
PREFIX = Path(SCRATCH.name)
RTMCC = PREFIX / "bin/rtmcc"
LAMP = PREFIX / "share/doc/rtmcc/examples/lamp"
ENDLESS = "mod COUNT is protecting NAT . sort S . op c : Nat -> S . rl c(N:Nat) => c(s N:Nat) . endm\n"


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=PREFIX, capture_output=True, encoding="utf-8", timeout=120, check=False)


def on_terminal(variables: dict[str, str], *command: str | Path) -> bytes:
    ours, theirs = pty.openpty()
    subprocess.run(command, stderr=theirs, env=variables, timeout=120, check=False)
    printed = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    return printed


def completions(*words: str) -> list[str]:
    script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
              '_rtmcc "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf "%s\\n" "${COMPREPLY[@]}"')
    found = run("bash", "-c", script, "bash", PREFIX / "share/bash-completion/completions/rtmcc", RTMCC, *words)
    return sorted(Path(line).name for line in found.stdout.splitlines() if line)


def await_checker(parent: int) -> None:
    """Waits until rtmcc's child is the checker, and that has a handler for SIGINT."""
    for _ in range(6000):
        for children in Path(f"/proc/{parent}/task").glob("*/children"):
            try:
                for child in children.read_text().split():
                    status = Path(f"/proc/{child}/status").read_text()
                    caught = int(status.split("SigCgt:")[1].split()[0], 16)
                    if status.startswith("Name:\tcheck\n") and caught >> (signal.SIGINT - 1) & 1:
                        return
            except (FileNotFoundError, ProcessLookupError):
                pass  # The linker has just ended.
        time.sleep(0.02)
    raise TimeoutError("the checker never started")


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        subprocess.run([CMAKE, "--install", BUILD, "--prefix", PREFIX], stdout=subprocess.DEVNULL, check=True)
        cls.addClassCleanup(SCRATCH.cleanup)

    def test_the_main_job_and_the_lists_of_flags(self) -> None:
        self.assertEqual(run(RTMCC, LAMP / "lamp.rtm", "-p", LAMP / "lamp.mtl", "--cpu", "generic").returncode, 0)
        self.assertEqual(json.loads(run(PREFIX / "check", "--json").stdout)["results"][1]["value"], "5")
        helps = run(RTMCC, "--help").stdout + run(PREFIX / "check", "--help").stdout
        flags = set(re.findall(r"^  (-[-\w]+)", helps, re.MULTILINE))
        self.assertLessEqual({"-p", "--cpu", "--threads", "--checkpoint-interval"}, flags)
        self.assertEqual(set(completions("-")), flags)
        page = run("groff", "-man", "-ww", "-Tascii", "-P-cbou", PREFIX / "share/man/man1/rtmcc.1")
        self.assertEqual(page.stderr, "")
        self.assertLessEqual(flags, set(re.findall(r"^ {7}(-[-\w]+)", page.stdout, re.MULTILINE)))
        for flag in flags:
            self.assertNotIn("unknown option", run(RTMCC, flag).stderr)

    def test_completion_of_values(self) -> None:
        self.assertEqual(completions("--emit", "=", "l"), ["layout", "llvm"])
        self.assertEqual(completions("--after", "red"), ["reductions"])
        self.assertEqual(completions("-p", f"{LAMP}/"), ["lamp.mtl", "lamp.q"])
        self.assertEqual(completions("--run", f"{LAMP}/lamp.t"), ["lamp.ta", "lamp.tck"])
        self.assertEqual(completions("--threads", ""), [])

    def test_colours_only_on_a_terminal_that_wants_them(self) -> None:
        command = (RTMCC, LAMP / "lamp.ta", "-f", "[] lot")
        self.assertIn(b"\x1b[1;31merror:", on_terminal({"TERM": "xterm"}, *command))
        for plain in (on_terminal({"TERM": "xterm", "NO_COLOR": "1"}, *command),
                      on_terminal({"TERM": "dumb"}, *command), run(*command).stderr.encode()):
            self.assertTrue(plain.startswith(b"-f:1:4: error: "), plain)

    @unittest.skipUnless(platform.machine() == "x86_64", "the names are those of x86")
    def test_code_for_another_processor(self) -> None:
        # Every instruction of AVX begins with a v.
        for cpu, has_avx in (("generic", False), ("x86-64-v3", True)):
            assembly = run(RTMCC, LAMP / "lamp.xml", "--emit=asm", "--cpu", cpu).stdout
            self.assertEqual("\n\tv" in assembly, has_avx)
        for cpu in ("pentium9", "i386"):
            refusal = run(RTMCC, LAMP / "lamp.xml", "--cpu", cpu)
            self.assertEqual(refusal.returncode, 2)
            self.assertIn(f"processor `{cpu}`", refusal.stderr)

    def test_run_into_a_closed_pipe_says_nothing(self) -> None:
        reader, writer = os.pipe()
        os.close(reader)
        ended = subprocess.run([RTMCC, LAMP / "lamp.xml", "--run"], stdout=writer, stderr=subprocess.PIPE, check=False)
        os.close(writer)
        self.assertEqual((ended.returncode, ended.stderr), (128 + signal.SIGPIPE, b""))

    def test_run_passes_a_signal_on_and_waits(self) -> None:
        model = PREFIX / "endless.maude"
        model.write_text(ENDLESS + "search c(0) =>! S:S .\n")
        for number in (signal.SIGINT, signal.SIGTERM):
            command: list[str | Path] = [RTMCC, model, "--run", "--json", "--time-limit", "60"]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as compiler:
                await_checker(compiler.pid)
                compiler.send_signal(number)
                self.assertIn("interrupted", json.loads(compiler.communicate()[0])["results"][0]["reason"])
                self.assertEqual(compiler.returncode, 3)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
