"""Figures as text, for the terminal and for Markdown tables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from .results import Footprint, Row

UNITS = {
    "s": ((1, "s"), (1e-3, "ms"), (1e-6, "µs")),
    "B": ((2**20, "MB"), (1, "B")),
}


def number(value: float) -> str:
    """Three significant digits, or two below 1."""
    rounded = float(f"{value:.3g}" if value >= 1 else f"{value:.2g}")
    return f"{rounded:,.8f}".rstrip("0").rstrip(".")


def quantity(value: float, unit: str) -> str:
    size, name = next((each for each in UNITS[unit] if value >= each[0]), UNITS[unit][-1])
    return f"{number(value / size)} {name}"


def _ratio(row: Row) -> str:
    if row.ratio is None:
        return ""
    if row.unit == "B":
        return f"{number(1 / row.ratio)}x the size"
    if row.goal.at_most or row.against_itself:
        return f"{number(1 / row.ratio)}x the time"
    return f"{number(row.ratio)}x"


def _goal(row: Row) -> str:
    goal = row.goal
    parts = [
        goal.at_least and f"at least {number(goal.at_least)}x",
        goal.aim and f"aim {number(goal.aim)}x",
        goal.at_most and f"at most {number(goal.at_most)}x",
        goal.limit and f"at most {quantity(goal.limit, row.unit)}",
    ]
    return ", ".join(part for part in parts if part)


def cells(row: Row | Footprint) -> dict[str, str]:
    if isinstance(row, Footprint):
        return {
            "index": row.title,
            "items": f"{row.items:,}",
            "build": quantity(row.build_seconds, "s"),
            "peak memory": quantity(row.peak_bytes, "B"),
            "size": quantity(row.bytes, "B"),
            "size an item": quantity(row.bytes / row.items, "B"),
            "report": quantity(row.report_seconds, "s"),
            "count": quantity(row.count_seconds, "s"),
        }
    rivals = sorted(row.rivals.items(), key=lambda rival: rival[1])
    return {
        "work": row.title,
        "matches": number(row.matches) if row.matches else "",
        "geomq": quantity(row.geomq, row.unit),
        "floor": quantity(row.floor, row.unit) if row.floor else "",
        "against": ", ".join(f"{label} {quantity(value, row.unit)}" for label, value in rivals),
        "ratio": _ratio(row),
        "goal": _goal(row) + (" **SHORT**" if row.falls_short else ""),
        "pays after": number(max(1, round(row.payback))) if row.payback else "",
    }


def terminal(row: Row | Footprint) -> str:
    (_, title), *figures = cells(row).items()
    parts = [
        text if name in ("against", "goal") else f"{name} {text}" for name, text in figures if text
    ]
    return f"  {title}\n      {' | '.join(parts)}"


def markdown(rows: Iterable[Row | Footprint]) -> str:
    """A table of rows of one class, without goals or the columns that none of them fills."""
    body = [cells(row) for row in rows]
    if not body:
        return ""
    columns = [name for name in body[0] if name != "goal" and any(line[name] for line in body)]
    lines = [columns, ["---"] * len(columns), *([line[name] for name in columns] for line in body)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def against_best(row: Row) -> Row:
    """The row with only its best rival, for tables that repeat it."""
    best = dict(sorted(row.rivals.items(), key=lambda rival: rival[1])[:1])
    return replace(row, rivals=best, floor=None, matches=None, payback=None)
