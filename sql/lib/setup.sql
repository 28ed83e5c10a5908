-- Starts a test file: a scratch schema, fixed settings and seeded random numbers.
\set ECHO none
SET client_min_messages = warning;
DROP SCHEMA IF EXISTS scratch CASCADE;
CREATE SCHEMA scratch;
SET search_path = scratch, public;
SET datestyle = 'ISO, YMD';
SET intervalstyle = 'postgres';
SET timezone = 'UTC';
SET jit = off;
-- Plain SQL is the oracle, so it must not run on the trees.
SET geomq.enable_join = off;
SET geomq.enable_aggregate = off;
\pset null '(null)'

-- random() gives other numbers in other versions of PostgreSQL; its hash functions do not.
CREATE TEMPORARY SEQUENCE draws;

-- A whole number from 0 to bound - 1.
CREATE FUNCTION draw(bound bigint) RETURNS bigint LANGUAGE sql AS $$
    SELECT (hashint8extended(nextval('draws'), 2026) & 9223372036854775807) % bound
$$;

CREATE FUNCTION draw(bound int) RETURNS int LANGUAGE sql AS $$
    SELECT draw(bound::bigint)::int
$$;

CREATE FUNCTION one_of(choices anyarray) RETURNS anyelement LANGUAGE sql AS $$
    SELECT choices[1 + draw(cardinality(choices))]
$$;

-- The value, but NULL one time in forty.
CREATE FUNCTION or_null(value anyelement) RETURNS anyelement LANGUAGE sql AS $$
    SELECT CASE WHEN draw(40) > 0 THEN value END
$$;

-- Ids repeat, and some are negative.
CREATE FUNCTION draw_id() RETURNS bigint LANGUAGE sql AS $$
    SELECT draw(3000) - 500
$$;

-- Weights tie often, and some are negative or NULL.
CREATE FUNCTION draw_weight() RETURNS int LANGUAGE sql AS $$
    SELECT CASE WHEN draw(10) > 0 THEN draw(60) - 20 END
$$;

CREATE FUNCTION ids(index bytea, query anyelement, relation text DEFAULT 'overlaps')
RETURNS bigint[] LANGUAGE sql AS $$
    SELECT ARRAY(SELECT geomq_window(index, query, relation) ORDER BY 1)
$$;

-- The structures that hold each kind of item.
CREATE FUNCTION holders(kind text) RETURNS text[] LANGUAGE sql IMMUTABLE AS $$
    SELECT 'auto'::text || CASE kind
        WHEN 'values' THEN '{range_tree}'
        WHEN 'intervals' THEN '{segment_tree,interval_tree,priority_search_tree}'
        WHEN 'two columns' THEN '{}'
        WHEN 'points' THEN '{priority_search_tree,range_tree}'
        WHEN 'boxes' THEN '{segment_tree}'
        WHEN 'straight segments' THEN '{segment_tree,interval_tree}'
        WHEN 'segments' THEN '{segment_tree}'
        WHEN 'value and interval' THEN '{segment_tree,interval_tree,range_tree}'
        WHEN 'values and intervals' THEN '{segment_tree,range_tree}'
        ELSE ARRAY['no such kind: ' || kind]
    END::text[]
$$;

-- The aggregate call that builds an index over a table called i.
CREATE FUNCTION build_call(structure text, item text, weight text DEFAULT NULL) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN structure <> 'auto' THEN format('geomq_build_using(%L, ', structure)
                WHEN weight IS NULL THEN 'geomq_build('
                ELSE 'geomq_build_weighted(' END || concat_ws(', ', 'i.id', item, weight) || ')'
$$;

-- A float weight stands for the shortest decimal that reads back as the same double.
CREATE FUNCTION exact(weight anyelement) RETURNS numeric LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN pg_typeof(weight) IN ('real'::regtype, 'float8'::regtype)
                THEN weight::float8::text::numeric ELSE weight::numeric END
$$;
\set ECHO all
