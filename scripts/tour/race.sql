-- The tour's stopwatch.

-- The second run is timed, so that both sides find their data in memory.
CREATE FUNCTION pg_temp.timed(query text, OUT answer text, OUT ms numeric)
LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
BEGIN
    FOR run IN 1..2 LOOP
        started := clock_timestamp();
        EXECUTE query INTO answer;
        ms := 1000 * extract(epoch FROM clock_timestamp() - started);
    END LOOP;
END $$;

CREATE FUNCTION pg_temp.report(title text, queries text, ours record, plain record) RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
    IF ours.answer IS DISTINCT FROM plain.answer THEN
        RAISE 'the answers to "%" differ: % and %', title, ours.answer, plain.answer;
    END IF;
    RETURN format(E'\n%s\n%s\n  answer      %s\n  time        %s ms against %s ms: %s times as fast',
                  title, regexp_replace(queries, '\n {6}', E'\n' || repeat(' ', 14), 'g'),
                  ours.answer, round(ours.ms, 2), round(plain.ms, 2),
                  round(plain.ms / ours.ms, 1));
END $$;

CREATE FUNCTION pg_temp.race(title text, with_geomq text, without text) RETURNS text
LANGUAGE sql AS $$
    SELECT pg_temp.report(title, format(E'  geomq       %s\n  plain SQL   %s', with_geomq, without),
                          pg_temp.timed(with_geomq), pg_temp.timed(without))
$$;

CREATE FUNCTION pg_temp.timed_on_trees(query text, OUT answer text, OUT ms numeric)
LANGUAGE sql SET geomq.enable_join = on SET geomq.enable_aggregate = on AS $$
    SELECT * FROM pg_temp.timed(query)
$$;

CREATE FUNCTION pg_temp.race_unchanged(title text, query text) RETURNS text LANGUAGE sql AS $$
    SELECT pg_temp.report(title, '  unchanged   ' || query,
                          pg_temp.timed_on_trees(query), pg_temp.timed(query))
$$;
