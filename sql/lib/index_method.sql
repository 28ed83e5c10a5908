-- Compares each way of asking a geomq index with a sequential scan.
\set ECHO none

CREATE FUNCTION use_plan(plan text) RETURNS void LANGUAGE sql AS $$
    SELECT set_config('enable_seqscan', (plan = 'Seq Scan')::text, true),
           set_config('enable_indexscan', (plan IN ('Index Scan', 'geomq count'))::text, true),
           set_config('enable_bitmapscan', (plan = 'Bitmap Index Scan')::text, true)
$$;

CREATE FUNCTION plan_of(query text, options text DEFAULT 'COSTS OFF') RETURNS SETOF text
LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE format('EXPLAIN (%s) %s', options, query);
END $$;

-- The number of matches.  An error if a plan finds others, or cannot be had.
CREATE FUNCTION agreed(source regclass, condition text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    listing text := format('SELECT ARRAY(SELECT ctid FROM %s WHERE %s ORDER BY 1)', source, condition);
    counting text := format('SELECT count(*) FROM %s WHERE %s', source, condition);
    expected tid[];
    listed tid[];
    counted bigint;
    plan text;
BEGIN
    PERFORM use_plan('Seq Scan');
    EXECUTE listing INTO expected;
    FOREACH plan IN ARRAY '{Index Scan, Bitmap Index Scan, geomq count}'::text[] LOOP
        PERFORM use_plan(plan);
        IF plan = 'geomq count' THEN
            EXECUTE counting INTO counted;
        ELSE
            EXECUTE listing INTO listed;
            counted := cardinality(listed);
        END IF;
        IF listed <> expected OR counted <> cardinality(expected) THEN
            RAISE '% finds % rows, not %, where %', plan, counted, cardinality(expected), condition;
        END IF;
        IF NOT EXISTS (SELECT FROM plan_of(CASE plan WHEN 'geomq count' THEN counting ELSE listing END) line
                       WHERE line ~ (plan || '|One-Time Filter: false')) THEN
            RAISE 'no % where %', plan, condition;
        END IF;
    END LOOP;
    RETURN counted;
END $$;

-- A value of the expression, as a literal with its type.
CREATE FUNCTION literal_of(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    literal text;
BEGIN
    EXECUTE format($q$SELECT format('%%L::%%s', v, pg_typeof(v)) FROM (SELECT %s OFFSET 0) drawn (v)$q$,
                   expression) INTO literal;
    RETURN literal;
END $$;

-- A column of a case: how to draw a row's value, and the conditions, each as "operator: draw".
CREATE TABLE cases (name text, place serial, draw text, conditions text[]);

CREATE FUNCTION draw_condition(wanted text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(CASE WHEN draw(25) = 0 THEN format('c%s IS %s', place, one_of(ARRAY['NULL', 'NOT NULL']))
                           ELSE format('c%s %s %s', place, split_part(condition, ': ', 1),
                                       literal_of(split_part(condition, ': ', 2))) END, ' AND ')
    FROM (SELECT place, one_of(conditions) FROM cases,
                 LATERAL generate_series(1, one_of(ARRAY[0, 1, 1, 1, 1, 1, 2]) + 0 * place)
          WHERE name = wanted OFFSET 0) drawn (place, condition)
$$;

-- The statements that give each case a table, with entries from a build and from merges.
CREATE VIEW fill AS
SELECT statement FROM (
    SELECT name, min(place), string_agg(format('c%s', place), ', ' ORDER BY place) AS columns,
           format('SELECT %s FROM generate_series', string_agg(format('or_null(%s) AS c%s', draw, place),
                                                               ', ' ORDER BY place)) AS rows
    FROM cases GROUP BY name ORDER BY 2) tables, unnest(ARRAY[
        format('CREATE TABLE %s WITH (autovacuum_enabled = off) AS %s(1, 900)', name, rows),
        format('CREATE INDEX %1$s_index ON %1$s USING geomq (%2$s)', name, columns),
        format('INSERT INTO %s %s(1, 500)', name, rows),
        format('DELETE FROM %s WHERE draw(5) = 0', name),
        format('VACUUM (INDEX_CLEANUP ON) %s', name),
        format('INSERT INTO %s %s(1, 30)', name, rows),
        format('DELETE FROM %s WHERE ctid < ''(1,0)'' AND draw(5) = 0', name)]) statement;

CREATE FUNCTION try_case(name text, rounds int) RETURNS boolean LANGUAGE sql AS $$
    SELECT count(*) FILTER (WHERE agreed(name::regclass, condition) > 0) > rounds / 10 AND
           geomq_verify(name || '_index')
    FROM (SELECT draw_condition(name) FROM generate_series(1, rounds) OFFSET 0) drawn (condition)
    WHERE condition IS NOT NULL
$$;
\set ECHO all
