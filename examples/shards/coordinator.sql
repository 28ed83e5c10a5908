-- Run on the server that applications connect to:
--   psql -v east_host=... -v west_host=... -f coordinator.sql

CREATE EXTENSION geomq;
CREATE EXTENSION postgres_fdw;

-- postgres_fdw sends a shard only calls to the extensions that it is told the shard has.
CREATE SERVER east FOREIGN DATA WRAPPER postgres_fdw
	OPTIONS (host :'east_host', dbname :'DBNAME', extensions 'geomq', async_capable 'true');
CREATE SERVER west FOREIGN DATA WRAPPER postgres_fdw
	OPTIONS (host :'west_host', dbname :'DBNAME', extensions 'geomq', async_capable 'true');
CREATE USER MAPPING FOR CURRENT_USER SERVER east OPTIONS (user :'USER');
CREATE USER MAPPING FOR CURRENT_USER SERVER west OPTIONS (user :'USER');

CREATE TABLE calls (region text, id bigint, during tstzrange, cost numeric)
	PARTITION BY LIST (region);
CREATE FOREIGN TABLE calls_east PARTITION OF calls FOR VALUES IN ('east')
	SERVER east OPTIONS (table_name 'calls');
CREATE FOREIGN TABLE calls_west PARTITION OF calls FOR VALUES IN ('west')
	SERVER west OPTIONS (table_name 'calls');

-- Not partitions: PostgreSQL ships an aggregate over those only with a GROUP BY,
-- and stops doing so once ANALYZE has shown that each has a single row.
CREATE FOREIGN TABLE call_index_east (ix bytea) SERVER east OPTIONS (table_name 'call_index');
CREATE FOREIGN TABLE call_index_west (ix bytea) SERVER west OPTIONS (table_name 'call_index');

-- Of a select list, only aggregates are shipped: hence a sum over one row.  As a
-- subquery, the span goes as a parameter even if the caller makes it from now().
CREATE FUNCTION call_totals(span tstzrange) RETURNS TABLE (calls numeric, cost numeric)
	LANGUAGE sql STABLE
BEGIN ATOMIC
	SELECT sum(calls), sum(cost)
	FROM (
		SELECT sum(geomq_count(ix, (SELECT span))), sum(geomq_sum(ix, (SELECT span)))
		FROM call_index_east
		UNION ALL
		SELECT sum(geomq_count(ix, (SELECT span))), sum(geomq_sum(ix, (SELECT span)))
		FROM call_index_west
	) shards (calls, cost);
END;
