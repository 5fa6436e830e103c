#!/usr/bin/env python3
"""usage: page.py RTMCC PAGE.md

Runs the commands that a page of the manual shows, and compares what they print. Also follows its links.

- Only blocks fenced as `console` run. Fence as `sh` what a test cannot run: it installs, needs a cluster, or is slow.
- In such a block, `$ ` starts a command. The lines up to the next one are all that it prints, errors included.
  `...` stands for any text within a line, and alone on its line for any lines.
- A block right after the line `<!-- file: NAME -->` is saved under that name.
- A page's commands run in order, in one scratch folder that has `examples/`, `tests/` and `build/rtmcc`, with rtmcc
  on the PATH. A command that fails with a code above 1 must show some output.
"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def matches(shown: str, printed: str) -> bool:
    lines = ["(?:.*\n)*?" if line.strip() == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
             for line in shown.splitlines()]
    return re.fullmatch("".join(lines), printed) is not None


def wrong_commands(text: str, rtmcc: Path, folder: Path) -> list[str]:
    (folder / "build").mkdir()
    (folder / "build/rtmcc").symlink_to(rtmcc)
    for name in ("examples", "tests"):
        (folder / name).symlink_to(ROOT / name)
    environment = os.environ | {"PATH": f"{folder / 'build'}:{os.environ['PATH']}"}
    faults = []
    code = 0
    for file, language, body in BLOCK.findall(text):
        if file:
            (folder / file).write_text(body, encoding="utf-8")
        if language == "console" and not body.startswith("$ "):
            faults.append(f"this block does not begin with a command:\n{body}")
        for command, shown in COMMAND.findall(body) if language == "console" else []:
            # The manual shows what a user types into a shell, `echo $?` included.
            run = subprocess.run(["bash", "-c", f"(exit {code}); {command}"], cwd=folder, env=environment, timeout=120,
                                 stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                 encoding="utf-8", check=False)
            code = run.returncode
            if not matches(shown, run.stdout) or (code > 1 and not shown.replace("...", "").strip()):
                faults.append(f"$ {command}\n--- the page shows\n{shown}--- it printed, with code {code}\n{run.stdout}")
    return faults


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page: Path, text: str) -> list[str]:
    prose = re.sub(r"`[^`\n]*`|^    .*$", "", BLOCK.sub("", text), flags=re.MULTILINE)
    faults = []
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)", prose):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            faults.append(f"broken link: {file}#{anchor}")
    return faults


def main() -> int:
    rtmcc, page = (Path(argument).resolve() for argument in sys.argv[1:])
    text = page.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        faults = broken_links(page, text) + wrong_commands(text, rtmcc, Path(folder))
    print(*faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
