"""The chart: a bar for each row's ratio, on a logarithmic axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

from .results import Row
from .text import number

WIDTH, LABELS, RIGHT, TOP, LINE = 980, 450, 40, 84, 24
FASTER, SLOWER, INK, FAINT = "#6ba3d6", "#e8935a", "#1f2328", "#d8dee4"


def _text(x: float, y: float, text: str, anchor: str = "start", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{extra}>{escape(text)}</text>'


def draw(rows: Sequence[Row], machine: str) -> str:
    bars = sorted(((row.ratio, row) for row in rows if row.ratio), key=lambda bar: -bar[0])
    values = [1.0, *(ratio for ratio, _ in bars)]
    low, high = math.floor(math.log10(min(values))), math.log10(max(values)) + 0.1
    bottom = TOP + LINE * len(bars)

    def place(ratio: float) -> float:
        return LABELS + (math.log10(ratio) - low) / (high - low) * (WIDTH - LABELS - RIGHT)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 16}" '
        f'width="{WIDTH}" font-family="sans-serif" font-size="12" fill="{INK}">',
        '<rect width="100%" height="100%" fill="white"/>',
        _text(16, 28, "geomq's speed as a multiple of its best rival's", extra=' font-size="17"'),
        _text(16, 48, machine),
    ]
    for power in range(low, math.floor(high) + 1):
        x, colour = place(10.0**power), INK if power == 0 else FAINT
        parts.append(f'<path d="M{x:.1f} {TOP - 4}V{bottom}" stroke="{colour}"/>')
        parts.append(_text(x, TOP - 10, f"{number(10.0**power)}x", "middle", ' font-size="11"'))
    for line, (ratio, row) in enumerate(bars):
        y = TOP + LINE * line + LINE // 2
        left, right = sorted((place(1), place(ratio)))
        parts.append(_text(16, y + 4, row.title))
        parts.append(_text(LABELS - 16, y + 4, f"{number(ratio)}x", "end", ' font-weight="bold"'))
        parts.append(
            f'<rect x="{left:.1f}" y="{y - 7}" width="{right - left:.1f}" height="14" '
            f'fill="{FASTER if ratio >= 1 else SLOWER}"/>'
        )
    return "\n".join([*parts, "</svg>\n"])
