-- Run on each shard.

CREATE EXTENSION geomq;

CREATE TABLE calls (region text, id bigint PRIMARY KEY, during tstzrange, cost numeric);

-- A snapshot: REFRESH MATERIALIZED VIEW call_index takes in later writes.
CREATE MATERIALIZED VIEW call_index AS
	SELECT geomq_build_weighted(id, during, cost) AS ix FROM calls;
