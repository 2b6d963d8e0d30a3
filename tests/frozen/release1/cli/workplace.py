"""Runs the sheaf command in a temporary folder.

FROZEN_PROGRAM is the command, and FROZEN_SDK_PLUGIN the library built from sdk/plugin.cpp.
"""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

RELEASE = Path(__file__).resolve().parent.parent

CONFIG = """
batching: true
collections:
  invoices: {sequence: "INV-{:06}"}
  sessions: {kind: dict}
  jobs: {kind: list}
  metrics: {kind: log}
  assets: {kind: blobs}
  articles: {kind: documents}
plugins:
  - {name: db, library: sqlite, options: {path: app.db, synchronous: "off"}}
  - name: mail
    library: ${FROZEN_SDK_PLUGIN}
    options: {down: "${FROZEN_DOWN:-false}"}
"""


class Exactly:
    """An expected value that may not gain members, because it is the user's own data."""

    def __init__(self, value: object) -> None:
        self.value = value


def failure(code: str) -> dict[str, object]:
    """An error's members. Its message may be reworded."""
    return {"code": code, "message": str}


class Workplace(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = dict(os.environ)
        self.write("app.yaml", CONFIG)

    def write(self, name: str, content: str | bytes) -> str:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def bare(self, *words: str, status: int = 0, stdin: str = "") -> str:
        """Checks the exit status, and gives standard output."""
        done = subprocess.run(
            [os.environ["FROZEN_PROGRAM"], *words],
            input=stdin.encode(),
            capture_output=True,
            cwd=self.folder,
            env=self.environment,
            timeout=300,
        )
        said = (done.stdout + done.stderr).decode(errors="replace")
        self.assertEqual(done.returncode, status, f"sheaf {' '.join(words)}\n{said}")
        if status != 0:
            self.assertNotEqual(said, "")
        return done.stdout.decode()

    def text(self, line: str, *more: str, status: int = 0, stdin: str = "") -> str:
        """Runs a command on app.yaml. `line` is split at its spaces, and `more` is not."""
        command, *words = line.split()
        return self.bare(command, "-c", "app.yaml", *words, *more, status=status, stdin=stdin)

    def sheaf(self, line: str, *more: str, status: int = 0, stdin: str = "") -> list[Any]:
        """The same for a command that prints JSON Lines."""
        output = self.text(line, *more, status=status, stdin=stdin)
        return [json.loads(row) for row in output.splitlines()]

    def expect(self, actual: object, expected: object, where: str = "output") -> None:
        """Compares JSON. An object may have further members, and a type stands for any value."""
        if isinstance(expected, Exactly):
            self.assertEqual(json.dumps(actual), json.dumps(expected.value), where)
        elif isinstance(expected, type):
            self.assertIs(type(actual), expected, where)
        elif isinstance(expected, dict) and isinstance(actual, dict):
            for name, value in expected.items():
                self.assertIn(name, actual, where)
                self.expect(actual[name], value, f"{where}.{name}")
        elif isinstance(expected, list) and isinstance(actual, list):
            self.assertEqual(len(actual), len(expected), f"{where}: {actual}")
            for index, value in enumerate(expected):
                self.expect(actual[index], value, f"{where}[{index}]")
        else:
            self.assertEqual((type(actual), actual), (type(expected), expected), where)
