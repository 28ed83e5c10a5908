"""The rows of figures that groups produce, and their files."""

from __future__ import annotations

import json
import os
import platform
import re
import subprocess
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Goal:
    # Bounds on the best rival's figure divided by geomq's.
    at_least: float | None = None
    aim: float | None = None
    # A bound on geomq's figure divided by the best rival's.
    at_most: float | None = None
    # A bound on geomq's figure itself.
    limit: float | None = None


@dataclass(frozen=True)
class Row:
    """Figures in `unit`, seconds or bytes, for which less is better."""

    title: str
    geomq: float
    rivals: dict[str, float] = field(default_factory=dict)
    goal: Goal = Goal()
    unit: str = "s"
    floor: float | None = None
    matches: float | None = None
    # The number of probes after which geomq has won back the time of its build.
    payback: float | None = None
    # The rivals are other ways to use geomq, so a ratio under 1 is a cost and not a loss.
    against_itself: bool = False

    @property
    def ratio(self) -> float | None:
        return min(self.rivals.values()) / self.geomq if self.rivals else None

    @property
    def falls_short(self) -> bool:
        goal, ratio = self.goal, self.ratio
        if goal.limit is not None:
            return self.geomq > goal.limit
        if ratio is None:
            return False
        return ratio < (1 / goal.at_most if goal.at_most else goal.at_least or 0)

    @property
    def loses(self) -> bool:
        return self.ratio is not None and self.ratio < 1 and not self.against_itself


@dataclass(frozen=True)
class Footprint:
    """What one index costs, with no rival beside it."""

    title: str
    items: int
    build_seconds: float
    peak_bytes: int
    bytes: int
    report_seconds: float
    count_seconds: float


@dataclass(frozen=True)
class Results:
    group: str
    options: str
    machine: str
    rows: list[Row]
    footprints: list[Footprint]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps(asdict(self, dict_factory=_compact), indent=1)
        (folder / f"{self.group}.json").write_text(text + "\n")

    @staticmethod
    def load(path: Path) -> Results:
        saved = json.loads(path.read_text())
        rows = [Row(goal=Goal(**row.pop("goal")), **row) for row in saved.pop("rows")]
        footprints = [Footprint(**footprint) for footprint in saved.pop("footprints")]
        return Results(rows=rows, footprints=footprints, **saved)


def _compact(fields: list[tuple[str, object]]) -> dict[str, object]:
    return {name: value for name, value in fields if value is not None}


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    version = subprocess.check_output(["postgres", "--version"], text=True).split()[2]
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{memory:.0f} GB of memory, PostgreSQL {version}"
    )
