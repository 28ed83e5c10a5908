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

CREATE FUNCTION pg_temp.race(title text, with_geomq text, without text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    ours record := pg_temp.timed(with_geomq);
    plain record := pg_temp.timed(without);
    margin CONSTANT text := E'\n' || repeat(' ', 14);
BEGIN
    IF ours.answer IS DISTINCT FROM plain.answer THEN
        RAISE 'the answers to "%" differ: % and %', title, ours.answer, plain.answer;
    END IF;
    RETURN format(E'\n%s\n  geomq       %s\n  plain SQL   %s\n  answer      %s\n'
                  '  time        %s ms against %s ms: %s times as fast',
                  title,
                  regexp_replace(with_geomq, '\n {6}', margin, 'g'),
                  regexp_replace(without, '\n {6}', margin, 'g'),
                  ours.answer, round(ours.ms, 2), round(plain.ms, 2),
                  round(plain.ms / ours.ms, 1));
END $$;
