"""The benchmark's command line.  bench/run starts it, with a server ready."""

from __future__ import annotations

import argparse
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psycopg2

from harness import page, text
from harness.bench import Bench, Group, Unsound
from harness.database import Database, Missing
from harness.results import Footprint, Results, Row, describe_machine
from workloads import GROUPS

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "bench" / "results"


def parse_arguments() -> argparse.Namespace:
    default = [group.name for group in GROUPS if not group.heavy]
    heavy = [group.name for group in GROUPS if group.heavy]
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description="Times geomq beside its rivals, and fails if their answers differ.",
        epilog=f"Default groups: {' '.join(default)}. Heavy groups: {' '.join(heavy)}.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("groups", nargs="*", metavar="GROUP", help="a group, or 'default', 'heavy' or 'all'")
    add("--data", type=Path, metavar="DIR", help="the folder of real data")
    add("--scale", type=float, default=1, help="multiplies generated rows and probes (1)")
    add(
        "--patience",
        type=float,
        default=0.1,
        metavar="SECONDS",
        help="a rival gets more of the probes until it takes this long (0.1); 'inf' gives it all",
    )
    add("--geomq-only", action="store_true", help="skip the rivals, and so the checks")
    add("--verbose", action="store_true", help="print each query that is timed")
    add("--keep", action="store_true", help="keep the server up afterwards, until interrupted")
    add(
        "--results",
        type=Path,
        metavar="DIR",
        help="where results are kept (bench/results, and then only at scale 1 with rivals)",
    )
    add("--report", action="store_true", help="only rewrite docs/benchmarks.md from the results")
    add("--check-arguments", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()

    sets = {"default": default, "heavy": heavy, "all": default + heavy}
    names = {name for word in options.groups or default for name in sets.get(word, [word])}
    if unknown := names.difference(sets["all"]):
        parser.error(f"no group {', '.join(unknown)}; there are {', '.join(sets['all'])}")
    if not 0 < options.scale < float("inf"):
        parser.error("--scale must be above 0")
    if options.data and not options.data.is_dir():
        parser.error(f"--data: {options.data} is not a folder")
    options.groups = [group for group in GROUPS if group.name in names]
    if options.report or (options.scale == 1 and not options.geomq_only):
        options.results = options.results or RESULTS
    return options


def run_group(group: Group, bench: Bench, options: argparse.Namespace) -> Results:
    rows: list[Row] = []
    footprints: list[Footprint] = []
    for row in group.run(bench):
        print(text.terminal(row), flush=True)
        if isinstance(row, Row):
            rows.append(row)
        else:
            footprints.append(row)
    if group.credit:
        print(f"  Data: {group.credit}.")
    flags = [
        options.data and "--data DIR",
        options.scale != 1 and f"--scale {options.scale}",
        options.geomq_only and "--geomq-only",
    ]
    return Results(group.name, " ".join(filter(None, flags)), describe_machine(), rows, footprints)


def keep_server() -> None:
    print(
        f"\nThe server stays up with its tables.\n"
        f"  connect:      psql -h {os.environ['PGHOST']} -p {os.environ['PGPORT']} -U postgres\n"
        f"  new library:  make -C {ROOT} install DESTDIR={os.environ['SANDBOX']}/install\n"
        f"  stop:         Ctrl-C, or kill {os.getpid()}",
        flush=True,
    )
    stops = {signal.SIGINT, signal.SIGTERM}
    signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    signal.sigwait(stops)


def run(options: argparse.Namespace) -> int:
    database = Database(options.scale, options.data)
    bench = Bench(database, options.patience, options.geomq_only, options.verbose)
    failed: list[str] = []
    short: list[str] = []
    print(f"{describe_machine()}; scale {options.scale}. A query's time is for one probe.")
    for group in options.groups:
        print(f"\n{group.name}", flush=True)
        start = time.monotonic()
        try:
            database.reconnect()
            results = run_group(group, bench, options)
        except Missing as reason:
            print(f"  skipped: {reason}")
        except (Unsound, psycopg2.Error, subprocess.CalledProcessError) as error:
            print(f"  FAILED: {error}\n{getattr(error, 'output', None) or ''}")
            failed.append(group.name)
        else:
            short += [row.title for row in results.rows if row.falls_short]
            if options.results:
                results.save(options.results)
            print(f"  ({time.monotonic() - start:.0f} s)")
    if short:
        print("\nShort of the goal:", *short, sep="\n  ")
    if failed:
        print(f"\nFailed: {' '.join(failed)}")
    if options.keep:
        keep_server()
    return 1 if failed else 0


if __name__ == "__main__":
    arguments = parse_arguments()
    if arguments.report:
        page.rewrite(ROOT / "docs" / "benchmarks.md", arguments.results, GROUPS)
    elif not arguments.check_arguments:
        try:
            sys.exit(run(arguments))
        except KeyboardInterrupt:
            sys.exit(130)
