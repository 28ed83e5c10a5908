-- Compares a named index with its table, which has the columns id, span and weight.
\set ECHO none

-- The number of rows, or an error if some answer differs.  It is STABLE, so that
-- it asks both under its caller's snapshot.
CREATE FUNCTION agreed(index text, source regclass) RETURNS bigint LANGUAGE plpgsql STABLE AS $$
DECLARE
    wrong record;
    total bigint;
BEGIN
    EXECUTE format($sql$
        SELECT query, answer, wanted
        FROM unnest('{"(,)","[0,40)","[500,501)","[300,700)","[990,)"}'::int4range[]) query,
        LATERAL (SELECT concat_ws(' ', geomq_count($1, query), geomq_any($1, query),
                                  geomq_sum($1, query), geomq_min($1, query),
                                  geomq_first($1, query),
                                  ARRAY(SELECT geomq_window($1, query) ORDER BY 1)) AS answer) a,
        LATERAL (SELECT concat_ws(' ', count(*), count(*) > 0, sum(weight), min(weight),
                                  (array_agg(id ORDER BY weight, id))[1],
                                  coalesce(array_agg(id ORDER BY id), '{}')) AS wanted
                 FROM %s WHERE span && query) w
        WHERE answer <> wanted$sql$, source) INTO wrong USING index;
    IF wrong.query IS NOT NULL THEN
        RAISE 'at % the index gave % and not %', wrong.query, left(wrong.answer, 200),
            left(wrong.wanted, 200);
    END IF;
    EXECUTE format('SELECT count(*) FROM %s', source) INTO total;
    RETURN total;
END $$;

CREATE FUNCTION span_of(n bigint) RETURNS int4range LANGUAGE sql IMMUTABLE AS $$
    SELECT int4range((n * 7919 % 1000)::int, (n * 7919 % 1000 + n % 23)::int, '[]')
$$;

CREATE FUNCTION made_rows(first int, last int) RETURNS TABLE (id int, span int4range, weight int)
LANGUAGE sql AS $$
    SELECT n, span_of(n), nullif(n % 17, 0) FROM generate_series(first, last) n
$$;

-- Sets a table's triggers one by one, which an index does not follow.
CREATE PROCEDURE set_triggers(target regclass, action text) LANGUAGE plpgsql AS $$
DECLARE
    trigger name;
BEGIN
    FOR trigger IN SELECT tgname FROM pg_trigger WHERE tgrelid = target LOOP
        EXECUTE format('ALTER TABLE %s %s TRIGGER %I', target, action, trigger);
    END LOOP;
END $$;
\set ECHO all
