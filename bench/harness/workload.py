"""What workloads are written in: relations to create, and the sides that query them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

GEOMQ = "geomq"
ONE_SCAN_A_PROBE = tuple(
    f"enable_{plan} = off" for plan in ("seqscan", "bitmapscan", "hashjoin", "mergejoin")
)


@dataclass(frozen=True)
class Relation:
    """Something in the database, created once, when a side first needs it."""

    name: str
    label: str = "no index"
    needs: tuple[Relation, ...] = ()
    prepare: tuple[str, ...] = ()
    # The name.csv.gz of the data folder is copied in after `prepare`.
    from_csv: bool = False
    # The timed step, what undoes it so that it can be timed again, and its result's size.
    build: str = ""
    unbuild: str = ""
    size: str = ""
    # Planner settings for queries on it, and the index that their plans must then use.
    settings: tuple[str, ...] = ()
    index: str = ""
    is_table: bool = True
    is_geomq: bool = False


@dataclass(frozen=True)
class Side:
    """One way to get a workload's answer.

    `sql` returns rows of (probe, answer).  In it {items} stands for the relation and
    {probes} for the table of probes, which are numbered from 1 in a column n.
    """

    relation: Relation
    sql: str
    label: str
    settings: tuple[str, ...] = ()
    # Never timed on a prefix of the probes, for example because its cost is not per probe.
    whole: bool = False
    # The same shape of query on generate_series; {rows} is the number of rows for a probe.
    floor: str = ""
    # For a side whose operators allow an error: an exact side that settles its rare disputes.
    referee: Side | None = None
    # What its plan must show.
    plan: str = ""

    def named(self, label: str) -> Side:
        return replace(self, label=label)

    def under(self, *settings: str) -> Side:
        return replace(self, settings=self.settings + settings)


def extension(name: str) -> Relation:
    return Relation(name, prepare=(f"CREATE EXTENSION {name}",), is_table=False)


def table(name: str, select: str, *needs: Relation, key: bool = False) -> Relation:
    primary_key = (f"ALTER TABLE {name} ADD PRIMARY KEY (id)",) if key else ()
    return Relation(name, needs=needs, prepare=(f"CREATE TABLE {name} AS {select}", *primary_key))


def csv(name: str, columns: str) -> Relation:
    return Relation(name, prepare=(f"CREATE TABLE {name} ({columns})",), from_csv=True)


def generated(name: str, rows: int, columns: str, key: bool = False) -> Relation:
    """A table of items, numbered in a column id."""
    series = f"generate_series(1, scaled({rows})) AS id"
    return table(name, f"SELECT id, {columns} FROM {series}", key=key)


def probes(name: str, rows: int, columns: str) -> Relation:
    return table(name, f"SELECT n, {columns} FROM generate_series(1, scaled({rows})) AS n")


def sampled(name: str, rows: int, columns: str, source: Relation) -> Relation:
    """Probes, each made from a random row of `source`, whose ids run from 1."""
    pick = f"1 + floor(uniform(n, 100) * (SELECT count(*) FROM {source.name}))::bigint"
    series = f"generate_series(1, scaled({rows})) AS n"
    select = f"SELECT n, {columns} FROM {series} JOIN {source.name} ON id = {pick} ORDER BY n"
    return table(name, select, source)


def _geomq_index(name: str, source: Relation) -> Relation:
    return Relation(name, GEOMQ, needs=(extension("geomq"), source), is_geomq=True)


def stored(name: str, source: Relation, aggregate: str) -> Relation:
    """A geomq index in the column ix of a table of one row."""
    return replace(
        _geomq_index(name, source),
        build=f"CREATE TABLE {name} AS SELECT {aggregate} AS ix FROM {source.name}",
        unbuild=f"DROP TABLE {name}",
        size=f"SELECT octet_length(ix) FROM {name}",
    )


def named_index(source: Relation, item: str) -> Relation:
    name = f"{source.name}_ix"
    return replace(
        _geomq_index(name, source),
        build=f"SELECT geomq_create_index('{name}', '{source.name}', '{item}')",
        unbuild=f"SELECT geomq_drop_index('{name}')",
        size=f"SELECT bytes FROM geomq_indexes WHERE name::text = '{name}'",
        is_table=False,
    )


def indexed(
    label: str,
    source: Relation,
    method: str,
    columns: str = "*",
    needs: tuple[Relation, ...] = (),
    key: bool = False,
) -> Relation:
    """A rival.  It has a copy of the table to itself, so the planner has no other index."""
    # SP-GiST grows lopsided on sorted rows, and real data tends to come sorted.
    order = " ORDER BY uniform(id, 200)" if method.startswith("spgist") else ""
    name = f"{source.name}_{''.join(filter(str.isalnum, label)).lower()}"
    index = f"{name}_index"
    return replace(
        table(name, f"SELECT {columns} FROM {source.name}{order}", source, *needs, key=key),
        label=label,
        build=f"CREATE INDEX {index} ON {name} USING {method}",
        unbuild=f"DROP INDEX {index}",
        size=f"SELECT pg_relation_size('{index}')",
        settings=ONE_SCAN_A_PROBE,
        index=index,
    )


def gist_and_spgist(source: Relation, item: str, include: str = "id") -> tuple[Relation, Relation]:
    return (
        indexed("GiST", source, f"gist ({item}) INCLUDE ({include})"),
        indexed("SP-GiST", source, f"spgist ({item}) INCLUDE ({include})"),
    )


def ask(relation: Relation, sql: str, whole: bool = False) -> Side:
    return Side(relation, sql, relation.label, relation.settings, whole)


def with_bitmap_scans(sides: Sequence[Side]) -> list[Side]:
    """Adds the plan that can be better for many candidates, where no index covers the query."""
    bitmap = "enable_bitmapscan = on", "enable_indexscan = off"
    return [*sides, *(side.named(f"{side.label} by bitmap").under(*bitmap) for side in sides)]


def _call(index: Relation, shape: str, call: str) -> Side:
    """`call` names its index ix, which for a named index becomes the name."""
    if index.is_table:
        sql = shape.format(call=call, tables="{probes}, {items}")
    else:
        sql = shape.format(call=call.replace("(ix,", "('{items}',"), tables="{probes}")
    floor = shape.format(call="generate_series(1, {rows})", tables="{probes}")
    return Side(index, sql, index.label, floor=floor)


def in_from(index: Relation, call: str) -> Side:
    return _call(index, "SELECT n, id FROM {tables}, {call} AS id", call)


def in_select(index: Relation, call: str) -> Side:
    return _call(index, "SELECT n, {call} FROM {tables}", call)


def per_probe(index: Relation, call: str) -> Side:
    return replace(in_select(index, call), floor="")


def joins(rivals: Iterable[Relation], condition: str, whole: bool = False) -> list[Side]:
    sql = f"SELECT n, id FROM {{probes}} JOIN {{items}} ON {condition}"
    return [ask(rival, sql, whole) for rival in rivals]


def subqueries(rivals: Iterable[Relation], value: str, condition: str) -> list[Side]:
    sql = f"SELECT n, (SELECT {value} FROM {{items}} WHERE {condition}) FROM {{probes}}"
    return [ask(rival, sql) for rival in rivals]


def counts(rivals: Iterable[Relation], condition: str) -> list[Side]:
    return subqueries(rivals, "count(*)", condition)


def top_tens(rivals: Iterable[Relation], weight: str, condition: str) -> list[Side]:
    top = f"SELECT id FROM {{items}} WHERE {condition} ORDER BY {weight} DESC, id LIMIT 10"
    return [ask(rival, f"SELECT n, ARRAY({top}) FROM {{probes}}") for rival in rivals]
