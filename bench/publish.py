"""Keeps each row's latest figures under build/, and writes them into docs/performance.md."""

import datetime
import json
import os
import re
import subprocess
from dataclasses import asdict
from pathlib import Path

import chart
import tables
from install import PEERS, ROOT, WORK, BenchError
from measure import Comparison, Figures
from rows import ROWS, Row


def file_of(row: Row, large: bool) -> Path:
    return WORK / "results" / f"{row.name}{'-large' if large else ''}.json"


def save(row: Row, large: bool, comparison: Comparison) -> None:
    file = file_of(row, large)
    file.parent.mkdir(exist_ok=True)
    file.write_text(json.dumps(asdict(comparison)))


def load(row: Row, large: bool) -> Comparison | None:
    if not file_of(row, large).exists():
        return None
    saved = json.loads(file_of(row, large).read_text())
    peers = [Figures(**peer) for peer in saved["peers"]]
    return Comparison(saved["size"], Figures(**saved["sheaf"]), peers)


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def first_match(pattern: str, text: str) -> str:
    match = re.search(pattern, text)
    return match[1] if match else "unknown"


def machine() -> str:
    processor = first_match(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    system = first_match(r'PRETTY_NAME="(.*)"', Path("/etc/os-release").read_text())
    disk = output_of("findmnt", "--noheadings", "--output=FSTYPE", "--target", WORK)
    versions = {
        "GCC": output_of("c++", "-dumpfullversion"),
        "SQLite": output_of("pkg-config", "--modversion", "sqlite3"),
        "Node.js": output_of("node", "--version"),
        "Go": output_of(PEERS / "go", "env", "GOVERSION"),
        "Python": output_of(WORK / "python/bin/python", "--version"),
    }
    tools = ", ".join(name + " " + first_match(r"(\d[\d.]*)", v) for name, v in versions.items())
    return (
        f"Measured on {datetime.date.today()}: {os.cpu_count()} cores of {processor}, "
        f"{memory:.0f} GiB, {disk}, {system}.\n{tools}.\n"
    )


def refresh() -> None:
    results = []
    for row in ROWS:
        normal = load(row, False)
        if normal is None:
            raise BenchError(f"the docs need every row, and {row.name} has not been run")
        results.append(tables.Result(row, normal, load(row, True)))
    page = ROOT / "docs/performance.md"
    text = page.read_text()
    parts = {
        "summary": tables.summary(results),
        "details": tables.details(results),
        "machine": machine(),
    }
    for name, content in parts.items():
        opening, closing = f"<!-- {name} -->\n", f"<!-- /{name} -->\n"
        start = text.index(opening) + len(opening)
        text = f"{text[:start]}\n{content}\n{text[text.index(closing) :]}"
    page.write_text(text)
    page.with_suffix(".svg").write_text(chart.draw(results))
