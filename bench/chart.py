"""The chart: a bar for each row, from the peer's speed to Sheaf's, on a logarithmic scale."""

import math
from xml.sax.saxutils import escape

from tables import Result, digits

WIDTH = 960
LEFT = 490
RIGHT = 60
TOP = 66
PITCH = 26
MET = "#2b7bba"
MISSED = "#d9822b"
UNTARGETED = "#8c959f"


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(words)}</text>'


def line(x: float, top: float, bottom: float, colour: str, width: int = 1) -> str:
    return f'<path d="M{x:.0f} {top:.0f}V{bottom:.0f}" stroke="{colour}" stroke-width="{width}"/>'


def draw(results: list[Result]) -> str:
    speeds = [1 / (result.normal.ratio or 1) for result in results]
    targets = [1 / result.row.target for result in results if result.row.target]
    low = math.floor(math.log2(min(0.5, *speeds, *targets)))
    high = math.ceil(math.log2(max(2, *speeds, *targets)))
    bottom = TOP + PITCH * len(results)

    def x_of(speed: float) -> float:
        return LEFT + (WIDTH - LEFT - RIGHT) * (math.log2(speed) - low) / (high - low)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 34}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#24292f">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        text(16, 26, "Sheaf's throughput, as a multiple of the peer's", 'font-size="17"'),
        text(16, 47, "A black mark is the target. Blue meets it, and orange does not."),
    ]
    for power in range(low, high + 1):
        x = x_of(2.0**power)
        parts.append(line(x, TOP, bottom, "#57606a" if power == 0 else "#e1e4e8"))
        parts.append(text(x, bottom + 18, f"{2.0**power:g}x", 'text-anchor="middle"'))

    for at, (result, speed) in enumerate(zip(results, speeds, strict=True)):
        row, peer = result.row, result.normal.peer
        assert peer
        y = TOP + PITCH * at
        label = f"{row.work.format(result.normal.size).replace('`', '')} / {peer.side}"
        parts.append(text(LEFT - 12, y + 17, label, 'text-anchor="end"'))
        colour = UNTARGETED if not row.target else MET if speed >= 1 / row.target else MISSED
        start, end = sorted((x_of(1), x_of(speed)))
        parts.append(
            f'<rect x="{start:.0f}" y="{y + 5}" width="{max(end - start, 2):.0f}" height="16" '
            f'fill="{colour}"/>'
        )
        if row.target:
            parts.append(line(x_of(1 / row.target), y + 2, y + 24, "#000", 2))
            end = max(end, x_of(1 / row.target))
        parts.append(text(end + 7, y + 17, f"{digits(speed)}x"))
    return "\n".join([*parts, "</svg>\n"])
