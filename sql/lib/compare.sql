-- Compares every query function with plain SQL.
--
-- The test fills the tables items (n, id, weight, ...) and queries (n, ...),
-- each numbered from 1, and describes a case by expressions over them, in which
-- they are called i and q.
\set ECHO none

-- What the three relations mean.
CREATE FUNCTION related(item anyrange, query anyrange, relation text) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE relation WHEN 'overlaps' THEN item && query
                         WHEN 'contains' THEN item @> query ELSE item <@ query END
$$;

CREATE FUNCTION related(item anymultirange, query anyrange, relation text) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE relation WHEN 'overlaps' THEN item && query
                         WHEN 'contains' THEN item @> query ELSE item <@ query END
$$;

CREATE FUNCTION related(item inet, query inet, relation text) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE relation WHEN 'overlaps' THEN item && query
                         WHEN 'contains' THEN item >>= query ELSE item <<= query END
$$;

-- Closed intervals, given by their ends.
CREATE FUNCTION related(lo anyelement, hi anyelement, query_lo anyelement, query_hi anyelement,
                        relation text) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE relation WHEN 'overlaps' THEN lo <= query_hi AND query_lo <= hi
                         WHEN 'contains' THEN lo <= query_lo AND query_hi <= hi
                         ELSE query_lo <= lo AND hi <= query_hi END
$$;

CREATE VIEW relations (relation) AS VALUES ('overlaps'), ('contains'), ('within');

-- Each case is tried on no item, one, too few for a tree, the last third and all.
-- The first two get only a few of the queries.
CREATE FUNCTION subsets() RETURNS TABLE (subset int4range) LANGUAGE plpgsql AS $$
DECLARE
    total CONSTANT int := count(*) FROM items;
BEGIN
    RETURN QUERY VALUES ('empty'::int4range), ('[1,1]'), ('[1,12]'),
                        (int4range(total - total / 3, total, '(]')), (int4range(1, total, '[]'));
END $$;

CREATE TEMPORARY TABLE matches (query int, relation text, item int, id text, weight numeric,
                                entry text, by_id int, rising int, falling int);
CREATE TEMPORARY TABLE expected (
    subset int4range, query int, relation text, k int, ids text, count bigint, lowest_id text,
    sum numeric, min numeric, max numeric, lightest text[], heaviest text[]);
CREATE TEMPORARY TABLE built (subset int4range, structure text, weighted boolean, ix bytea);
CREATE TEMPORARY TABLE verdicts (subset int4range, structure text, weighted boolean, query int,
                                 relation text, asked text, answer text, wanted text);

CREATE FUNCTION expect(predicate text, weight text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE matches, expected;
    EXECUTE format($sql$
        INSERT INTO matches
        WITH i AS MATERIALIZED (
            SELECT *, concat(id, ':', exact_weight) AS entry, rank() OVER (ORDER BY id) AS by_id,
                   rank() OVER (ORDER BY exact_weight, id) AS rising,
                   rank() OVER (ORDER BY exact_weight DESC NULLS LAST, id) AS falling
            FROM (SELECT *, trim_scale(exact(%s)) AS exact_weight FROM items i) weighed)
        SELECT q.n, relation, i.n, i.id, exact_weight, entry, by_id, rising, falling
        FROM queries q, relations, i WHERE %s$sql$, weight, predicate);
    INSERT INTO expected
    SELECT subset, q.n, relation, k, coalesce(ids::text, '{}'), coalesce(count, 0), ids[1],
           sum, min, max, coalesce(lightest[:k + 1], '{}'), coalesce(heaviest[:k], '{}')
    FROM subsets() CROSS JOIN relations
    JOIN (SELECT n, (ARRAY[0, 1, 3, 10, 100])[1 + n % 5] AS k FROM queries) q
        ON q.n <= 4 OR upper(subset) > 2
    LEFT JOIN (
        SELECT subset, query AS n, relation, array_agg(id ORDER BY by_id) AS ids, count(*),
               sum(m.weight), min(m.weight), max(m.weight),
               array_agg(entry ORDER BY rising) AS lightest,
               array_agg(entry ORDER BY falling) FILTER (WHERE relation = 'overlaps') AS heaviest
        FROM subsets() JOIN matches m ON subset @> item
        GROUP BY subset, query, relation) found USING (subset, n, relation);
END $$;

-- The query that makes the index over the items in "subset".
CREATE FUNCTION index_query(structure text, item text, weight text) RETURNS text LANGUAGE sql AS $$
    SELECT format('SELECT %s FROM items i WHERE subset @> i.n', build_call(structure, item, weight))
$$;

CREATE FUNCTION build_all(kind text, item text, weight text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    structure text;
    one_weight text;
BEGIN
    TRUNCATE built;
    FOREACH structure IN ARRAY holders(kind) LOOP
        FOREACH one_weight IN ARRAY ARRAY[NULL, weight] LOOP
            EXECUTE format('INSERT INTO built SELECT subset, %L, %L, (%s) FROM subsets()',
                           structure, one_weight IS NOT NULL,
                           index_query(structure, item, one_weight));
        END LOOP;
    END LOOP;
END $$;

-- A question's call has %1$s for the query and %2$s for the suffix of uuid functions.
CREATE TABLE questions (asked, applies, call, wanted) AS VALUES
    ('window', 'true',
     'ARRAY(SELECT geomq_window%2$s(ix, %1$s, relation) ORDER BY 1)', 'e.ids'),
    ('stab', $$relation = 'contains' AND NOT weighted$$,
     'ARRAY(SELECT s FROM geomq_stab(ix, %1$s) s ORDER BY 1)', 'e.ids'),
    ('count', 'true', 'geomq_count(ix, %1$s, relation)', 'e.count'),
    ('any', 'true', 'geomq_any(ix, %1$s, relation)', 'e.count > 0'),
    ('explain', $$relation = 'overlaps' AND NOT weighted$$,
     '(geomq_explain(ix, %1$s)).matches', 'e.count'),
    ('first', 'true', 'geomq_first%2$s(ix, %1$s, relation)',
     $$CASE WHEN weighted THEN split_part(e.lightest[1], ':', 1) ELSE e.lowest_id END$$),
    ('sum', 'weighted', 'trim_scale(geomq_sum(ix, %1$s, relation))', 'trim_scale(e.sum)'),
    ('min', 'weighted', 'trim_scale(geomq_min(ix, %1$s, relation))', 'e.min'),
    ('max', 'weighted', 'trim_scale(geomq_max(ix, %1$s, relation))', 'e.max'),
    ('top', $$weighted AND relation = 'overlaps'$$,
     $$ARRAY(SELECT concat(t.id, ':', trim_scale(t.weight)) FROM geomq_top%2$s(ix, %1$s, e.k) t)$$,
     'e.heaviest'),
    ('bottom', 'weighted',
     $$ARRAY(SELECT concat(t.id, ':', trim_scale(t.weight))
             FROM geomq_top%2$s(ix, %1$s, e.k, false, relation) t)$$, 'e.lightest[:e.k]');

-- Puts every question to the indexes that pass the filter.  Returns how many were put.
CREATE FUNCTION ask_all(query text, stab boolean, filter text) RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    suffix CONSTANT text := (SELECT '_uuid' FROM items WHERE pg_typeof(id) = 'uuid'::regtype LIMIT 1);
    question questions;
    put bigint;
    total bigint := 0;
BEGIN
    FOR question IN SELECT * FROM questions WHERE asked <> 'stab' OR stab LOOP
        EXECUTE format($sql$
            WITH answers AS MATERIALIZED (
                SELECT subset, structure, weighted, q.n, relation, %L,
                       (%s)::text AS answer, (%s)::text AS wanted
                FROM built JOIN expected e USING (subset) JOIN queries q ON q.n = e.query
                WHERE %s AND %s),
            kept AS (INSERT INTO verdicts SELECT * FROM answers WHERE answer IS DISTINCT FROM wanted)
            SELECT count(*) FROM answers$sql$,
            concat(question.asked, ' ', query), format(question.call, query, suffix),
            question.wanted, question.applies, filter) INTO put;
        total := total + put;
    END LOOP;
    RETURN total;
END $$;

-- kind: an argument of holders().  predicate: when i matches q under "relation".
-- stab: the query is a point.  as_text: the query's text is tried too.
-- The first three results are how many pairs match in plain SQL.
CREATE FUNCTION compare(kind text, item text, query text, predicate text,
                        stab boolean DEFAULT false, as_text boolean DEFAULT true,
                        weight text DEFAULT 'i.weight',
                        OUT overlapping bigint, OUT containing bigint, OUT within bigint,
                        OUT comparisons bigint, OUT mismatches bigint)
LANGUAGE plpgsql SET enable_mergejoin = off SET work_mem = '64MB' AS $$
DECLARE
    wrong verdicts;
BEGIN
    PERFORM expect(predicate, weight), build_all(kind, item, weight);
    TRUNCATE verdicts;
    INSERT INTO verdicts (subset, structure, weighted, asked)
    SELECT subset, structure, weighted, 'verify' FROM built WHERE geomq_verify(ix) IS NOT TRUE;

    comparisons := ask_all(query, stab, 'true');
    IF as_text THEN
        comparisons := comparisons + ask_all(format('(%s)::text', query), stab,
                                             $f$structure = 'auto' AND upper(subset) > 2$f$);
    END IF;

    SELECT count(*) FILTER (WHERE relation = 'overlaps'),
           count(*) FILTER (WHERE relation = 'contains'), count(*) FILTER (WHERE relation = 'within')
    INTO overlapping, containing, within FROM matches;
    mismatches := count(*) FROM verdicts;
    FOR wrong IN SELECT * FROM verdicts ORDER BY upper(subset) - lower(subset) LIMIT 2 LOOP
        RAISE WARNING '% over items % of % (weighted: %): % %, where q is %, gave % and not %',
            wrong.structure, wrong.subset, item, wrong.weighted, wrong.asked, wrong.relation,
            (SELECT q::text FROM queries q WHERE n = wrong.query),
            left(wrong.answer, 200), left(wrong.wanted, 200);
    END LOOP;
END $$;
\set ECHO all
