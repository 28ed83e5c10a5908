-- Forges the values of the fixture, and calls every function on them.
\set ECHO none
\i test/fixtures/load.sql

CREATE FUNCTION crc_entry(crc bigint, bits int) RETURNS bigint LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE bits WHEN 0 THEN crc
                     ELSE crc_entry((crc >> 1) # (crc % 2 * x'82F63B78'::bigint), bits - 1) END
$$;

CREATE TABLE crc_table AS
SELECT ARRAY(SELECT crc_entry(byte, 8) FROM generate_series(0, 255) byte) AS entries;

CREATE FUNCTION crc32c(bytes bytea) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    entries CONSTANT bigint[] := t.entries FROM crc_table t;
    crc bigint := 4294967295;
BEGIN
    FOR at IN 0..length(bytes) - 1 LOOP
        crc := (crc >> 8) # entries[1 + ((crc & 255) # get_byte(bytes, at))];
    END LOOP;
    RETURN crc # 4294967295;
END $$;

CREATE FUNCTION little_endian(word bigint) RETURNS bytea LANGUAGE sql AS $$
    SELECT string_agg(set_byte('\x00', 0, (word >> shift & 255)::int), '' ORDER BY shift)
    FROM generate_series(0, 24, 8) shift
$$;

-- The directories of the fixture are shorter than 65,536 bytes.
CREATE FUNCTION body_size(ix bytea) RETURNS int LANGUAGE sql AS
    'SELECT length(ix) - 16 - get_byte(ix, length(ix) - 16) - 256 * get_byte(ix, length(ix) - 15)';

CREATE FUNCTION resealed(ix bytea) RETURNS bytea LANGUAGE plpgsql AS $$
DECLARE
    body CONSTANT bytea := substr(ix, 1, body_size(ix));
    rest CONSTANT bytea := substr(ix, length(body) + 1, length(ix) - length(body) - 8) ||
                           little_endian(crc32c(body));
BEGIN
    RETURN body || rest || little_endian(crc32c(rest));
END $$;

-- The type comes first in the directory and the keys first in the body.  Those become Datums.
CREATE FUNCTION forged(ix bytea) RETURNS bytea LANGUAGE plpgsql AS $$
DECLARE
    body CONSTANT int := body_size(ix);
    at int;
BEGIN
    FOR change IN 0..draw(3) LOOP
        at := one_of(ARRAY[draw(body), draw(body), draw(body / 4), draw(body / 4), body + draw(12),
                           body + draw(60), body + draw(length(ix) - 16 - body)]);
        ix := set_byte(ix, least(at, length(ix) - 17),
                       one_of(ARRAY[0, 255, draw(16), draw(256),
                                    get_byte(ix, least(at, length(ix) - 17)) # (1 << draw(8))]));
    END LOOP;
    RETURN resealed(ix);
END $$;

-- In the arguments, %1$s is a query, %2$s a relation, %3$s a span with its label, and %4$s
-- the query again, but a point in the place of a box.
CREATE TABLE calls (name, arguments) AS
SELECT 'geomq_' || unnest(names), arguments FROM (VALUES
    ('{info,items,verify,svg,merge}'::text[], ''),
    ('{stab}', ', %1$s'),
    ('{window,window_uuid,count,any,sum,min,max,first,first_uuid,explain,svg}', ', %1$s, %2$L'),
    ('{top,top_uuid}', ', %1$s, 5, false, %2$L'),
    ('{nearest,nearest_uuid}', ', %4$s, 5'),
    ('{profile,peak,peak_sum,cover}', ', %3$s')
) forms (names, arguments);

CREATE UNLOGGED TABLE outcomes (name text, state text, message text, ix bytea);

-- Printing an answer runs each column's output function, and converting it checks its encoding.
CREATE PROCEDURE try_call(name text, arguments text, ix bytea) LANGUAGE plpgsql AS $$
DECLARE
    printed text;
BEGIN
    EXECUTE format('SELECT string_agg(answer::text, '''') FROM (SELECT %s($1%s)) called (answer)',
                   name, arguments) INTO printed USING ix;
    PERFORM convert_from(convert_to(printed, 'UTF8'), 'UTF8');
    INSERT INTO outcomes VALUES (name, '00000');
EXCEPTION WHEN OTHERS THEN
    INSERT INTO outcomes VALUES (name, SQLSTATE, arguments || ': ' || SQLERRM,
                                 CASE WHEN SQLSTATE NOT IN ('XX001', '42804') THEN ix END);
END $$;

-- Half the queries are typed, and half are text.
CREATE FUNCTION literal(value text, type text) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws('::', quote_literal(value), one_of(ARRAY[type, NULL]))
$$;

CREATE PROCEDURE try_forgeries(rounds int) LANGUAGE plpgsql AS $$
DECLARE
    x indexes;
    c calls;
    ix bytea;
    asked answers;
    span text;
BEGIN
    FOR x IN SELECT i.* FROM indexes i, generate_series(1, rounds) WHERE length(i.ix) < 8000 LOOP
        ix := forged(x.ix);
        asked := one_of(array_agg(a)) FROM answers a WHERE kind = x.kind;
        span := concat_ws(', ', literal('(,)', span_type), quote_literal(label))
                FROM timelines WHERE kind = x.kind LIMIT 1;
        FOR c IN SELECT * FROM calls LOOP
            CALL try_call(c.name, format(c.arguments, literal(asked.query, asked.query_type),
                                         asked.relation, coalesce(span, $q$'(,)'$q$),
                                         CASE asked.query_type WHEN 'box' THEN $q$'(9,9)'$q$
                                              ELSE quote_literal(asked.query) END), ix);
        END LOOP;
    END LOOP;
END $$;
\set ECHO all
