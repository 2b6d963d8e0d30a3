"""A database that PyMongo writes and checks, and the sheaf command on it.

SHEAF_TEST_BUILD names the build folder, and with-server sets the rest.
"""

import contextlib
import json
import os
import subprocess
import tempfile
import threading
import unittest
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from bson.codec_options import CodecOptions, DatetimeConversion
from bson.raw_bson import RawBSONDocument
from pymongo import MongoClient

Json = dict[str, Any]

BUILD = Path(os.environ["SHEAF_TEST_BUILD"])
URI = os.environ["SHEAF_TEST_MONGO_URI"]


class Site(unittest.TestCase):
    """Each test has a database of its own."""

    uri = URI

    def setUp(self) -> None:
        self.client = self.enterContext(
            MongoClient(self.uri, w=1, datetime_conversion=DatetimeConversion.DATETIME_AUTO)
        )
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.db = self.client[f"sheaf_test_{uuid.uuid4().hex}"]
        self.addCleanup(self.client.drop_database, self.db.name)
        self.configure()

    def configure(self, options: Json | None = None, **more: object) -> None:
        entry = {"uri": self.uri, "database": self.db.name} | (options or {})
        self.config = {
            "batching": True,
            "timeout": "120s",
            "plugin_paths": [str(BUILD / "lib/sheaf")],
            "plugins": [{"name": "db", "library": "mongo", "options": entry}],
        } | more
        (self.folder / "app.yaml").write_text(json.dumps(self.config))

    def sheaf(self, command: str, *words: str, text: str = "") -> subprocess.CompletedProcess[str]:
        line = [str(BUILD / "bin/sheaf"), command, "-c", "app.yaml", *words]
        done = subprocess.run(line, cwd=self.folder, input=text, capture_output=True, text=True)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return done

    def calls(self, lines: list[Json], *flags: str) -> list[Json]:
        done = self.sheaf("run", *flags, "-", text="".join(json.dumps(one) + "\n" for one in lines))
        results = [json.loads(line) for line in done.stdout.split("\n") if line]
        self.assertEqual(len(results), len(lines), done.stderr)
        return results

    def succeed(self, lines: list[Json], *flags: str) -> list[Json]:
        results = self.calls(lines, *flags)
        self.assertEqual([result for result in results if not result["ok"]][:3], [])
        return results

    def examined(self, lines: list[Json]) -> list[tuple[Json, int]]:
        """Each call's result, and how many documents or index keys the server examined for it."""
        mark = call("find", "mark", key="x")
        self.db.command("profile", 0)
        self.db.system.profile.drop()
        self.db.create_collection("system.profile", capped=True, size=1 << 25)
        self.db.command("profile", 2)
        marked = [one for line in lines for one in (mark, line)]
        results = self.succeed([lines[0], *marked], "--no-batch")[2::2]
        self.db.command("profile", 0)
        counts: list[int] = []
        for entry in self.db.system.profile.find({}, {"command.filter": 0}):
            if entry["command"].get("find") == "mark":
                counts.append(0)
            elif counts:
                counts[-1] += max(entry.get("docsExamined", 0), entry.get("keysExamined", 0))
        return list(zip(results, counts, strict=True))

    def stored(self, name: str) -> list[bytes]:
        """The collection's documents, byte for byte."""
        raw = self.db.get_collection(name, CodecOptions(RawBSONDocument))
        return sorted(bytes(document.raw) for document in raw.find())


def call(op: str, collection: str, **members: object) -> Json:
    return {"op": op, "collection": collection} | members


def keys(result: Json, field: str = "id") -> list[str]:
    return [str(item[field]) for item in result["items"]]


@contextlib.contextmanager
def repeating(write: Callable[[], object]) -> Iterator[None]:
    """Calls `write` over and over on another thread."""
    stop = threading.Event()
    ended_well = threading.Event()

    def loop() -> None:
        while not stop.is_set():
            write()
        ended_well.set()

    thread = threading.Thread(target=loop)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
    assert ended_well.is_set()
