-- geomq_verify passes what was built, and nothing that was changed since.
\i sql/lib/setup.sql
\i sql/lib/specimens.sql

SELECT load_specimens('items', 40), load_specimens('queries', 1);

-- The SQLSTATE of a call on the bytes, or 'answered'.
CREATE FUNCTION outcome(call text, ix bytea) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    IF call IS NULL THEN
        PERFORM geomq_verify(ix);
    ELSE
        EXECUTE format('SELECT %s FROM (SELECT $1) b (ix), queries q', call) USING ix;
    END IF;
    RETURN 'answered';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;

CREATE FUNCTION flipped(ix bytea, place int) RETURNS bytea LANGUAGE sql AS $$
    SELECT set_byte(ix, place, get_byte(ix, place) # (1 << place % 8))
$$;

CREATE TABLE sound AS
SELECT name, query, build(structure, item, 'weight') AS ix
FROM specimens, unnest(holders(kind)) structure;
SELECT count(*), bool_and(geomq_verify(ix)) AS verified FROM sound;

-- 22023 is "no index", 0A000 a newer format and XX001 damage.
SELECT outcome(NULL, flipped(ix, place))
FROM sound, generate_series(0, length(ix) - 1) place WHERE place < 64 OR place % 3 = 0 OR
                                                           place > length(ix) - 64
GROUP BY 1 ORDER BY 1;
SELECT outcome(NULL, substr(ix, 1, size)) FROM sound, generate_series(0, length(ix) - 1, 5) size
GROUP BY 1 ORDER BY 1;
SELECT outcome(NULL, longer) FROM sound, unnest(ARRAY[ix || '\x00', ix || ix]) longer GROUP BY 1;

-- A merge does not give damaged rows a fresh checksum.
SELECT outcome('geomq_merge(ix)', flipped(ix, length(ix) / 2)) FROM sound GROUP BY 1;

-- A query need not read the damaged byte, but it ends in an answer or in that error.
SELECT outcome(format(call, query), flipped(ix, 6 + draw(length(ix) - 6)))
FROM sound, generate_series(1, 12),
     unnest(ARRAY['geomq_window(ix, %s)', 'geomq_count(ix, %s)', 'geomq_sum(ix, %s)',
                  'geomq_top(ix, %s, 3)', 'geomq_items(ix)', 'geomq_info(ix)']) call
GROUP BY 1 ORDER BY 1;
\i sql/lib/teardown.sql
