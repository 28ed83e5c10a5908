CREATE EXTENSION geomq;
CREATE EXTENSION pg_surgery;

CREATE FUNCTION set_next_oid(oid) RETURNS void AS :'instruments' LANGUAGE c STRICT;
CREATE FUNCTION exhaust_shared_memory() RETURNS void AS :'instruments' LANGUAGE c;

-- Item n is [10n, 10n + 10) and has the id first_id + n, so an answer tells which value gave it.
CREATE FUNCTION tiles(first_id int, size int DEFAULT 20000) RETURNS bytea LANGUAGE sql AS $$
    SELECT geomq_build_weighted(first_id + n, int4range(10 * n, 10 * n + 10), n)
    FROM generate_series(0, size - 1) n
$$;

-- The same answers from a value that is stored compressed, even with pglz.  Its checksum is wrong.
CREATE FUNCTION compressible_tiles(first_id int) RETURNS bytea LANGUAGE sql AS $$
    SELECT overlay(geomq_build(id, r) PLACING decode(repeat('00', 1274), 'hex') FROM 7)
    FROM (SELECT first_id + n, int4range(10 * n, 10 * n + 10) FROM generate_series(0, 19999) n
          UNION ALL SELECT 0, '[-9,-8)' FROM generate_series(1, 60000)) s (id, r)
$$;

SELECT enumvals[cardinality(enumvals)] AS lz4
FROM pg_settings WHERE name = 'default_toast_compression' \gset
CREATE TABLE compressed (ix bytea COMPRESSION :lz4);
INSERT INTO compressed VALUES (compressible_tiles(100));

CREATE TABLE kept AS SELECT tiles(200) AS ix;
CREATE TABLE other AS SELECT tiles(300) AS ix;
CREATE TABLE large (ix bytea);
ALTER TABLE large ALTER ix SET STORAGE EXTERNAL;
INSERT INTO large VALUES (tiles(400, 400000));

CREATE TABLE bookings AS
SELECT 500 + n AS id, int4range(10 * n, 10 * n + 10) AS r FROM generate_series(0, 19999) n;
ALTER TABLE bookings ADD PRIMARY KEY (id);
DO $$ BEGIN PERFORM geomq_create_index('bookings_ix', 'bookings', 'r'); END $$;
CREATE VIEW named AS SELECT text 'bookings_ix' AS ix;

CREATE FUNCTION toast_of(holder regclass) RETURNS regclass LANGUAGE sql
    RETURN (SELECT reltoastrelid FROM pg_class WHERE oid = holder);

CREATE FUNCTION private_bytes() RETURNS bigint LANGUAGE sql AS $$
    SELECT coalesce(sum(total_bytes), 0) FROM pg_backend_memory_contexts
    WHERE name = 'geomq cached value'
$$;

-- The chunks of a table's stored values that this transaction has read.
CREATE FUNCTION chunks_read(holder regclass) RETURNS bigint LANGUAGE sql AS $$
    SELECT sum(pg_stat_get_xact_tuples_fetched(indexrelid)) FROM pg_index
    WHERE indrelid = toast_of(holder)
$$;
ANALYZE;
