-- Values, pairs, ranges and multiranges of every key type, against plain SQL.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/keys.sql

CREATE TABLE forms (item, query, kind, item_sql, query_sql, item_set, query_set) AS VALUES
    ('value', 'value', 'values', 'i.v', 'q.v', 'i.v_set', 'q.v_set'),
    ('value', 'range', 'values', 'i.v', 'q.closed', 'i.v_set', 'q.closed'),
    ('pair', 'value', 'two columns', 'i.lo, i.hi', 'q.v', 'i.pair_set', 'q.v_set'),
    ('pair', 'range', 'two columns', 'i.lo, i.hi', 'q.closed', 'i.pair_set', 'q.closed'),
    ('range', 'value', 'intervals', 'i.r', 'q.v', 'i.r', 'q.v_range'),
    ('range', 'range', 'intervals', 'i.r', 'q.r', 'i.r', 'q.r'),
    ('multirange', 'value', 'intervals', 'i.m', 'q.v', 'i.m', 'q.v_range'),
    ('multirange', 'range', 'intervals', 'i.m', 'q.r', 'i.m', 'q.r');

CREATE FUNCTION compare_forms(type_name text, item_count int, key_count int, query_count int)
RETURNS TABLE (item text, query text, overlapping bigint, containing bigint, within bigint,
               comparisons bigint, mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_keys('items', type_name, item_count, key_count),
            load_keys('queries', type_name, query_count, key_count);
    EXECUTE format('ALTER TABLE queries ADD closed %1$s; UPDATE queries SET closed = r::text::%1$s',
                   (SELECT closed_type FROM key_types WHERE key_type = type_name));
    RETURN QUERY
    SELECT f.item, f.query, c.*
    FROM forms f, compare(kind, item_sql, query_sql,
                          format('related(%s, %s, relation)', item_set, query_set),
                          stab => f.query = 'value') c;
END $$;

-- Few keys, so that equal ends and awkward keys are the rule.
SELECT key_type, c.* FROM key_types, compare_forms(key_type, 300, 24, 18) c;

-- Enough items and keys for trees of several levels, with short keys and with long ones.
SELECT key_type, c.*
FROM unnest('{bigint,numeric}'::text[]) key_type, compare_forms(key_type, 3000, 700, 8) c;

-- A domain over a range is its range.
CREATE DOMAIN bracket AS numrange;
SELECT load_keys('items', 'numeric', 200, 24);
SELECT * FROM compare('intervals', 'i.r::bracket', 'q.r::bracket', 'related(i.r, q.r, relation)');

-- The comparison does notice a wrong answer.
SET client_min_messages = error;
SELECT mismatches > 0 AS noticed
FROM compare('intervals', 'i.r', 'q.r', 'related(i.r, q.r, relation) AND i.n % 50 <> 0');
\i sql/lib/teardown.sql
