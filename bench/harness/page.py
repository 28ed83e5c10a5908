"""Rewrites the figures of docs/benchmarks.md, and its chart, from saved results."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from . import chart
from .bench import Group
from .results import Results
from .text import against_best, markdown

BLOCK = re.compile(r"(<!-- figures: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _runs(saved: Sequence[Results]) -> str:
    runs: dict[tuple[str, str], list[str]] = {}
    for results in saved:
        runs.setdefault((results.machine, results.options), []).append(results.group)
    return "\n\n".join(
        f"Measured on {machine}, by:\n\n"
        f"```sh\n{' '.join(['bench/run', *options.split(), *groups])}\n```"
        for (machine, options), groups in runs.items()
    )


def rewrite(page: Path, folder: Path, groups: Sequence[Group]) -> None:
    paths = {group: folder / f"{group.name}.json" for group in groups}
    saved = {group: Results.load(path) for group, path in paths.items() if path.is_file()}
    if not saved:
        raise SystemExit(f"There are no results in {folder}. Run the benchmark first.")
    rows = [row for results in saved.values() for row in results.rows]
    blocks = {
        "runs": _runs(list(saved.values())),
        "losses": markdown(against_best(row) for row in rows if row.loses),
    }
    for group, results in saved.items():
        credit = group.credit and f"Data: {group.credit}."
        parts = markdown(results.rows), markdown(results.footprints), credit
        blocks[group.name] = "\n\n".join(filter(None, parts))

    def filled(block: re.Match[str]) -> str:
        return f"{block[1]}\n{blocks.get(block[2]) or 'Not measured.'}\n\n{block[3]}"

    page.write_text(BLOCK.sub(filled, page.read_text()))
    machines = "; ".join(sorted({results.machine for results in saved.values()}))
    charted = [row for row in rows if row.goal.at_least and not row.against_itself]
    picture = page.parent / "images" / f"{page.stem}.svg"
    picture.parent.mkdir(exist_ok=True)
    picture.write_text(chart.draw(charted, machines))
