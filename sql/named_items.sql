-- Every kind of item survives the log, merging and sorting, and cancels its own removal.
\i sql/lib/setup.sql

CREATE FUNCTION source_of(first int, last int)
RETURNS TABLE (id int, key uuid, label text, a numeric, b numeric, x float8, y float8, weight float8)
LANGUAGE sql AS $$
    SELECT draw(5000), md5(n::text)::uuid, or_null(repeat('label ', draw(4)) || draw(5)),
           or_null(draw(500) + draw(3) * 1e-25), 501 + draw(50), draw(100) / 7.0, draw(100),
           or_null(draw(50) / 3.0)
    FROM generate_series(first, last) n
$$;
CREATE TABLE t AS SELECT * FROM source_of(1, 7000);
CREATE TABLE cases (name, id, item) AS VALUES
    ('long_keys', 'key', 'numrange(a, b, ''(]'')'),
    ('pairs', 'id', 'a, b'),
    ('multiranges', 'id', 'nummultirange(numrange(a, b), numrange(600, 600 + y::numeric))'),
    ('networks', 'id', 'set_masklen(inet ''2001:db8::'' + id, 100 + id % 28)'),
    ('labelled', 'id', 'ROW(label, numrange(a, b))'),
    ('segments', 'id', 'lseg(point(x, y), point(y, id % 9))'),
    ('paths', 'key', 'path(polygon(box(point(x, y), point(0, 0))))');

-- The named indexes whose rows are those of a value built from the table.
CREATE FUNCTION agreeing() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    one cases;
BEGIN
    FOR one IN TABLE cases LOOP
        RETURN QUERY EXECUTE format($sql$
            WITH built AS MATERIALIZED (SELECT geomq_build_weighted(%s, %s, weight) AS ix FROM t),
            signed AS (SELECT i.*, 1 AS sign FROM geomq_items($1) i
                       UNION ALL SELECT i.*, -1 FROM built, geomq_items(ix) i)
            SELECT $1 FROM built
            WHERE (geomq_info($1)).skipped = (geomq_info(ix)).skipped
              AND NOT EXISTS (SELECT FROM signed GROUP BY id, item, weight HAVING sum(sign) <> 0)$sql$,
            one.id, one.item) USING one.name;
    END LOOP;
END $$;

SET maintenance_work_mem = '1MB';
SELECT count(geomq_create_index(name, 't', item, id, 'weight')) FROM cases;
SELECT min(parts) > 1 AS all_split FROM geomq_indexes;
DELETE FROM t WHERE id % 3 = 0;
UPDATE t SET a = a - 1, x = x + 1 WHERE id % 100 = 1;
INSERT INTO t SELECT * FROM source_of(7001, 7020);
DELETE FROM t WHERE id % 500 = 2;
SELECT array_agg(name) FROM agreeing() name;

SELECT count(geomq_refresh_index(name)) FROM cases;
SELECT count(*) AS without_removed_rows FROM cases,
LATERAL (SELECT query_to_xml(format('SELECT FROM %I WHERE removed', name), false, true, '')) r (found)
WHERE found::text = '';
\i sql/lib/teardown.sql
