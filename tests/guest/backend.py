"""Tells a host about a backend whose server is up, without the help of Sheaf.

Usage: backend.py config|count sqlite|rest|graphql|mongo

`config` prints a config with the collection "alphas". `count` prints how many records that holds;
for SQLite, in all the *.db files of the current folder.
"""

import json
import os
import sqlite3
import subprocess
import sys
import urllib.request
from contextlib import closing
from pathlib import Path
from typing import Any

DATABASE = "sheaf_guest_" + Path.cwd().name.replace(".", "_")
COUNT_IN_MONGO = """
import os, sys, pymongo
client = pymongo.MongoClient(os.environ["SHEAF_TEST_MONGO_URI"])
print(client[sys.argv[1]].alphas.count_documents({}))
"""


def control(variable: str, name: str, body: bytes = b"") -> Any:  # noqa: ANN401
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{os.environ[variable]}/_test/{name}", body, timeout=60) as reply:
        return json.load(reply)


def config(backend: str) -> str:
    if backend == "graphql":
        example = Path(__file__).resolve().parents[2] / "config/graphql-yoga.yaml"
        return example.read_text().replace(
            "${YOGA_URL:-http://127.0.0.1:4000}", os.environ["YOGA_URL"]
        )
    options: dict[str, object]
    collections = {}
    if backend == "rest":
        options = {
            "dialect": "json-server",
            "base_url": control("FAULTS_URL", "origins")["secure"],
            "tls": {"ca_file": control("FAULTS_URL", "certificates") + "/ca.pem"},
        }
    elif backend == "mongo":
        options = {"uri": os.environ["SHEAF_TEST_MONGO_URI"], "database": DATABASE}
    else:
        options = {"path": "app.db", "synchronous": "off"}
        collections = {"sessions": {"kind": "dict"}}
    plugin = {"library": backend, "options": options}
    return json.dumps({"plugins": [plugin], "collections": collections})


def count_in_file(file: Path) -> int:
    with closing(sqlite3.connect(file, timeout=60)) as database:
        if database.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
            sys.exit(f"{file} is damaged")
        table = "sheaf:alphas:records"
        if not database.execute("SELECT 1 FROM sqlite_schema WHERE name = ?", [table]).fetchall():
            return 0
        return int(database.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0])


def count(backend: str) -> int:
    if backend == "rest":
        return len(control("FAULTS_URL", "rows", b"alphas"))
    if backend == "graphql":
        return len(control("YOGA_URL", "rows", b"alphas"))
    if backend == "mongo":
        python = os.environ["SHEAF_TEST_MONGO_PYTHON"]
        return int(subprocess.check_output([python, "-c", COUNT_IN_MONGO, DATABASE]))
    return sum(map(count_in_file, Path.cwd().glob("*.db")))


if __name__ == "__main__":
    print((config if sys.argv[1] == "config" else count)(sys.argv[2]))
