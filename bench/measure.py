"""Runs a row's sides in turns, each time as a new process in an empty folder.

A side prints one JSON object:
  operations  how many operations each of its samples covers
  seconds     the samples
  check       a sum over its results, on which all sides of a row must agree
  latencies   optional: the seconds that each operation took
  requests    optional: how many requests reached the server
  calls       optional: how many backend calls the operations took
  examined    optional: the most documents that the server examined for one operation
  peer_seconds  the peer's samples, in a row whose sides take turns within one process
"""

import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from install import WORK, BenchError
from rows import Row, Side


@dataclass(frozen=True)
class Figures:
    """One side at one size. Times are in seconds for each operation."""

    side: str
    median: float
    fastest: float
    slowest: float
    megabytes: float
    p50: float | None
    p99: float | None
    requests: int | None
    operations_a_call: float | None = None
    examined: int | None = None


@dataclass(frozen=True)
class Comparison:
    size: int
    sheaf: Figures
    peers: list[Figures]

    @property
    def peer(self) -> Figures | None:
        return min(self.peers, key=lambda peer: peer.median, default=None)

    @property
    def ratio(self) -> float | None:
        return self.sheaf.median / self.peer.median if self.peer else None


def run_once(row: Row, side: Side, size: int) -> dict[str, Any]:
    # Under build/, since /tmp may be in memory, where a commit costs nothing.
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        # Our own child would count the memory of this interpreter too.
        peak = Path(folder, "peak")
        command = [*side.command(), str(size), folder]
        timed = [*row.wrapper, "time", "--format=%M", f"--output={peak}", *command]
        done = subprocess.run(timed, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise BenchError(f"{side.name} failed:\n{done.stderr.strip()}")
        return {**json.loads(done.stdout), "megabytes": int(peak.read_text()) * 1024 / 1e6}


def run_round(row: Row, sides: list[Side], size: int) -> list[dict[str, Any]]:
    if not row.in_one_process:
        return [run_once(row, side, size) for side in sides]
    report = run_once(row, row.sheaf, size)
    return [report, {**report, "seconds": report["peer_seconds"], "requests": None}]


def summarise(side: Side, reports: list[dict[str, Any]]) -> Figures:
    times = [seconds / report["operations"] for report in reports for seconds in report["seconds"]]
    latencies = [latency for report in reports for latency in report.get("latencies", [])]
    percentiles = statistics.quantiles(latencies, n=100) if latencies else None
    requests = [report["requests"] for report in reports if report.get("requests") is not None]
    sizes = [report["operations"] / report["calls"] for report in reports if report.get("calls")]
    examined = [report["examined"] for report in reports if report.get("examined") is not None]
    return Figures(
        side=side.name,
        median=statistics.median(times),
        fastest=min(times),
        slowest=max(times),
        megabytes=max(report["megabytes"] for report in reports),
        p50=percentiles[49] if percentiles else None,
        p99=percentiles[98] if percentiles else None,
        requests=statistics.median_low(requests) if requests else None,
        operations_a_call=statistics.median(sizes) if sizes else None,
        examined=max(examined, default=None),
    )


def compare(row: Row, large: bool, max_rounds: int | None) -> Comparison:
    size = row.size * (10 if large else 1)
    sides = [row.sheaf, *(peer for peer in row.peers if peer.scales or not large)]
    count = min(row.rounds[large], max_rounds or row.rounds[large])
    rounds = [run_round(row, sides, size) for _ in range(count)]
    checks = {report["check"] for reports in rounds for report in reports}
    if len(checks) != 1:
        raise BenchError(f"the sides did not get the same results: {sorted(checks)}")
    sheaf, *peers = (summarise(side, [r[at] for r in rounds]) for at, side in enumerate(sides))
    return Comparison(size, sheaf, peers)
