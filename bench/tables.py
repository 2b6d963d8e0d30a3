"""Results as text: lines for the terminal, and Markdown for the docs."""

import math
from dataclasses import dataclass

from measure import Comparison, Figures
from rows import Row


@dataclass(frozen=True)
class Result:
    row: Row
    normal: Comparison
    large: Comparison | None


def digits(number: float) -> str:
    """Three significant ones."""
    return f"{number:,.{max(0, 2 - math.floor(math.log10(number)))}f}"


def duration(seconds: float) -> str:
    for unit, length in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= length:
            return f"{digits(seconds / length)} {unit}"
    return f"{digits(seconds / 1e-9)} ns"


def share(ratio: float | None) -> str:
    return "" if ratio is None else digits(ratio)


def verdict(row: Row, comparison: Comparison) -> str:
    if row.target is None or comparison.ratio is None:
        return ""
    target = share(row.target)
    met = comparison.ratio <= row.target
    if row.max_megabytes:
        target += f", {row.max_megabytes} MB"
        met = met and comparison.sheaf.megabytes < row.max_megabytes
    if row.max_calls and comparison.peer:
        target += f", {share(row.max_calls)} of the calls"
        own, theirs = comparison.sheaf.operations_a_call, comparison.peer.operations_a_call
        met = met and own is not None and theirs is not None and theirs / own <= row.max_calls
    if row.max_examined:
        target += f", {row.max_examined} documents"
        examined = comparison.sheaf.examined
        met = met and examined is not None and examined < row.max_examined
    return f"{target}: {'met' if met else 'missed'}"


def notes(figures: Figures) -> str:
    if figures.p50 and figures.p99:
        size = figures.operations_a_call
        batches = f"{digits(size)} operations a call, " if size else ""
        return f"{batches}p50 {duration(figures.p50)}, p99 {duration(figures.p99)}"
    if figures.examined is not None:
        return f"documents examined: {figures.examined:,}"
    return "" if figures.requests is None else f"requests: {figures.requests:,}"


def spread(figures: Figures) -> str:
    return f"{duration(figures.fastest)} to {duration(figures.slowest)}"


def terminal(row: Row, comparison: Comparison) -> str:
    lines = [f"{row.name}: {row.work.format(comparison.size).replace('`', '')}"]
    for figures in [comparison.sheaf, *comparison.peers]:
        lines.append(
            f"  {figures.side:<22}{duration(figures.median):>9} each  {spread(figures):<20}"
            f"{figures.megabytes:>7,.0f} MB  {notes(figures)}".rstrip()
        )
    if comparison.peer and comparison.ratio:
        target = verdict(row, comparison) if comparison.size == row.size else ""
        lines.append(
            f"  ratio {share(comparison.ratio)}, or {digits(1 / comparison.ratio)} times the "
            f"throughput of {comparison.peer.side}{'; target ' + target if target else ''}"
        )
    return "\n".join(lines) + "\n"


def markdown(head: list[str], lines: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [head, ["---"] * len(head), *lines])


def summary(results: list[Result]) -> str:
    lines = []
    for result in results:
        row, normal, large = result.row, result.normal, result.large
        assert normal.peer
        lines.append(
            [
                f"`{row.name}`",
                row.work.format(normal.size),
                duration(normal.sheaf.median),
                f"{duration(normal.peer.median)}, {normal.peer.side}",
                f"**{share(normal.ratio)}**",
                verdict(row, normal),
                duration(large.sheaf.median) if large else "not run",
                share(large.ratio) if large else "",
            ]
        )
    head = ["row", "work", "Sheaf", "fastest peer", "ratio", "target", "Sheaf at 10x"]
    return markdown([*head, "ratio at 10x"], lines)


def details(results: list[Result]) -> str:
    lines = []
    for result in results:
        sides = [result.large.sheaf, *result.large.peers] if result.large else []
        large = {figures.side: figures for figures in sides}
        for figures in [result.normal.sheaf, *result.normal.peers]:
            scaled = large.get(figures.side)
            lines.append(
                [
                    f"`{result.row.name}`" if figures is result.normal.sheaf else "",
                    figures.side,
                    duration(figures.median),
                    spread(figures),
                    f"{figures.megabytes:,.0f} MB",
                    f"{duration(scaled.median)}, {scaled.megabytes:,.0f} MB" if scaled else "",
                    notes(figures),
                ]
            )
    return markdown(["row", "side", "median", "range", "peak memory", "at 10x", "also"], lines)
