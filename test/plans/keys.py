"""The kinds of keys: their types, awkward values, and the conditions that people write on them.

In a condition {x} and {y} are the two tables, each with key columns p, q, r and s and a
distance d.  {lt} is < or <=, and {gt} is > or >=, drawn anew at each place.
"""
from dataclasses import dataclass, field
from datetime import date, timedelta

INEQUALITIES = [
    "{x}.p BETWEEN {y}.p AND {y}.q",
    "{x}.p {gt} {y}.p AND {x}.p {lt} {y}.q",
    "{x}.p {lt} {y}.q AND {y}.p {lt} {x}.q",
    "{x}.p {lt} {y}.p AND {x}.q {gt} {y}.q",
    "{x}.p {lt} {y}.p AND {x}.q {lt} {y}.q",
    "{x}.p {lt} {y}.p",
    "{x}.p {gt} {y}.q",
    "{x}.p {lt} {y}.q AND {y}.p {lt} {x}.q AND {x}.r {gt} {y}.r",
    "{x}.p BETWEEN {y}.p AND {y}.q AND {x}.r BETWEEN {y}.r AND {y}.s",
    "{x}.p {lt} {y}.q AND {y}.p {lt} {x}.q AND {x}.r {lt} {y}.s AND {y}.r {lt} {x}.s",
    "NOT ({x}.q {lt} {y}.p OR {y}.q {lt} {x}.p)",
    "{x}.p {gt} {y}.p AND ({x}.p {lt} {y}.q OR {y}.q IS NULL)",
    "({x}.p {gt} {y}.p AND {x}.p < {y}.q) OR ({x}.p >= {y}.p AND {y}.q IS NULL)",
    "({x}.p >= {y}.p AND {x}.p < {y}.q) OR ({x}.p >= {y}.p AND {y}.q IS NULL)",
    "({y}.p IS NULL OR {y}.p {lt} {x}.q) AND ({y}.q IS NULL OR {y}.q {gt} {x}.p)",
    "({x}.q IS NULL OR {y}.p {lt} {x}.q) AND ({y}.q IS NULL OR {y}.q {gt} {x}.p)",
    "({x}.q IS NULL OR {y}.p IS NULL OR {y}.p {lt} {x}.q) AND {y}.q {gt} {x}.p",
    "{x}.p {gt} {y}.p AND ({x}.p {lt} {y}.q OR {y}.w > 3)",
    "{x}.p {gt} {y}.p AND {x}.p {lt} coalesce({y}.q, {y}.s)",
    "{x}.r = {y}.r AND {x}.p {lt} {y}.p",
]
DIFFERENCES = [
    "{x}.p - {y}.p {gt} {near} AND {x}.p - {y}.p {lt} {far}",
    "{x}.p - {y}.p BETWEEN {near} AND {y}.d",
    "{x}.p {gt} {y}.p AND {x}.p - {y}.p {lt} {x}.d",
    "{x}.p BETWEEN {y}.p - {far} AND {y}.p + {far}",
]
DISTANCES = ["abs({x}.p - {y}.p) {lt} {far}", "{y}.d {gt} abs({x}.p - {y}.p)"]
PERIODS = ["({x}.p, {x}.q) OVERLAPS ({y}.p, {y}.q)"]
SETS = ["{x}.p && {y}.p", "{x}.p @> {y}.p", "{x}.p <@ {y}.p"]
RANGES = SETS + [
    "{x}.p @> {y}.r", "{x}.r <@ {y}.p", "{x}.p && {y}.p AND {x}.q && {y}.q",
    "{x}.p @> {y}.p AND {x}.q && {y}.q", "{x}.p && {y}.p AND {x}.r {lt} {y}.r"]
NETWORKS = [f"{{x}}.p {operator} {{y}}.p" for operator in ("&&", ">>=", ">>", "<<=", "<<")]
PLANE = [
    "{x}.p <@ {y}.q", "{x}.q @> {y}.p", "{x}.q && {y}.q", "{x}.q @> {y}.q", "{x}.q <@ {y}.q",
    "{x}.p <@ {y}.r", "{x}.r @> {y}.p", "{x}.s ?# {y}.q", "{x}.p <-> {y}.p {lt} {y}.d",
    "{x}.p <-> {y}.p {lt} 2", "{x}.p <@ {y}.q AND {x}.w {lt} {y}.w"]
POLYGONS = ["{x}.p <@ {y}.q", "{x}.q @> {y}.p"]
GEOMETRIES = [f"ST_{name}({{x}}.p, {{y}}.q)"
              for name in ("Intersects", "Contains", "Within", "Covers", "CoveredBy")] + [
    "{x}.p && {y}.q", "ST_DWithin({x}.p, {y}.p, 2)", "ST_DWithin({x}.p, {y}.q, {y}.d)"]

SETUP = """
CREATE TYPE mood AS ENUM ('low', 'high');
ALTER TYPE mood ADD VALUE 'middling' BEFORE 'high';
CREATE DOMAIN small AS integer CHECK (VALUE < 1000);
CREATE TYPE textrange AS RANGE (subtype = text, collation = "C");
CREATE TYPE floatrange AS RANGE (subtype = float8);
"""


@dataclass
class Kind:
    """`types` has those of p, q, r and s in each table; `draw` gives one row's four values."""
    name: str
    types: tuple
    draw: object
    conditions: list
    distance: tuple = ("integer", [0, 1, 2, 5, -1])
    constants: dict = field(default_factory=lambda: {"near": "-1", "far": "2"})
    extension: str = ""


def ordered(name, types, spell, oddities=(), more=(), **options):
    """Mostly short intervals, on a scale of few values so that ends tie."""
    def value(rng, number):
        return rng.choice(oddities) if oddities and rng.random() < 0.04 else spell(number)

    def draw(rng):
        starts = rng.randrange(60), rng.randrange(60)
        lengths = [rng.choice([0, 1, 1, 2, 3, 5, 40, -2]) for _ in starts]
        return [value(rng, max(start + length * end, 0))
                for start, length in zip(starts, lengths) for end in (0, 1)]

    pair = types if isinstance(types, tuple) else (types, types)
    return Kind(name, tuple((each,) * 4 for each in pair), draw, INEQUALITIES + list(more),
                **options)


def a_range(rng, spell):
    start = rng.randrange(60)
    ends = ["" if rng.random() < 0.03 else spell(end)
            for end in (start, start + rng.choice([0, 1, 2, 3, 8, 30]))]
    return f"{rng.choice('[(')}{ends[0]},{ends[1]}{rng.choice('])')}"


def ranges(name, types, element, spell):
    def value(rng):
        if "multi" not in name:
            return a_range(rng, spell)
        return "{" + ",".join(a_range(rng, spell) for _ in range(rng.randrange(4))) + "}"

    def draw(rng):
        return [value(rng), value(rng), spell(rng.randrange(60)), None]

    return Kind(name, ((types, types, element, element),) * 2, draw, RANGES)


def ranges_and_multiranges():
    def draw(rng):
        members = ",".join(a_range(rng, str) for _ in range(rng.randrange(4)))
        return [a_range(rng, str), "{" + members + "}", None, None]

    conditions = [each.replace("{y}.p", "{y}.q") for each in SETS]
    conditions += [each.replace("{x}.p", "{x}.q") for each in SETS]
    types = ("numrange", "nummultirange", "int", "int")
    return Kind("ranges with multiranges", (types, types), draw, conditions)


def a_network(rng):
    if rng.random() < 0.2:
        return f"2001:db8::{rng.randrange(64):x}/{rng.choice([0, 64, 122, 126, 127, 128])}"
    return f"10.0.{rng.randrange(2)}.{rng.randrange(64)}/{rng.choice([0, 23, 24, 28, 30, 31, 32])}"


def a_coordinate(rng, near=None):
    """Some are within the operators' tolerance of a whole number, and some just outside it."""
    if rng.random() < 0.01:
        return rng.choice(["NaN", "Infinity", "-Infinity", "-0"])
    whole = rng.randrange(25) if near is None else near + rng.randrange(4)
    return repr(whole + rng.choice([0, 0, 0, 5e-7, -5e-7, 1e-6, 1.5e-6, 0.5]))


def points_near(rng, count):
    x, y = rng.randrange(25), rng.randrange(25)
    return ",".join(f"({a_coordinate(rng, x)},{a_coordinate(rng, y)})" for _ in range(count))


def shapes(rng):
    circle = f"<{points_near(rng, 1)},{rng.choice([0, 1, 2.5, 'NaN'] + [1, 3] * 9)}>"
    return [points_near(rng, 1), points_near(rng, 2), circle, f"[{points_near(rng, 2)}]"]


def polygons(rng):
    return [points_near(rng, 1), f"({points_near(rng, rng.randrange(1, 6))})", None, None]


def a_geometry(rng):
    x, y = (rng.randrange(25) + rng.choice([0, 0, 1e-9, 0.1]) for _ in "xy")
    u, v = x + rng.randrange(1, 5), y + rng.randrange(1, 5)
    return rng.choice([f"POINT({x} {y})"] * 6 + [f"LINESTRING({x} {y},{u} {v})"] * 2
                      + [f"POLYGON(({x} {y},{u} {y},{u} {v},{x} {y}))"] * 6 + ["POINT EMPTY"])


def calendar_day(number):
    return str(date(2024, 2, 20) + timedelta(days=number))


def half_hour(number):
    """Around the night on which the clocks of New York skip an hour."""
    return f"2024-03-{9 + (number + 30) // 48:02} {(number + 30) % 48 // 2:02}:{number % 2 * 30:02}"


def minute(number):
    return f"10:{min(number, 59):02}"


def word(number):
    return f"{number:03}" + "z" * (number % 3 * 9)


ENDLESS = ("infinity", "-infinity")
FLOAT_ODDITIES = ENDLESS + ("NaN", "-0", "0")
HOURS = {"distance": ("interval", ["0", "1 hour", "1 day", "-30 min", "1 mon"]),
         "constants": {"near": "interval '-1 hour'", "far": "interval '90 min'"}}
NUMBERS = DIFFERENCES + DISTANCES

KINDS = [
    ordered("integers", "integer", str, more=NUMBERS),
    ordered("extreme integers", "bigint", str, (str(2**63 - 1), str(-2**63))),
    ordered("integers of two sizes", ("smallint", "bigint"), str, ("32000", "-32000"), NUMBERS),
    ordered("a domain", ("small", "integer"), str, more=NUMBERS),
    ordered("floats", "float8", lambda n: str(n / 2), FLOAT_ODDITIES, NUMBERS),
    ordered("floats of two sizes", ("real", "float8"), lambda n: str(n / 10), FLOAT_ODDITIES,
            NUMBERS, constants={"near": "-0.1", "far": "0.3"}),
    ordered("numerics", "numeric", lambda n: f"{n / 2}{'0' * (n % 3)}",
            FLOAT_ODDITIES + ("1e300", "7.000000000000000000000000001"), NUMBERS),
    ordered("integers with numerics", ("integer", "numeric"), str, more=NUMBERS),
    ordered("dates", "date", calendar_day, ENDLESS, PERIODS),
    ordered("finite dates", "date", calendar_day, more=NUMBERS),
    ordered("dates with times", ("date", "timestamptz"), calendar_day, ENDLESS, PERIODS),
    ordered("timestamps", "timestamptz", half_hour, more=DIFFERENCES + PERIODS, **HOURS),
    ordered("timestamps with and without a zone", ("timestamp", "timestamptz"), half_hour,
            ENDLESS, PERIODS),
    ordered("times", "time", minute, ("24:00", "00:00"), DIFFERENCES + PERIODS, **HOURS),
    ordered("times with a zone", "timetz", lambda n: f"{minute(n)}+0{n % 2}", more=PERIODS),
    ordered("intervals", "interval", lambda n: f"{n} days" if n % 2 else f"{n * 24} hours",
            ("1 mon",)),
    ordered("text", ("text", "varchar(40)"), word, ("", "x" * 40)),
    ordered("long text", "text", word, ("y" * 5000, "y" * 5001)),
    ordered("padded text", "char(25)", word),
    ordered("uuids", "uuid", lambda n: f"{n % 7:016x}{n:016x}"),
    ordered("an enum", "mood", lambda n: ("low", "middling", "high")[min(n // 20, 2)]),
    ordered("arrays", "integer[]", lambda n: f"{{{n // 8},{n % 8}}}", ("{}", "{NULL}")),
    ordered("addresses in order", "inet", lambda n: f"10.0.0.{n}/{32 - n % 2}", ("::1",)),
    ranges("integer ranges", "int4range", "integer", str),
    ranges("numeric ranges", "numrange", "numeric", lambda n: str(n / 2)),
    ranges("float ranges", "floatrange", "float8", lambda n: str(n) if n < 80 else "NaN"),
    ranges("text ranges", "textrange", "text", lambda n: f"{n:03}"),
    ranges("multiranges", "int4multirange", "integer", str),
    ranges("text multiranges", "textmultirange", "text", lambda n: f"{n:03}"),
    ranges_and_multiranges(),
    Kind("networks", (("inet",) * 4,) * 2, lambda rng: [a_network(rng) for _ in range(4)],
         NETWORKS + ["{x}.p >>= {y}.p AND {x}.q >> {y}.q"]),
    Kind("the plane", (("point", "box", "circle", "lseg"),) * 2, shapes, PLANE,
         ("float8", [0, 1, 2.5, -1, 1, 1, 2, 2, "NaN"])),
    Kind("polygons", (("point", "polygon", "int", "int"),) * 2, polygons, POLYGONS),
    Kind("PostGIS", (("geometry",) * 4,) * 2,
         lambda rng: [a_geometry(rng), a_geometry(rng), None, None], GEOMETRIES,
         ("float8", [0, 1, 2.5]), extension="postgis"),
]
