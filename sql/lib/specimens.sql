-- Items of every form, for tests of what all indexes have in common.
\set ECHO none
\i sql/lib/compare.sql
\set ECHO none
\i sql/lib/keys.sql
\set ECHO none
\i sql/lib/networks.sql
\set ECHO none
\i sql/lib/plane.sql
\set ECHO none

CREATE FUNCTION load_specimens(target text, row_count int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM load_keys(target, 'numeric', row_count, 30);
    EXECUTE format($sql$
        ALTER TABLE %1$I ADD net inet, ADD tag text, ADD days daterange, ADD x bigint, ADD y bigint,
                         ADD x2 bigint, ADD y2 bigint, ADD walk bigint[];
        UPDATE %1$I SET net = draw_network(), x = draw(9), y = draw(9), walk = draw_walk(9, 3, false),
                        tag = one_of(ARRAY['', 'a', 'é "(,\)', 'a long label: 1']);
        UPDATE %1$I SET x2 = x + draw(4), y2 = y + draw(4),
                        days = daterange(date '2026-01-02' + draw(9), date '2026-01-10' + draw(9))
        $sql$, target);
END $$;

CREATE TABLE specimens (name, kind, item, query, predicate) AS
WITH plane (box, corners) AS (VALUES ('box(point(q.x, q.y), point(q.x2, q.y2))',
                                      'q.x, q.y, q.x2, q.y2, relation)'))
SELECT specimen.* FROM plane, LATERAL (VALUES
    ('value', 'values', 'i.v', 'q.r', 'related(i.v_set, q.r, relation)'),
    ('pair', 'two columns', 'i.lo, i.hi', 'q.v', 'related(i.pair_set, q.v_set, relation)'),
    ('range', 'intervals', 'i.r', 'q.r', 'related(i.r, q.r, relation)'),
    ('multirange', 'intervals', 'i.m', 'q.r', 'related(i.m, q.r, relation)'),
    ('network', 'intervals', 'i.net', 'q.net', 'related(i.net, q.net, relation)'),
    ('point', 'points', 'point(i.x, i.y)', box, 'segment_related(i.x, i.y, i.x, i.y, ' || corners),
    ('box', 'boxes', 'box(point(i.x, i.y), point(i.x2, i.y2))', box,
     'related(i.x, i.x2, q.x, q.x2, relation) AND related(i.y, i.y2, q.y, q.y2, relation)'),
    ('straight lseg', 'straight segments', 'lseg(point(i.x2, i.y), point(i.x, i.y))', box,
     'segment_related(i.x, i.y, i.x2, i.y, ' || corners),
    ('lseg', 'segments', 'lseg(point(i.x, i.y2), point(i.x2, i.y))', box,
     'segment_related(i.x, i.y2, i.x2, i.y, ' || corners),
    ('path', 'segments', $$('[' || walk_text(i.walk, '(%s,%s)') || ']')::path$$, box,
     'line_related(i.walk, ' || corners),
    ('labelled', 'intervals', 'ROW(i.tag, i.days)', 'ROW(q.tag, q.days)',
     'i.tag = q.tag AND related(i.days, q.days, relation)'),
    ('two axes', 'value and interval', 'ROW(i.x, i.r)', 'ROW(q.x, q.r)',
     'i.x = q.x AND related(i.r, q.r, relation)'),
    ('three axes', 'values and intervals', 'ROW(i.days, i.x, i.m)', 'ROW(q.days, q.x, q.r)',
     'i.x = q.x AND related(i.days, q.days, relation) AND related(i.m, q.r, relation)')
) specimen;

-- The index over the first items.
CREATE FUNCTION build(structure text, item text, weight text, row_count int DEFAULT 1000000)
RETURNS bytea LANGUAGE plpgsql AS $$
DECLARE
    ix bytea;
BEGIN
    EXECUTE format('SELECT %s FROM (SELECT * FROM items WHERE n <= $1 ORDER BY n) i',
                   build_call(structure, item, weight)) INTO ix USING row_count;
    RETURN ix;
END $$;
\set ECHO all
