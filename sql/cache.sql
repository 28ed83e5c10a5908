-- The cache reads little, keeps to its limit, and never serves old or foreign bytes.
\i sql/lib/setup.sql
\i sql/lib/versions.sql

CREATE TABLE kept AS SELECT build(1) AS ix;
SELECT pg_column_compression(ix), octet_length(ix) > 256 * 1024 AS larger_than_least_cache FROM kept;

-- A first query reads a few blocks, and later ones only the chunk that identifies the value.
BEGIN;
SELECT chunks_read('kept') AS before \gset
SELECT geomq_any(ix, -1) OR geomq_any(ix, (SELECT min(x) FROM probes)) AS found FROM kept;
SELECT chunks_read('kept') - :before BETWEEN 2 AND 80 AS few_chunks;
SELECT version_of(ix) FROM kept;
SELECT version_of(ix) FROM kept;
SELECT chunks_read('kept') AS before \gset
SELECT version_of(ix) FROM kept;
SELECT chunks_read('kept') - :before AS chunks;
COMMIT;

-- Every way in which a stored value is replaced.
UPDATE kept SET ix = build(2);
SELECT version_of(ix) FROM kept;
BEGIN;
UPDATE kept SET ix = build(3);
SELECT version_of(ix) FROM kept;
SAVEPOINT s;
UPDATE kept SET ix = build(4);
SELECT version_of(ix) FROM kept;
ROLLBACK TO s;
SELECT version_of(ix) FROM kept;
ROLLBACK;
SELECT version_of(ix) FROM kept;
TRUNCATE kept;
INSERT INTO kept VALUES (build(5));
SELECT version_of(ix) FROM kept;
VACUUM FULL kept;
SELECT version_of(ix) FROM kept;
ALTER TABLE kept ALTER ix TYPE bytea USING build(6);
SELECT version_of(ix) FROM kept;
DROP TABLE kept;
CREATE TABLE kept AS SELECT build(7) AS ix;
SELECT version_of(ix) FROM kept;

-- The same within one statement, from one call that keeps its state.
CREATE FUNCTION replace_repeatedly() RETURNS SETOF boolean LANGUAGE plpgsql AS $$
DECLARE
    stored bytea;
    x bigint := (SELECT x FROM matches WHERE n = 0 LIMIT 1);
BEGIN
    FOR version IN 8..13 LOOP
        BEGIN
            IF version % 2 = 0 THEN
                TRUNCATE kept;
            ELSE
                DELETE FROM kept;
            END IF;
            INSERT INTO kept VALUES (build(version));
            SELECT ix INTO stored FROM kept;
            RETURN NEXT geomq_first(stored, x) = version;
            PERFORM 1 / (version % 3);
        EXCEPTION WHEN division_by_zero THEN
        END;
    END LOOP;
END $$;
SELECT array_agg(right_answer) FROM replace_repeatedly() right_answer;

-- One index's columns in another's frame, checksums and all, are never taken for that other.
CREATE TABLE twins AS SELECT build(1) AS honest, build(2) AS forged;
UPDATE twins SET forged = overlay(honest PLACING substr(forged, 1, length(forged) - 16) FROM 1);
SELECT version_of(forged), version_of(honest), version_of(forged) FROM twins;
SELECT version_of(ix) FROM twins, LATERAL (VALUES (forged || ''), (honest || '')) v (ix);

-- Many indexes take turns in one call, whatever the room.
CREATE TABLE many AS SELECT version, build(version, 8000) AS ix FROM generate_series(0, 19) version;
CREATE TABLE many_compressed (version int, ix bytea COMPRESSION :lz4);
INSERT INTO many_compressed SELECT version, unshielded(build(version, 8000, 8000)) FROM many;
SELECT count(pg_column_compression(ix)) AS compressed FROM many_compressed;
CREATE VIEW turns AS
SELECT count(*) AS calls, count(*) FILTER (WHERE geomq_first(ix, x) IS DISTINCT FROM (
    SELECT min((n + version) % 8000) FROM matches m WHERE m.x = p.x AND n < 8000)) AS wrong
FROM probes p, LATERAL (SELECT *, p.x AS turn FROM many
                        UNION ALL SELECT *, p.x FROM many_compressed OFFSET 0) i;
TABLE turns;

-- The limit is on what a backend keeps to itself.
SET geomq.enable_shared_cache = off;
TABLE turns;
SELECT cache_bytes() > 1024 * 1024 AS all_kept;
SET geomq.cache_size = '1MB';
SELECT cache_bytes() <= 1024 * 1024 AS shrunk_at_once;
TABLE turns;
SELECT cache_bytes() <= 1024 * 1024 AS within_limit;

-- An index larger than the cache, also while it is in use.
SET geomq.cache_size = '256kB';
SELECT version_of(ix), geomq_verify(ix) FROM kept;
SELECT sum(geomq_count(ix, x)) = (SELECT count(*) FROM matches) AS right_answer,
       max((SELECT cache_bytes() WHERE x IS NOT NULL)) <= 256 * 1024 AS within_limit
FROM kept, probes;

-- A compressed one has to be whole while it is in use, but no longer.
CREATE TABLE compressed (ix bytea COMPRESSION :lz4);
INSERT INTO compressed VALUES (unshielded(build(14, 40000, 40000)));
SELECT pg_column_compression(ix) IS NOT NULL AS compressed, version_of(ix) FROM compressed;
SELECT cache_bytes() <= 256 * 1024 AS within_limit;

-- Cursors go on after the bytes under them were evicted and their value was replaced.
RESET geomq.cache_size;
CREATE FUNCTION across_eviction(query text) RETURNS TABLE (wrong bigint) LANGUAGE plpgsql AS $$
DECLARE
    pairs refcursor;
    pair record;
    seen bigint[] := '{}';
BEGIN
    UPDATE kept SET ix = build(0);
    PERFORM geomq_verify(ix) FROM kept;
    OPEN pairs FOR EXECUTE query;
    UPDATE kept SET ix = build(15);
    LOOP
        FETCH pairs INTO pair;
        EXIT WHEN NOT FOUND;
        seen := seen || (pair.x * 40000 + pair.id);
        IF cardinality(seen) % 100 = 3 THEN
            SET LOCAL geomq.cache_size = '256kB';
            PERFORM version_of(ix) FROM kept;
            SET LOCAL geomq.cache_size = '16MB';
        END IF;
    END LOOP;
    RETURN QUERY SELECT count(*) FILTER (WHERE key IS NULL OR n IS NULL)
                 FROM unnest(seen) key FULL JOIN matches ON key = x * 40000 + n;
END $$;
SELECT * FROM across_eviction('SELECT x, id FROM probes, kept, geomq_stab(ix, x) id');
SELECT * FROM across_eviction('SELECT x, geomq_stab(ix, x) AS id FROM probes, kept');

-- A value that cannot be opened leaves nothing behind.
CREATE TABLE damaged AS SELECT substr(ix, 1, length(ix) - 1) AS ix FROM kept;
SELECT cache_bytes() AS before \gset
\set VERBOSITY sqlstate
SELECT geomq_count(ix, 1) FROM damaged;
SELECT geomq_count(ix, 1) FROM damaged;
SELECT cache_bytes() <= :before AS nothing_kept, version_of(ix) FROM kept;

SET geomq.cache_size = '255kB';
\i sql/lib/teardown.sql
