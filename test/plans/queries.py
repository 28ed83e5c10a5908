"""Random queries on the tables a and b.  Each shape gives a query, and the query to expect of it.

No result depends on the plan: every order is total, and no aggregate picks among equal values
that print differently.
"""
import re

from keys import INEQUALITIES

EQUALITIES = ["{x}.k = {y}.k", "{x}.k = {y}.k", "{x}.name = {y}.name", "{x}.m = {y}.m",
              "{x}.k = {y}.k AND {x}.name = {y}.name", "{x}.k = {y}.big", "{x}.tags = {y}.tags"]
FILTERS = ["{x}.w <> {y}.w", "({x}.id + {y}.id) % 3 = 0", "{x}.w > 0", "{y}.name LIKE 'a%'",
           "{x}.id + {y}.id + random() * 0 > 50",
           "{x}.w IN (SELECT n FROM c WHERE n < {y}.id % 9)"]
AGGREGATES = ["count(*)", "count(*)", "count({t}.w)", "count({t}.id)", "sum({t}.w)",
              "sum({t}.big)", "sum({t}.m)", "avg({t}.w)", "avg({t}.big)", "avg({t}.m)",
              "min({t}.w)", "max({t}.big)", "min({t}.name)", "max({t}.note)", "max({t}.tags)",
              "count(*) FILTER (WHERE {t}.w > 2)", "sum({t}.w) FILTER (WHERE {t}.name = 'ab')",
              "max({t}.w) FILTER (WHERE {t}.k IS NULL)", "sum(coalesce({t}.w, 7))",
              "count(coalesce({t}.w, 1))", "bool_and({t}.w > -3)", "sum({t}.w) + count(*)"]
VISITING_AGGREGATES = ["count(DISTINCT {t}.w)", "array_agg({t}.id ORDER BY {t}.id)",
                       "sum({t}.w * 2)", "sum({t}.w::float8)"]
ORDERS = ["{t}.w", "{t}.w DESC", "{t}.w DESC NULLS LAST", "{t}.big NULLS FIRST", "{t}.m DESC",
          "{t}.name", "{t}.note DESC", "{t}.k, {t}.name DESC"]


class Draw:
    """The parts of one query.  It asks about `inner` for each row of `outer`."""

    def __init__(self, rng, kind):
        self.rng = rng
        self.kind = kind
        self.outer, self.inner = rng.choice(["ab", "ba", "ba"])

    def condition(self, first=None, second=None, filters=0.2):
        rng = self.rng
        x, y = rng.sample([first or self.outer, second or self.inner], 2)
        terms = [rng.choice(self.kind.conditions)]
        terms += [rng.choice(EQUALITIES)] * (rng.random() < 0.4)
        terms += [rng.choice(FILTERS)] * (rng.random() < filters)
        rng.shuffle(terms)
        text = " AND ".join(f"({term})" for term in terms)
        text = re.sub("{lt}", lambda _: rng.choice(["<", "<="]), text)
        text = re.sub("{gt}", lambda _: rng.choice([">", ">="]), text)
        return text.format(x=x, y=y, **self.kind.constants)

    def aggregates(self, most=4):
        pool = AGGREGATES + VISITING_AGGREGATES * (self.rng.random() < 0.2)
        chosen = self.rng.choices(pool, k=self.rng.randint(1, most))
        return [each.format(t=self.inner) for each in chosen]

    def order(self):
        return f"{self.rng.choice(ORDERS)}, {{t}}.id".format(t=self.inner)

    def columns(self):
        return self.rng.choice(["a.id, b.id", "a.id, a.note, a.p, b.id, b.note, b.m",
                                "a.id + b.id, coalesce(a.name, b.name)", "1", "a, b.id"])

    def source(self, table):
        """A table, or something that the planner has to treat otherwise."""
        return self.rng.choice([table] * 5 + [
            f"(SELECT * FROM {table} WHERE id % 7 <> 0 OFFSET 0) {table}",
            f"(SELECT * FROM {table} WHERE id < 50 UNION ALL"
            f" SELECT * FROM {table} WHERE id > 60) {table}",
            f"(SELECT * FROM {table} WHERE w > 99) {table}"])


def join(draw):
    kind = draw.rng.choice(["INNER", "LEFT", "RIGHT"])
    after = draw.rng.choice(["", "", "WHERE a.w IS NULL OR b.w > 0", "WHERE b.id IS NULL"])
    return (f"SELECT {draw.columns()} FROM {draw.source('a')} {kind} JOIN {draw.source('b')}"
            f" ON {draw.condition()} {after}")


def full_join(draw):
    """PostgreSQL refuses most of these, so two of its joins stand in."""
    columns, condition = draw.columns(), draw.condition()
    after = draw.rng.choice(["true", "a.w IS NULL OR b.w IS NULL"])
    return (f"SELECT {columns} FROM a FULL JOIN b ON {condition} WHERE {after}",
            f"SELECT {columns} FROM a LEFT JOIN b ON {condition} WHERE {after} UNION ALL "
            f"SELECT {columns} FROM a RIGHT JOIN b ON {condition} WHERE a.id IS NULL AND ({after})")


def semi_join(draw):
    return (f"SELECT id, note FROM {draw.source(draw.outer)} WHERE {draw.rng.choice(['', 'NOT'])}"
            f" EXISTS (SELECT FROM {draw.source(draw.inner)} WHERE {draw.condition()})")


def nested_join(draw):
    """With columns that an outer join computes early, and with a second range join."""
    first, second = (draw.rng.choice(["INNER", "LEFT", "RIGHT"]) for _ in range(2))
    marked = "(SELECT *, coalesce(w, 0) AS mark, 1 AS one FROM b) b"
    return draw.rng.choice([
        f"SELECT n, a.id, mark, one FROM c {first} JOIN (a {second} JOIN {marked}"
        f" ON {draw.condition()}) ON n = a.w",
        f"SELECT n, a.id, mark, one FROM a {first} JOIN (c {second} JOIN {marked} ON n = b.w)"
        f" ON {draw.condition()}",
        f"SELECT n, x.* FROM c LEFT JOIN (SELECT a.id, a.w, coalesce(b.w, 0), CASE WHEN b.k > 1"
        f" THEN 1 END FROM a {second} JOIN b ON {draw.condition()}) x (id, w, y, z) ON n = x.w",
        f"SELECT n, a.id FROM c JOIN (SELECT * FROM a WHERE EXISTS (SELECT FROM b"
        f" WHERE a.k = b.k AND {draw.condition()})) a ON n = a.k",
        f"SELECT a.id, mark, one, z.id FROM (SELECT * FROM a WHERE id < 40) a {first} JOIN {marked}"
        f" ON {draw.condition()} {second} JOIN (SELECT * FROM a WHERE id % 20 = 0) z"
        f" ON {draw.condition('z', 'b')}"])


def rescanned_join(draw):
    """The parameter changes one side, the condition, or neither."""
    place = draw.rng.choice(["a.w < c.n", "b.w < c.n", "a.w + b.w < c.n", "a.id < b.id + c.n * 9"])
    kind = draw.rng.choice(["INNER", "LEFT", "RIGHT"])
    rows = f"FROM a {kind} JOIN b ON {draw.condition(filters=0)} AND {place}"
    return draw.rng.choice([
        f"SELECT n, (SELECT sum(a.id * 1000 + coalesce(b.id, 0)) {rows}) FROM c WHERE n < 3",
        f"SELECT n, x.* FROM c, LATERAL (SELECT a.id, b.id {rows}) x WHERE n < 3",
        f"SELECT n, EXISTS (SELECT {rows} OFFSET 2) FROM c WHERE n < 3"])


def grouped_join(draw):
    outer, aggregates = draw.outer, ", ".join(draw.aggregates())
    rows = f"FROM {outer} {draw.rng.choice(['INNER', 'LEFT'])} JOIN {draw.inner}"
    rows += f" ON {draw.condition(filters=0.1)}"
    groups = draw.rng.choice(["", "{t}.id", "{t}.k", "{t}.k, {t}.name", "{t}.w % 3"])
    groups = groups.format(t=outer)
    having = draw.rng.choice(["", "", f"HAVING count({draw.inner}.w) > 2"])
    if not groups:
        return f"SELECT {aggregates} {rows} {having}"
    dependent = f"{outer}.note, " * (groups == f"{outer}.id")
    return f"SELECT {groups}, {dependent}{aggregates} {rows} GROUP BY {groups} {having}"


def correlated_aggregates(draw):
    rows = f"FROM {draw.inner} WHERE {draw.condition(filters=0.1)}"
    having = draw.rng.choice(["", "", "HAVING count(*) > 1"])
    key = draw.rng.choice(["k", "name"])
    several = ", ".join(f"{each} AS c{n}" for n, each in enumerate(draw.aggregates()))
    return draw.rng.choice([
        f"SELECT id, (SELECT {draw.aggregates(1)[0]} {rows} {having}) FROM {draw.outer}",
        f"SELECT id, x.* FROM {draw.outer}, LATERAL (SELECT {several} {rows} {having}) x",
        f"SELECT id, x.* FROM {draw.outer}, LATERAL (SELECT {several} {rows} AND {key} = "
        f"{draw.outer}.{key} GROUP BY {draw.rng.choice([key, key, 'w'])} {having}) x",
        f"WITH {draw.inner} AS MATERIALIZED (SELECT * FROM {draw.inner})"
        f" SELECT id, x.* FROM {draw.outer}, LATERAL (SELECT {several} {rows}) x"])


def first_rows(draw):
    rows = f"FROM {draw.inner} WHERE {draw.condition(filters=0.1)} ORDER BY {draw.order()}"
    limit = draw.rng.choice(["LIMIT 1", "LIMIT 3", "LIMIT 2 OFFSET 1", "LIMIT 200"])
    return draw.rng.choice([
        f"SELECT id, (SELECT note {rows} LIMIT 1) FROM {draw.outer}",
        f"SELECT id, ARRAY(SELECT id {rows} {limit}) FROM {draw.outer}",
        f"SELECT {draw.outer}.id, x.id, x.note, x.q FROM {draw.outer}"
        f" LEFT JOIN LATERAL (SELECT * {rows} {limit}) x ON true"])


def as_of(draw):
    """In the order of the key that is searched.  Ties leave only the key's rank to compare."""
    inner, outer = draw.inner, draw.outer
    rows = f"FROM {inner} WHERE {draw.condition(filters=0)}"
    rank = f"(SELECT count(*) FROM {inner} other WHERE other.p < x.p)"
    if INEQUALITIES[0] not in draw.kind.conditions:
        return first_rows(draw)
    return (f"SELECT {outer}.id, {rank} FROM {outer}, LATERAL (SELECT p {rows}"
            f" ORDER BY p {draw.rng.choice(['', 'DESC'])} LIMIT {draw.rng.choice([1, 3])}) x")


def other_subquery(draw):
    inner, rows = draw.inner, f"FROM {draw.inner} WHERE {draw.condition()}"
    value = draw.rng.choice([
        f"EXISTS (SELECT {rows})",
        f"ARRAY(SELECT note {rows} ORDER BY id)",
        f"cardinality(ARRAY(SELECT id {rows} LIMIT {draw.rng.choice([2, 40])}))",
        f"EXISTS (SELECT {rows} AND ({inner}.id + {draw.outer}.id) % 60 = 0)",
        f"{draw.outer}.w IN (SELECT {inner}.w {rows})",
        f"ARRAY(SELECT count(*) {rows} GROUP BY k ORDER BY k)",
        f"ARRAY(SELECT (SELECT count(*) {rows} AND {inner}.w < n) FROM c WHERE n < 3 ORDER BY n)"])
    return f"SELECT id, {value} FROM {draw.outer}"


SHAPES = [join, join, full_join, semi_join, nested_join, rescanned_join, grouped_join,
          grouped_join, correlated_aggregates, correlated_aggregates, first_rows, as_of,
          other_subquery]
