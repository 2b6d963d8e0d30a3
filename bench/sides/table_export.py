"""Both sides of the rows "export": a command that writes a table as JSON Lines, in key order.

Usage: table_export.py sheaf|sqlite3 PROGRAM bigint|text|real|blob SIZE FOLDER
"""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

CONFIG = "batching: true\nplugins: [{library: sqlite, options: {path: bench.db, tables: {t: t}}}]\n"

# For each kind: the key's declaration, the key of row i, and its text.
KEYS = {
    "bigint": ("BIGINT", "i", "CAST(id AS TEXT)"),
    "text": ("TEXT COLLATE NOCASE", "printf('%s%09d', iif(i % 2, 'k', 'K'), i)", "id"),
    "real": ("REAL", "i / 4.0", "CAST(id AS TEXT)"),
    "blob": ("BLOB", "CAST(printf('%016d', i) AS BLOB)", "hex(id)"),
}


def main(tool: str, program: str, kind: str, size: int, folder: Path) -> None:
    declared, key, text = KEYS[kind]
    with closing(sqlite3.connect(folder / "bench.db")) as database:
        database.executescript(
            f"CREATE TABLE t (id {declared} PRIMARY KEY, name TEXT, email TEXT, score INT);"
            f"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT {size})"
            f"INSERT INTO t SELECT {key}, 'Person ' || i, 'person' || i || '@example.com',"
            " i * 37 % 1000 FROM n"
        )
    if tool == "sheaf":
        (folder / "bench.yaml").write_text(CONFIG)
        arguments = ["export", "-c", "bench.yaml", "t"]
    else:
        row = f"json_object('id', {text}, 'name', name, 'email', email, 'score', score)"
        arguments = ["bench.db", f"SELECT {row} FROM t ORDER BY {text} COLLATE BINARY"]

    with (folder / "rows.jsonl").open("w+b") as rows:
        start = time.perf_counter()
        subprocess.run([program, *arguments], cwd=folder, stdout=rows, check=True)
        seconds = time.perf_counter() - start
        rows.seek(0)
        count = sum(1 for _ in rows)
    print(json.dumps({"operations": size, "seconds": [seconds], "check": count}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], sys.argv[3], int(sys.argv[4]), Path(sys.argv[5]))
