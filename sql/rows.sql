-- Rows of up to four axes and any labels, against plain SQL.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/keys.sql
\i sql/lib/networks.sql

CREATE TYPE mood AS ENUM ('sad', 'calm', 'glad');

-- Each axis has a value x, the same as a range x_set, and an interval x_span.
CREATE FUNCTION load_rows(target text, row_count int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    axis record;
BEGIN
    EXECUTE format($sql$
        CREATE TEMPORARY TABLE %I AS
        SELECT n, draw_id() AS id, draw_weight() AS weight, draw_network() AS net,
               one_of(ARRAY['', 'a', 'a ', 'A', 'chr1', 'chr10', 'é"(,\)', 'a long label: 1',
                            'a long label: 2', repeat('x', 300)]) AS tag,
               one_of('{"",a,ab,b}'::varchar(5)[]) AS code, one_of('{"",b,bb}'::text[]) AS suffix,
               md5(draw(4)::text)::uuid AS tenant, draw(2) = 0 AS flag,
               one_of(enum_range(NULL::mood)) AS mood, draw(200) AS room
        FROM generate_series(1, $1) n$sql$, target) USING row_count;
    FOR axis IN VALUES ('a', 'integer'), ('b', 'numeric'), ('c', 'timestamptz'), ('d', 'float8') LOOP
        PERFORM load_keys(target || '_axis', axis.column2, row_count, 6, target = 'items');
        EXECUTE format($sql$
            CREATE TEMPORARY TABLE wider AS
            SELECT t.*, v AS %2$s, v_set AS %2$s_set, r AS %2$s_span, m AS %2$s_spans
            FROM %1$s t JOIN %1$s_axis USING (n) ORDER BY n;
            DROP TABLE %1$s;
            ALTER TABLE wider RENAME TO %1$s$sql$, target, axis.column1);
    END LOOP;
END $$;

SELECT load_rows('items', 1200), load_rows('queries', 26);
UPDATE items SET tag = NULL WHERE n % 53 = 0;
UPDATE queries SET tag = 'in no item', room = -1 WHERE n % 13 = 0;

-- The fields are column names.  An item's value may meet a query's interval, and the reverse.
CREATE FUNCTION compare_rows(kind text, item_fields text, query_fields text,
    OUT overlapping bigint, OUT containing bigint, OUT within bigint, OUT comparisons bigint,
    OUT mismatches bigint)
LANGUAGE sql AS $$
    SELECT c.* FROM (
        SELECT format('ROW(%s)', string_agg('i.' || item, ', ')),
               format('ROW(%s)', string_agg('q.' || query, ', ')),
               string_agg(CASE WHEN item ~ '^([a-d](_|$)|net)'
                               THEN format('related(i.%s, q.%s, relation)',
                                           regexp_replace(item, '^.$', '\&_set'),
                                           regexp_replace(query, '^.$', '\&_set'))
                               ELSE format('i.%s = q.%s', item, query) END, ' AND '),
               bool_and(query !~ '_span|net')
        FROM unnest(string_to_array(item_fields, ' '), string_to_array(query_fields, ' '))
             f (item, query)
    ) sql (item, query, predicate, stab), compare(kind, item, query, predicate, stab) c
$$;

-- Labels and one axis.
SELECT item, query, c.* FROM (VALUES
    ('intervals', 'a_span', 'a_span'),
    ('intervals', 'tag a_span', 'tag a'),
    ('intervals', 'tag b_span', 'tag b_span'),
    ('intervals', 'c_span tenant', 'c_span tenant'),
    ('intervals', 'mood a_spans', 'mood a_span'),
    ('intervals', 'flag net', 'flag net'),
    ('intervals', 'code suffix a_span', 'code suffix a_span'),
    ('intervals', 'tag flag d_span mood tenant', 'tag flag d_span mood tenant'),
    ('values', 'tag b', 'tag b_span'),
    ('values', 'flag d', 'flag d'),
    ('two columns', 'tag mood', 'tag mood')
) t (kind, item, query), compare_rows(kind, item, query) c;

-- Two axes.
SELECT item, query, c.* FROM (VALUES
    ('points', 'a c', 'a_span c_span'),
    ('points', 'b d', 'b d_span'),
    ('points', 'mood b a', 'mood b_span a_span'),
    ('value and interval', 'room c_span', 'room c_span'),
    ('value and interval', 'a c_span', 'a c'),
    ('value and interval', 'b a_span', 'b_span a_span'),
    ('value and interval', 'd_span a', 'd a_span'),
    ('value and interval', 'flag a net', 'flag a_span net'),
    ('values and intervals', 'a b_spans', 'a_span b_span'),
    ('boxes', 'a_span c_span', 'a c'),
    ('boxes', 'b_span d_span', 'b_span d_span'),
    ('boxes', 'tenant a_span net', 'tenant a net'),
    ('boxes', 'a_spans c_span', 'a_span c_span'),
    ('boxes', 'a_spans d_spans', 'a_span d_span')
) t (kind, item, query), compare_rows(kind, item, query) c;

-- Three and four.  Wide queries, or few would match on every axis.
UPDATE queries SET a_span = '[-19,)', b_span = '(,0.1]', c_span = '(2026-03-08,infinity]'
WHERE n % 3 = 0;
SELECT item, query, c.* FROM (VALUES
    ('values', 'a b c', 'a_span b_span c_span'),
    ('values', 'a b c d', 'a_span b_span c_span d_span'),
    ('boxes', 'a_span b_span c_span', 'a b c'),
    ('boxes', 'a_span b_span c_span', 'a_span b_span c_span'),
    ('boxes', 'a_span b_span c_span d_span', 'a_span b_span c_span d'),
    ('values and intervals', 'a b_span c', 'a_span b c_span'),
    ('values and intervals', 'a_span b flag c_span d', 'a_span b_span flag c_span d_span'),
    ('values and intervals', 'net a b_spans c', 'net a_span b_span c_span')
) t (kind, item, query), compare_rows(kind, item, query) c;

-- Fields given as text are read as the index's own types, and others are converted.
SELECT * FROM compare('value and interval', 'ROW(i.mood, i.a, i.c_span)',
    'ROW(q.mood::text, q.a::bigint, q.c_span::text)',
    'i.mood = q.mood AND i.a = q.a AND related(i.c_span, q.c_span, relation)');

-- Trailing spaces do not count in a char(n).
SELECT * FROM compare('intervals', 'ROW(i.tag::char(6), i.a_span)', 'ROW(q.tag::bpchar, q.a_span)',
                      'i.tag::char(6) = q.tag::bpchar AND related(i.a_span, q.a_span, relation)');
SELECT geomq_count(ix, ROW('ab  '::varchar, 1)), geomq_peak(ix, int4range(0, 9), 'ab  ')
FROM (SELECT geomq_build(1, ROW('ab'::char(4), int4range(1, 5))) AS ix) built;

-- A named row type is as good as ROW().
CREATE TYPE stay AS (gone int, tag text, span int4range);
ALTER TYPE stay DROP ATTRIBUTE gone;
SELECT * FROM compare('intervals', 'ROW(i.tag, i.a_span)::stay', 'ROW(q.tag, q.a_span)::stay',
                      'i.tag = q.tag AND related(i.a_span, q.a_span, relation)');
\i sql/lib/teardown.sql
