-- Flips bits all over the index of "frail", and flips them back.  Each question must be answered
-- rightly, or be refused with the advice to rebuild.

-- Whether the question was refused.
CREATE FUNCTION is_refused(question text, expected text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    answer text;
    hint text;
BEGIN
    EXECUTE 'SELECT ' || question INTO answer;
    ASSERT answer = expected, format('%s is %s, not %s', question, answer, expected);
    RETURN false;
EXCEPTION WHEN index_corrupted THEN
    GET STACKED DIAGNOSTICS hint = pg_exception_hint;
    ASSERT hint ~ 'REINDEX';
    RETURN true;
END $$;

DO $$
DECLARE
    condition text := 'span && int4range(2000, 9000)';
    expected text := by_table('frail', condition);
    page_size int := current_setting('block_size');
    place int;
    mask bytea;
    is_noticed boolean;
BEGIN
    FOR block IN 0..pg_relation_size('frail_span') / page_size - 1 LOOP
        -- The header, the first of the contents, the trailer, and anywhere.
        FOR place IN SELECT generate_series(12, 28, 2) UNION ALL
                     SELECT page_size - generate_series(2, 24, 2) UNION ALL
                     SELECT (random() * page_size)::int FROM generate_series(1, 8) LOOP
            mask := substr(sha512(random()::text::bytea), 1, 1 + (random() ^ 4 * 60)::int);
            mask := set_bit(mask, 0, 1);
            PERFORM flip_bits('frail_span', block, place, mask);
            is_noticed := is_refused($q$geomq_verify('frail_span')$q$, 'true');
            ASSERT is_noticed OR NOT (place BETWEEN 24 AND 26 OR
                                      place BETWEEN page_size - 24 AND page_size - 10),
                   format('damage at %s of block %s is not noticed', place, block);
            ASSERT is_noticed >= is_refused(format($q$by_index('frail', %L)$q$, condition), expected);
            ASSERT is_noticed >= is_refused(format($q$by_bitmap('frail', %L)$q$, condition), expected);
            PERFORM flip_bits('frail_span', block, place, mask);
        END LOOP;
    END LOOP;
END $$;
