"""Timelines: the flights that left New York in 2013 and have both their times."""

from collections.abc import Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Row

CREDIT = "nycflights13 (Hadley Wickham; US Bureau of Transportation Statistics), CC0"

FILE = w.csv(
    "flights_nyc_2013",
    """dep timestamptz, arr timestamptz, carrier text, flight int, origin text, dest text,
       distance int, air_time int, dep_delay int""",
)
FLIGHTS = w.table(
    "flights",
    f"""SELECT row_number() OVER () AS id, dep, arr, tstzrange(dep, arr) AS span
        FROM {FILE.name} WHERE dep < arr""",
    FILE,
)
INDEX = w.stored("flights_ix", FLIGHTS, "geomq_build(id, span)")
RIVALS = w.gist_and_spgist(FLIGHTS, "span")

DEPARTURES = w.sampled("departures", 20_000, "dep AS x", FLIGHTS)
# Shuffled, so that a prefix is a fair sample of the year.
MINUTES = w.table(
    "minutes",
    """SELECT row_number() OVER (ORDER BY uniform(minute, 1)) AS n,
           timestamptz '2013-01-01' + minute * interval '1 minute' AS x
       FROM generate_series(0, 365 * 24 * 60 - 1) AS minute""",
)
DAYS = w.table(
    "days",
    """SELECT n, x, tstzrange(x, x + interval '1 day') AS day
       FROM generate_series(1::bigint, 365) AS n,
           LATERAL (SELECT timestamptz '2012-12-31' + n * interval '1 day' AS x) AS start""",
)
YEAR = w.table("year", "SELECT 1::bigint AS n, tstzrange('2013-01-01', '2014-01-01') AS year")

# One sort of all departures, arrivals and probes answers every probe.
SWEEP = """
    SELECT n, at, sum(change) OVER (ORDER BY at) AS flying
    FROM (SELECT NULL::bigint AS n, dep AS at, 1 AS change FROM {items}
          UNION ALL SELECT NULL, arr, -1 FROM {items}
          UNION ALL SELECT n, x, 0 FROM {probes}) AS events"""
SWEPT_MINUTES = f"SELECT n, flying FROM ({SWEEP}) AS sweep WHERE n IS NOT NULL"
SWEPT_PEAKS = f"""
    SELECT n, peak
    FROM (SELECT max(n) AS n, max(flying) AS peak FROM ({SWEEP}) AS sweep GROUP BY at::date) AS days
    WHERE n IS NOT NULL"""
SWEPT_PROFILE = """
    SELECT at, flying
    FROM (SELECT at, sum(sum(change)) OVER (ORDER BY at)::bigint AS flying
          FROM (SELECT dep AS at, 1 AS change FROM {items}
                UNION ALL SELECT arr, -1 FROM {items}) AS events
          GROUP BY at HAVING sum(change) <> 0) AS steps
    WHERE at < (SELECT upper(year) FROM {probes})"""
# The first piece is the empty stretch before any flight, which has no event.
PROFILE = """
    SELECT lower(piece.span), piece.count FROM {probes}, {items}, geomq_profile(ix, year) AS piece
    WHERE lower(piece.span) > lower(year)"""


def sweep(sql: str) -> w.Side:
    return w.ask(FLIGHTS, sql, whole=True).named("sort and sweep")


def run(bench: Bench) -> Iterator[Row]:
    yield bench.builds("Flights: build and store", INDEX, RIVALS)
    yield bench.queries(
        "Flights: those in the air at a departure",
        DEPARTURES,
        w.in_select(INDEX, "geomq_stab(ix, x)"),
        w.joins(RIVALS, "span @> x"),
    )
    yield bench.queries(
        "Flights: how many at each minute of 2013",
        MINUTES,
        w.per_probe(INDEX, "geomq_count(ix, x)"),
        [*w.counts(RIVALS, "span @> x"), sweep(SWEPT_MINUTES)],
    )
    yield bench.queries(
        "Flights: each day's peak",
        DAYS,
        w.per_probe(INDEX, "geomq_peak(ix, day)"),
        [sweep(SWEPT_PEAKS)],
    )
    yield bench.queries(
        "Flights: the covered part of each day",
        DAYS,
        w.per_probe(INDEX, "geomq_cover(ix, day)"),
        w.subqueries(RIVALS, "range_agg(span) * multirange(day)", "span && day"),
    )
    yield bench.queries(
        "Flights: the profile of the year", YEAR, w.ask(INDEX, PROFILE), [sweep(SWEPT_PROFILE)]
    )
