"""Programs outside PostgreSQL, given the same rows as files.

An answer is the number of (probe, id) pairs and the sum of their products modulo MODULUS.
"""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

from harness import workload as w
from harness.bench import ROWS, Bench, Unsound
from harness.database import Missing
from harness.instruments import median_time
from harness.results import Goal, Row

from . import flights, genome, networks, plain_aggregates, plain_joins, plain_real, plane
from . import plain_sql as plain

MODULUS = 1_000_003
ALL = "*", "*"
SCRIPTS = Path(__file__).resolve().parent.parent / "peers"


def _require(*programs: str) -> None:
    for program in programs:
        if not shutil.which(program):
            raise Missing(f"it needs {program}")


@contextmanager
def _exported(
    bench: Bench, *selections: tuple[w.Relation, str], header: bool = False
) -> Iterator[list[str]]:
    """Tab-separated files with the given columns of the given tables, sorted as they say."""
    if not all(bench.wants(relation) for relation, _ in selections):
        raise Missing("with --geomq-only it has nothing to add")
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{relation.name}.tsv" for relation, _ in selections]
        for path, (relation, select) in zip(paths, selections):
            bench.database.ensure(relation)
            with open(path, "wb") as file:
                copy = f"COPY ({select.format(relation.name)}) TO STDOUT"
                copy += " (FORMAT csv, DELIMITER E'\\t', HEADER)" * header
                bench.database.connection.cursor.copy_expert(copy, file)
        yield paths


def _node(script: str, files: list[str]) -> Any:
    _require("node", "npm")
    if not (SCRIPTS / "node_modules").is_dir():
        install = ["npm", "install", "--silent", "--no-package-lock", "--no-audit", "--no-fund"]
        subprocess.run(install, cwd=SCRIPTS, check=True)
    return json.loads(subprocess.check_output(["node", SCRIPTS / script, str(MODULUS), *files]))


def _check(bench: Bench, side: w.Side, probes: w.Relation, pairs: int, checksum: int) -> None:
    rows = ROWS.format(sql=bench.sql(side, probes))
    sql = f"SELECT count(*), coalesce(sum(probe * answer % {MODULUS}), 0) FROM {rows}"
    with bench.database.connection.under(side.settings):
        [ours] = bench.database.connection.run(sql)
    if ours != (pairs, checksum):
        raise Unsound(f"unequal answers: geomq {ours}, the peer {(pairs, checksum)}")


def _with_and_without_build(
    bench: Bench,
    title: str,
    side: w.Side,
    probes: w.Relation,
    rivals: dict[str, float],
    goal: Goal = Goal(),
) -> Iterator[Row]:
    """For peers that keep no index, and so do all their work in each join."""
    seconds = bench.time(side, probes) * bench.database.rows(probes)
    yield Row(f"{title}, index stored", seconds, rivals, goal)
    build = bench.database.ensure(side.relation).seconds
    yield Row(f"{title}, with the build", build + seconds, rivals)


def _in_duckdb(
    bench: Bench, side: w.Side, probes: w.Relation, sql: str = "", columns: tuple[str, str] = ALL
) -> dict[str, float]:
    """Its seconds for a probe, on the side's own SQL unless another is given."""
    query = (sql or side.sql).format(items="items", probes="probes")
    selects = [f"SELECT {each} FROM {{}}" for each in columns]
    with _exported(bench, *zip((side.relation, probes), selects), header=True) as files:
        peer = _node("duckdb.mjs", [query, *files])
    _check(bench, side, probes, peer["pairs"], peer["checksum"])
    return {f"DuckDB {peer['version']}": peer["seconds"] / bench.database.rows(probes)}


def _beside_duckdb(
    bench: Bench,
    title: str,
    side: w.Side,
    probes: w.Relation,
    sql: str = "",
    columns: tuple[str, str] = ALL,
    share: int = 1,
) -> Row:
    """With a share, DuckDB's time is scaled from that part of the probes."""
    count = bench.database.rows(probes)
    rivals = _in_duckdb(bench, side, bench.database.prefix(probes, count // share), sql, columns)
    whole = {label: seconds * count for label, seconds in rivals.items()}
    return Row(title, plain.seconds(bench, side, probes), whole)


def duckdb(bench: Bench) -> Iterator[Row]:
    plain.load(bench)
    joins, aggregates = plain_joins, plain_aggregates
    for title, side in ("two columns", joins.TWO_COLUMNS), ("a key too", joins.KEYED_COLUMNS):
        sql = side.sql.replace("octet_length", "strlen")
        share = 1 if side == joins.TWO_COLUMNS else 20
        yield _beside_duckdb(bench, f"Join on {title}", side, joins.EVENTS, sql, share=share)
    yield _beside_duckdb(
        bench, "Count of 10,000 matches", aggregates.GROUPED_COUNT, joins.EVENTS, share=50
    )
    as_of = 'SELECT n, amount FROM {probes} ASOF LEFT JOIN {items} ON symbol = traded AND x >= "at"'
    yield _beside_duckdb(bench, "Latest row of a key", aggregates.LATEST, aggregates.TRADES, as_of)


def duckdb_on_real_data(bench: Bench) -> Iterator[Row]:
    plain.load(bench)
    real = plain_real
    times = "id, dep, arr", "n, x"
    # DuckDB's own type for addresses is an extension, and its range join needs numbers.
    first, last = ("host(prefix)::inet - '0.0.0.0'", "host(broadcast(prefix))::inet - '0.0.0.0'")
    numbers = f"id, {first} AS lo, {last} AS hi", "n, address - '0.0.0.0' AS x"
    for title, side, probes, sql, columns in (
        ("Flights in the air at a departure", real.IN_THE_AIR, flights.DEPARTURES, "", times),
        ("Flights in the air at each minute", real.EACH_MINUTE, flights.MINUTES, "", times),
        ("Repeats that overlap each exon", real.OVERLAPS, real.EXONS, "", ALL),
        ("Prefixes of each IPv4 address", replace(real.PREFIXES, relation=networks.IPV4),
         networks.IPV4_ADDRESSES, real.PAIRS + "x BETWEEN lo AND hi", numbers),
    ):
        # DuckDB hashes on the one chromosome, and tests every pair.
        share = 10 if side == real.OVERLAPS else 1
        yield _beside_duckdb(bench, title, side, probes, sql, columns, share)


def flatbush(bench: Bench) -> Iterator[Row]:
    corners = "({0}[1])[0], ({0}[1])[1], ({0}[0])[0], ({0}[0])[1]"
    side, probes = w.in_select(plane.BOX_INDEX, plane.WINDOW), plane.BOX_WINDOWS
    with _exported(
        bench,
        (plane.BOXES, f"SELECT {corners.format('bounds')} FROM {{}} ORDER BY id"),
        (probes, f"SELECT {corners.format('area')} FROM {{}} ORDER BY n"),
    ) as files:
        peer = _node("flatbush.mjs", files)
    _check(bench, side, probes, peer["pairs"], peer["checksum"])
    build = bench.database.ensure(plane.BOX_INDEX).seconds
    yield Row("Boxes: build, against a library", build, {"flatbush": peer["buildSeconds"]})
    rivals = {"flatbush": peer["seconds"] / bench.database.rows(probes)}
    yield Row("Boxes: small windows, against a library", bench.time(side, probes), rivals)


def _run_time(command: list[str]) -> float:
    start = perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return perf_counter() - start


def _bed_pairs(command: list[str]) -> list[tuple[int, int]]:
    lines = (line.split() for line in subprocess.check_output(command).splitlines())
    return [(int(line[3]), int(line[7])) for line in lines]


def _digest(pairs: list[tuple[int, int]]) -> tuple[int, int]:
    return len(pairs), sum(probe * answer % MODULUS for probe, answer in pairs)


def bedtools(bench: Bench) -> Iterator[Row]:
    _require("bedtools")
    with _exported(
        bench,
        (genome.EXONS, "SELECT exon_chrom, lower(exon), upper(exon), n FROM {} ORDER BY 1, 2"),
        (genome.REPEATS, "SELECT chrom, lower(span), upper(span), id FROM {} ORDER BY 1, 2"),
    ) as (a, b):
        intersect = ["bedtools", "intersect", "-sorted", "-wa", "-wb", "-a", a, "-b", b]
        closest = ["bedtools", "closest", "-a", a, "-b", b]
        overlaps = _bed_pairs(intersect)
        # It lists all that tie, of which geomq gives the lowest id.
        nearest = list(dict(sorted(_bed_pairs(closest), reverse=True)).items())
        joining = median_time(lambda: _run_time(intersect))
        finding = median_time(lambda: _run_time([*closest, "-t", "first"]))
    side, exons = genome.NEAREST, genome.EXONS
    _check(bench, side, exons, *_digest(nearest))
    title = "Nearest repeat of each exon"
    yield from _with_and_without_build(bench, title, side, exons, {"bedtools": finding}, Goal(1))

    rivals = {"bedtools": joining}
    plain.load(bench)
    _check(bench, plain_real.OVERLAPS, plain_real.EXONS, *_digest(overlaps))
    seconds = plain.seconds(bench, plain_real.OVERLAPS, plain_real.EXONS)
    yield Row("Whole genome join, in plain SQL", seconds, rivals)
    side = genome.LABELLED_JOIN
    _check(bench, side, exons, *_digest(overlaps))
    yield from _with_and_without_build(bench, "Whole genome join", side, exons, rivals)
