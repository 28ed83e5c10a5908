-- Run on the server that applications connect to, which needs no geomq:
--   psql -v east_host=... -v west_host=... -f coordinator.sql

CREATE EXTENSION postgres_fdw;

CREATE SERVER east FOREIGN DATA WRAPPER postgres_fdw
	OPTIONS (host :'east_host', dbname :'DBNAME', async_capable 'true');
CREATE SERVER west FOREIGN DATA WRAPPER postgres_fdw
	OPTIONS (host :'west_host', dbname :'DBNAME', async_capable 'true');
CREATE USER MAPPING FOR CURRENT_USER SERVER east OPTIONS (user :'USER');
CREATE USER MAPPING FOR CURRENT_USER SERVER west OPTIONS (user :'USER');

CREATE TABLE calls (region text, id bigint, during tstzrange, cost numeric)
	PARTITION BY LIST (region);
CREATE FOREIGN TABLE calls_east PARTITION OF calls FOR VALUES IN ('east')
	SERVER east OPTIONS (table_name 'calls');
CREATE FOREIGN TABLE calls_west PARTITION OF calls FOR VALUES IN ('west')
	SERVER west OPTIONS (table_name 'calls');

-- An aggregate that is grouped by region then runs on the shards.
ALTER DATABASE :"DBNAME" SET enable_partitionwise_aggregate = on;
