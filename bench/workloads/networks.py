"""A BGP table, asked about addresses inside its prefixes."""

from collections.abc import Iterator

from harness import workload as w
from harness.bench import Bench
from harness.results import Goal, Row

CREDIT = "a BGP table of 2015 from pyasn (Hadi Asghari), MIT; probably from Route Views, CC BY 4.0"

FILE = w.csv("ip_bgp_prefixes", "prefix cidr, asn bigint")
PREFIXES = w.table("prefixes", f"SELECT row_number() OVER () AS id, prefix FROM {FILE.name}", FILE)
INDEX = w.stored("prefixes_ix", PREFIXES, "geomq_build_weighted(id, prefix, -masklen(prefix))")
RIVALS = (
    w.indexed("GiST", PREFIXES, "gist (prefix inet_ops) INCLUDE (id)"),
    w.indexed("SP-GiST", PREFIXES, "spgist (prefix) INCLUDE (id)"),
)

# ip4r is fastest on its IPv4 type, so it gets the IPv4 prefixes alone.
IPV4 = w.table(
    "ipv4_prefixes",
    "SELECT id, prefix FROM prefixes WHERE family(prefix) = 4",
    PREFIXES,
)
IP4R = w.indexed(
    "ip4r", IPV4, "gist (block) INCLUDE (id)", "id, prefix::ip4r AS block", (w.extension("ip4r"),)
)

_HOST_BITS = "least(CASE family(prefix) WHEN 4 THEN 32 ELSE 128 END - masklen(prefix), 32)"
ADDRESSES = w.sampled(
    "addresses", 200_000, f"host(prefix + below(2 ^ {_HOST_BITS}, n, 1))::inet AS address", PREFIXES
)
IPV4_ADDRESSES = w.table(
    "ipv4_addresses",
    "SELECT row_number() OVER () AS n, address FROM addresses WHERE family(address) = 4",
    ADDRESSES,
)
HOLDS = "prefix >>= address"


def run(bench: Bench) -> Iterator[Row]:
    yield bench.builds("BGP: build and store, with weights", INDEX, [*RIVALS, IP4R])
    yield bench.queries(
        "BGP: longest prefix of an IPv4 address",
        IPV4_ADDRESSES,
        w.per_probe(INDEX, "geomq_first(ix, address)"),
        w.subqueries(RIVALS, "id", f"{HOLDS} ORDER BY masklen(prefix) DESC, id LIMIT 1")
        + w.subqueries([IP4R], "id", "block >>= address::ip4 ORDER BY @ block, id LIMIT 1"),
        Goal(10),
    )
    yield bench.queries(
        "BGP: all prefixes of an IPv4 or IPv6 address",
        ADDRESSES,
        w.in_select(INDEX, "geomq_stab(ix, address)"),
        w.joins(RIVALS, HOLDS),
    )
    yield bench.queries(
        "BGP: count of those prefixes",
        ADDRESSES,
        w.per_probe(INDEX, "geomq_count(ix, address)"),
        w.counts(RIVALS, HOLDS),
    )
