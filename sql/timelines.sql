-- geomq_profile, geomq_peak, geomq_peak_sum and geomq_cover against plain SQL.
\i sql/lib/setup.sql
\i sql/lib/keys.sql

CREATE TABLE verdicts (asked text, structure text, query text, equal boolean, answer text,
                       wanted text);

-- The ends of all items and spans cut the line into points and the gaps between
-- them.  Nothing changes within such an atom, so plain SQL counts each one.
CREATE FUNCTION expect_timelines(item_set text, range_type text, member text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS expected;
    EXECUTE format($sql$
        CREATE TEMPORARY TABLE expected AS
        WITH sets AS MATERIALIZED (SELECT %1$s AS item, weight FROM items i WHERE %3$s),
        spans AS (SELECT n, r::text::%2$s AS span FROM queries),
        cuts AS (
            SELECT DISTINCT cut
            FROM (SELECT unnest(item) FROM sets UNION ALL SELECT span FROM spans) ranges (r),
                 unnest(ARRAY[lower(r), upper(r)]) cut WHERE cut IS NOT NULL),
        atoms AS (
            SELECT %2$s(cut, lead(cut) OVER (ORDER BY cut), '()') AS atom FROM cuts
            UNION ALL SELECT %2$s(cut, cut, '[]') FROM cuts
            UNION ALL SELECT %2$s(NULL, min(cut), '()') FROM cuts),
        levels AS (
            SELECT atom, count(item), sum(weight::numeric)
            FROM atoms LEFT JOIN sets ON item && atom GROUP BY atom),
        changes AS (
            SELECT n, atom, count, sum,
                   (count, sum) IS DISTINCT FROM (lag(count) OVER w, lag(sum) OVER w) AS changed,
                   count IS DISTINCT FROM lag(count) OVER w AS count_changed
            FROM spans JOIN levels ON span && atom WINDOW w AS (PARTITION BY n ORDER BY atom)),
        runs AS (
            SELECT n, weighted, atom, count, CASE WHEN weighted THEN sum END AS sum,
                   count(*) FILTER (WHERE count_changed OR weighted AND changed)
                       OVER (PARTITION BY n, weighted ORDER BY atom) AS run
            FROM changes, unnest(ARRAY[false, true]) weighted),
        pieces AS (
            SELECT n, weighted, range_merge(range_agg(atom)) AS piece, count, sum
            FROM runs GROUP BY n, weighted, run, count, sum)
        SELECT weighted, span, array_agg(piece ORDER BY piece) FILTER (WHERE count >= 0) AS pieces,
               array_agg(count ORDER BY piece) FILTER (WHERE count >= 0) AS counts,
               array_agg(sum ORDER BY piece) FILTER (WHERE count >= 0) AS sums,
               coalesce(max(count), 0) AS peak, max(sum) AS peak_sum,
               multirange(span) * (SELECT coalesce(range_agg(part), '{}')
                                   FROM sets, unnest(item) part) AS cover
        FROM spans CROSS JOIN unnest(ARRAY[false, true]) weighted
        LEFT JOIN pieces USING (n, weighted) GROUP BY n, weighted, span$sql$,
        item_set, range_type, member);
END $$;

-- item_set is the item as a multirange; "member" says which rows "label" picks.
CREATE FUNCTION compare_timelines(kind text, item text, item_set text, range_type text,
    label text DEFAULT NULL, member text DEFAULT 'true',
    OUT pieces bigint, OUT highest_peak bigint, OUT comparisons bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
DECLARE
    one record;
BEGIN
    PERFORM expect_timelines(item_set, range_type, member);
    TRUNCATE verdicts;
    FOR one IN SELECT * FROM unnest(holders(kind)) structure, unnest(ARRAY[NULL, 'weight']) weight
    LOOP
        EXECUTE format($sql$
            INSERT INTO verdicts
            SELECT asked, %1$L, e.span, equal, answer, wanted
            FROM (SELECT %2$s AS ix FROM items i) built, expected e,
                 geomq_peak(ix, %3$s) g_peak, geomq_cover(ix, %3$s) g_cover,
                 LATERAL (SELECT CASE WHEN %4$L THEN geomq_peak_sum(ix, %3$s) END) s (g_sum),
                 LATERAL (SELECT array_agg(p.span), array_agg(p.count), array_agg(p.sum)
                          FROM geomq_profile(ix, %3$s) p) g (pieces, counts, sums),
                 LATERAL (VALUES
                     ('peak', g_peak = peak, g_peak::text, peak::text),
                     ('peak sum', g_sum IS NOT DISTINCT FROM peak_sum, g_sum::text, peak_sum::text),
                     ('cover', g_cover = cover, g_cover::text, cover::text),
                     ('profile', (g.pieces, g.counts, g.sums) IS NOT DISTINCT FROM
                                 (e.pieces, e.counts, e.sums),
                      g::text, (e.pieces, e.counts, e.sums)::text)
                 ) v (asked, equal, answer, wanted)
            WHERE weighted = %4$L$sql$,
            one.structure, build_call(one.structure, item, one.weight),
            concat_ws(', ', 'e.span', label), one.weight IS NOT NULL);
    END LOOP;
    SELECT sum(cardinality(counts)), max(peak) INTO pieces, highest_peak FROM expected;
    SELECT count(*), count(*) FILTER (WHERE equal IS NOT TRUE) INTO comparisons, mismatches
    FROM verdicts;
    FOR one IN SELECT * FROM verdicts WHERE equal IS NOT TRUE ORDER BY length(wanted) LIMIT 2 LOOP
        RAISE WARNING '% over %: % of % gave % and not %', one.structure, item, one.asked,
            one.query, left(one.answer, 300), left(one.wanted, 300);
    END LOOP;
END $$;

CREATE FUNCTION compare_forms(type_name text, item_count int, key_count int)
RETURNS TABLE (item text, pieces bigint, highest_peak bigint, comparisons bigint, mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_keys('items', type_name, item_count, key_count),
            load_keys('queries', type_name, 14, key_count);
    INSERT INTO queries (n, r) VALUES (15, '(,)'), (16, 'empty');
    RETURN QUERY
    SELECT f.item, c.* FROM key_types, LATERAL (VALUES
        ('intervals', 'r', 'multirange(r)', range_type), ('intervals', 'm', 'm', range_type),
        ('two columns', 'lo, hi', 'multirange(pair_set)', closed_type),
        ('values', 'v', 'multirange(v_set)', closed_type)
    ) f (kind, item, item_set, span_type), compare_timelines(kind, f.item, item_set, span_type) c
    WHERE key_type = type_name;
END $$;

-- The oracle takes one step past an end, which the type must have room for.
UPDATE key_types SET awkward = awkward[:cardinality(awkward) - 1]
WHERE key_type IN ('integer', 'bigint', 'quantity');
UPDATE key_types SET awkward = array_remove(awkward, '5874897-12-30');

-- Few items leave gaps; many make trees.
SELECT key_type, c.* FROM key_types, compare_forms(key_type, 10, 24) c;
SELECT key_type, c.* FROM key_types, compare_forms(key_type, 150, 40) c
WHERE key_type IN ('smallint', 'bigint', 'float8', 'numeric', 'date', 'timestamptz');
SELECT * FROM compare_forms('integer', 2000, 500);

-- Weights that cancel, are NULL or are not finite decide where pieces end.
SELECT load_keys('items', 'numeric', 120, 300), load_keys('queries', 'numeric', 25, 300);
DELETE FROM items WHERE (upper(r) - lower(r) < 2) IS NOT TRUE;
ALTER TABLE items ALTER weight TYPE numeric
    USING one_of('{NULL,0,1,1.0,-1,2,1e40,NaN,Infinity,-Infinity}'::numeric[]);
SELECT * FROM compare_timelines('intervals', 'r', 'multirange(r)', 'numrange');

-- A label picks a group.  The last group of each kind has no items.
SELECT load_keys('items', 'timestamp', 900, 200), load_keys('queries', 'timestamp', 15, 200);
ALTER TABLE items ADD room int, ADD tag text;
UPDATE items SET room = n % 5, tag = 'room ' || n % 5;
SELECT item, label, c.* FROM (VALUES
    ('intervals', 'ROW(tag, r)', $$'room 0'$$, 0), ('intervals', 'ROW(r, tag)', $$'room 4'$$, 4),
    ('intervals', 'ROW(tag, r)', $$'room'$$, -1),
    ('intervals', 'ROW(room = 2, r)', $$'true'$$, 2), ('intervals', 'ROW(room = 2, r)', 'true', 2),
    ('intervals', 'ROW(tag, r, room = 1)', $$ROW('room 1', true)$$, 1),
    ('value and interval', 'ROW(room, r)', $$'3'$$, 3),
    ('value and interval', 'ROW(r, room)', '4', 4),
    ('value and interval', 'ROW(room * 0.5, r)', $$'0.50'$$, 1),
    ('value and interval', 'ROW(room, r)', $$'7'$$, 7)
) t (kind, item, label, room),
compare_timelines(kind, item, 'multirange(r)', 'tsrange', label, 'room = ' || room) c;
\i sql/lib/teardown.sql
