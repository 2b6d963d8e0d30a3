"""Runs the commands of a Markdown page, and compares their output with what the page shows.

Usage: run_page.py PAGE...

Each page is run from top to bottom by a bash of its own, which starts in an empty folder.

- A block that opens with ```yaml file=app.yaml, in any language, is written to that file.
- In a ```console block, a line that starts with "$ " is a command. It goes on for as long as bash
  would ask for more, as after a backslash or in a here-document.
- The lines below a command are its standard output and error, in which "..." stands for any text.
- Every command must exit with 0. To show a failure, end the command with "; echo $?".

Whatever the page leaves running in the background is killed at the end.
"""

import contextlib
import difflib
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from markdown_page import Block, blocks

DEADLINE_SECONDS = 600


class PageError(Exception):
    """The page cannot be run as it is written."""


@dataclass
class Step:
    line: int
    command: str
    expected: list[str] = field(default_factory=list)


def is_complete(command: str) -> bool:
    if command.endswith("\\"):
        return False
    # An unfinished here-document is only a warning, so the status alone does not tell.
    return not subprocess.run(["bash", "-n"], input=command.encode(), capture_output=True).stderr


def console_steps(block: Block) -> list[Step]:
    steps: list[Step] = []
    lines = enumerate(block.text.splitlines(), block.line + 1)
    for number, line in lines:
        if line.startswith("$ "):
            command = line[2:]
            while not is_complete(command):
                following = next(lines, None)
                if following is None:
                    raise PageError(f"{number}: the command is unfinished, or is not valid bash")
                command += "\n" + following[1]
            steps.append(Step(number, command))
        elif steps:
            steps[-1].expected.append(line)
        else:
            raise PageError(f'{number}: a console block must begin with "$ " and a command')
    return steps


def page_steps(page: Path) -> Iterator[Step]:
    if not any(block.language == "console" and block.text for block in blocks(page)):
        raise PageError("1: the page has no command to run")
    for block in blocks(page):
        if block.file:
            file, folder = shlex.quote(block.file), shlex.quote(str(Path(block.file).parent))
            yield Step(
                block.line, f"mkdir -p {folder} && printf %s {shlex.quote(block.text)} >{file}"
            )
        elif block.language == "console":
            yield from console_steps(block)


def run(steps: list[Step], scratch: Path) -> None:
    """Leaves the output of step N in N.out, and its exit status in N.status once it has ended."""
    script = ""
    for index, step in enumerate(steps):
        name = shlex.quote(str(scratch / str(index)))
        script += f"eval {shlex.quote(step.command)} >{name}.out 2>&1; echo $? >{name}.status\n"
    (scratch / "script").write_text(script, encoding="utf-8")
    (scratch / "page").mkdir()
    with subprocess.Popen(
        ["bash", scratch / "script"],
        cwd=scratch / "page",
        stdin=subprocess.DEVNULL,
        start_new_session=True,
    ) as shell:
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                shell.wait(DEADLINE_SECONDS)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def trimmed(lines: list[str]) -> list[str]:
    """The lines without trailing spaces, and without empty lines at the end."""
    return "\n".join(line.rstrip() for line in lines).rstrip().splitlines()


def matches(expected: list[str], actual: list[str]) -> bool:
    # A line of dots alone may also stand for no line at all.
    pattern = "".join(
        "(?:.*\n)?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in expected
    )
    return re.fullmatch(pattern, "".join(line + "\n" for line in actual), re.DOTALL) is not None


def difference(expected: list[str], actual: list[str]) -> str:
    # A line whose dots fit is no part of the difference.
    shown = [
        line if line == "..." else next((a for a in actual if matches([line], [a])), line)
        for line in expected
    ]
    return "\n".join(difflib.unified_diff(shown, actual, "the page", "the command", lineterm=""))


def faults(steps: list[Step], scratch: Path) -> Iterator[str]:
    for index, step in enumerate(steps):
        where = f"{step.line}: $ {step.command}\n"
        output = (scratch / f"{index}.out").read_text(encoding="utf-8", errors="replace")
        status_file = scratch / f"{index}.status"
        if not status_file.exists():
            yield f"{where}ended the shell, or ran past {DEADLINE_SECONDS} s. It printed:\n{output}"
            return
        status = int(status_file.read_text())
        expected, actual = trimmed(step.expected), trimmed(output.splitlines())
        if status != 0:
            yield f"{where}exited with {status}. It printed:\n{output}"
        elif not matches(expected, actual):
            yield f"{where}printed something else:\n{difference(expected, actual)}\n"


def check_page(page: Path) -> int:
    try:
        steps = list(page_steps(page))
    except PageError as error:
        print(f"{page}:{error}")
        return 1
    with tempfile.TemporaryDirectory(prefix="sheaf-page-") as scratch:
        run(steps, Path(scratch))
        found = [f"{page}:{fault}" for fault in faults(steps, Path(scratch))]
    print("\n".join(found) or f"{page}: {len(steps)} steps ran as the page shows")
    return 1 if found else 0


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(max(check_page(Path(page)) for page in sys.argv[1:]))
