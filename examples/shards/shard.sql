-- Run on each shard.

CREATE EXTENSION geomq;

CREATE TABLE calls (region text, id bigint PRIMARY KEY, during tstzrange, cost numeric);
CREATE INDEX calls_during ON calls USING geomq (during);
