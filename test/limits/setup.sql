CREATE EXTENSION geomq;
CREATE EXTENSION pg_surgery;
CREATE EXTENSION postgres_fdw;

CREATE FUNCTION set_next_oid(oid) RETURNS void AS :'instruments' LANGUAGE c STRICT;
CREATE FUNCTION cap_private_memory(megabytes int) RETURNS void AS :'instruments' LANGUAGE c STRICT;
CREATE FUNCTION zeros(megabytes int) RETURNS bytea AS :'instruments' LANGUAGE c STRICT;
CREATE FUNCTION longest_deaf_spell() RETURNS float8 AS :'instruments' LANGUAGE c;

CREATE FUNCTION memory_in_use() RETURNS bigint LANGUAGE sql
    AS 'SELECT sum(used_bytes)::bigint FROM pg_backend_memory_contexts';

-- A number from 0 to bound - 1 that depends only on the arguments.
CREATE FUNCTION scatter(n bigint, seed int, bound int) RETURNS int LANGUAGE sql IMMUTABLE
    AS 'SELECT ((hashint8extended(n, seed) & 9223372036854775807) % bound)::int';

-- Item n is [10n, 10n + 10), so plain arithmetic says what a query must find.
CREATE FUNCTION tiles(size int, first_id int DEFAULT 0) RETURNS bytea LANGUAGE sql AS $$
    SELECT geomq_build_weighted(first_id + n, int4range(10 * n, 10 * n + 10), n)
    FROM generate_series(0, size - 1) n
$$;

CREATE TABLE kept AS SELECT tiles(100000) AS ix;
