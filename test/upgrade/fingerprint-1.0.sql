-- The fingerprints that release 1.0 stores for the indexes of database.sql, worked out in SQL.
-- The library must go on accepting them.  For a little-endian server.
CREATE FUNCTION pg_temp.hash(bytea, bigint) RETURNS bigint LANGUAGE internal IMMUTABLE STRICT
AS 'hashvarlenaextended';

CREATE FUNCTION pg_temp.word(n bigint) RETURNS bytea LANGUAGE sql AS $$
    SELECT string_agg(substr(int8send(n), i, 1), '' ORDER BY i DESC) FROM generate_series(5, 8) i
$$;

CREATE FUNCTION pg_temp.fingerprint(store regclass) RETURNS bigint[] LANGUAGE sql AS $$
    SELECT array_agg(DISTINCT pg_temp.hash(state, object::bigint) | 1) FROM (
        SELECT oid, convert_to(tgqual, 'UTF8') FROM pg_trigger
        WHERE tgname = 'geomq_' || store AND tgparentid = 0
        UNION ALL
        SELECT oid, pg_temp.word(xmin::text::bigint) FROM pg_trigger
        WHERE tgisinternal AND tgargs = convert_to(store::oid::text, 'UTF8') || '\x00'::bytea
        UNION ALL
        SELECT * FROM (
            SELECT oid, convert_to(body, 'UTF8')
            FROM pg_proc, unnest(ARRAY[prosrc, coalesce(prosqlbody::text, '')]) body
            WHERE proname = 'doubled'
            UNION ALL
            SELECT 'stay'::regtype, pg_temp.word(attnum - 1) || pg_temp.word(atttypid::bigint)
            FROM pg_attribute WHERE attrelid = 'stay'::regclass
            UNION ALL
            SELECT oid, convert_to(xmin || ' ' || enumlabel, 'UTF8') FROM pg_enum
        ) of_stays WHERE store = 'stays'::regclass
    ) s (object, state)
$$;
