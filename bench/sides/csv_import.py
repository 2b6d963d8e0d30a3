"""Both sides of the row "import": a command that loads a CSV file, timed from start to exit.

Usage: csv_import.py sheaf|sqlite-utils PROGRAM SIZE FOLDER
"""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

CITIES = ["Lisbon", "Oslo", '"Washington, D.C."', "São Paulo", "Nairobi", "Osaka", "Quito"]
CONFIG = "batching: true\nplugins: [{name: db, library: sqlite, options: {path: bench.db}}]\n"


def write_csv(file: Path, size: int) -> None:
    with file.open("w", encoding="utf-8") as out:
        out.write("id,name,email,city,score\n")
        out.writelines(
            f"k{n:08},Person {n},person{n}@example.com,{CITIES[n % 7]},{n * 37 % 1000}\n"
            for n in range(size)
        )


def main(tool: str, program: str, size: int, folder: Path) -> None:
    write_csv(folder / "items.csv", size)
    # WAL mode with synchronous=FULL on both sides. Cells stay text on both.
    with closing(sqlite3.connect(folder / "bench.db")) as database:
        database.execute("PRAGMA journal_mode = WAL")
    if tool == "sheaf":
        (folder / "bench.yaml").write_text(CONFIG)
        table = "sheaf:items:records"
        arguments = "import -c bench.yaml items items.csv"
    else:
        table = "items"
        arguments = (
            "insert bench.db items items.csv --csv --pk id --no-detect-types"
            " --batch-size 10000 --silent"
        )

    start = time.perf_counter()
    subprocess.run([program, *arguments.split()], cwd=folder, stdout=sys.stderr, check=True)
    seconds = time.perf_counter() - start

    with closing(sqlite3.connect(folder / "bench.db")) as database:
        (stored,) = database.execute(f'SELECT count(*) FROM "{table}"').fetchone()
    print(json.dumps({"operations": size, "seconds": [seconds], "check": stored}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), Path(sys.argv[4]))
