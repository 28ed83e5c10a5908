"""Every group, in the order in which they run."""

from harness.bench import Group

from . import (
    flights,
    genome,
    growth,
    intervals,
    maps,
    named,
    networks,
    peers,
    plane,
    rows,
    segments,
    storage,
    weak_spots,
)

GROUPS = (
    Group("intervals", intervals.range_joins),
    Group("counts", intervals.aggregates),
    Group("storage", storage.run),
    Group("points", plane.points),
    Group("boxes", plane.boxes),
    Group("diagonals", segments.diagonals),
    Group("boards", segments.boards),
    Group("rows", rows.run),
    Group("flights", flights.run, flights.CREDIT),
    Group("genome", genome.run, genome.CREDIT),
    Group("networks", networks.run, networks.CREDIT),
    Group("cities", maps.cities, maps.CITIES_CREDIT),
    Group("world", maps.world, maps.WORLD_CREDIT),
    Group("routes", maps.routes, maps.ROUTES_CREDIT),
    Group("named", named.run),
    Group("weak", weak_spots.run),
    Group("growth", growth.values, heavy=True),
    Group("huge", growth.named, heavy=True),
    Group("duckdb", peers.duckdb, heavy=True),
    Group("flatbush", peers.flatbush, heavy=True),
    Group("bedtools", peers.bedtools, genome.CREDIT, heavy=True),
)
