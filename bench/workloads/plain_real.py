"""The flights, the genome and the BGP table, in the SQL that people write for them."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Row

from . import flights, genome, networks
from . import plain_sql as plain

CREDIT = "; ".join((flights.CREDIT, genome.CREDIT, networks.CREDIT))

PAIRS = "SELECT n, id FROM {probes} JOIN {items} ON "
IN_THE_AIR = plain.on_trees(flights.FLIGHTS, PAIRS + "dep <= x AND x < arr", plain.JOIN)
EACH_MINUTE = plain.on_trees(
    flights.FLIGHTS,
    "SELECT n, count(id) FROM {probes} LEFT JOIN {items} ON dep <= x AND x < arr GROUP BY n",
    plain.GROUPED,
)

EXONS = w.table(
    "exon_ends",
    f"""SELECT n, exon_chrom, lower(exon) AS exon_lo, upper(exon) AS exon_hi, exon
        FROM {genome.EXONS.name}""",
    genome.EXONS,
)
REPEATS = w.table(
    "repeat_ends",
    f"SELECT id, chrom, lower(span) AS lo, upper(span) AS hi FROM {genome.REPEATS.name}",
    genome.REPEATS,
)
OVERLAPS = plain.on_trees(
    REPEATS, PAIRS + "chrom = exon_chrom AND lo < exon_hi AND exon_lo < hi", plain.JOIN
)

PREFIXES = plain.on_trees(networks.PREFIXES, PAIRS + networks.HOLDS, plain.JOIN)
LONGEST_PREFIX = plain.on_trees(
    networks.PREFIXES,
    f"""SELECT n, (SELECT id FROM {{items}} WHERE {networks.HOLDS}
                   ORDER BY masklen(prefix) DESC, id LIMIT 1) FROM {{probes}}""",
    plain.LOOKUP,
)


def run(bench: Bench) -> Iterator[Row]:
    plain.load(bench)
    by_prefix = [w.ask(rival, LONGEST_PREFIX.sql) for rival in networks.RIVALS]
    for title, probes, side, rivals in (
        ("Flights in the air at a departure", flights.DEPARTURES, IN_THE_AIR,
         w.joins(flights.RIVALS, "span @> x")),
        ("Flights in the air at each minute", flights.MINUTES, EACH_MINUTE,
         [*w.counts(flights.RIVALS, "span @> x"), flights.sweep(flights.SWEPT_MINUTES)]),
        ("Repeats that overlap each exon", EXONS, OVERLAPS,
         w.joins(genome.RIVALS, "span && exon", whole=True)),
        ("Prefixes of each address", networks.ADDRESSES, PREFIXES,
         w.joins(networks.RIVALS, networks.HOLDS)),
        ("Longest prefix of each address", networks.ADDRESSES, LONGEST_PREFIX, by_prefix),
    ):
        unaided = replace(side, settings=(), plan="", label="no index")
        yield plain.statement(bench, title, probes, side, [*rivals, unaided])
