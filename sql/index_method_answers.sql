-- USING geomq finds what a sequential scan does, for each type and operator.
\i sql/lib/setup.sql
\i sql/lib/index_method.sql
\set ECHO none

CREATE TYPE mood AS ENUM ('low', 'calm', 'high');
CREATE TYPE floatrange AS RANGE (subtype = float8);
CREATE DOMAIN quantity AS int;

CREATE FUNCTION an_int() RETURNS int LANGUAGE sql AS $$ SELECT draw(40) - 10 $$;
CREATE FUNCTION a_bigint() RETURNS bigint LANGUAGE sql AS $$
    SELECT one_of(ARRAY[an_int(), an_int(), 9223372036854775807 - draw(2), -9223372036854775808])
$$;
CREATE FUNCTION a_float() RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE WHEN draw(8) > 0 THEN an_int() / 10::float8
                ELSE one_of('{NaN, Infinity, -Infinity, -0}'::float8[]) END
$$;
-- Some differ only after more digits than a key keeps.
CREATE FUNCTION a_numeric() RETURNS numeric LANGUAGE sql AS $$
    SELECT CASE WHEN draw(12) > 0 THEN draw(5) + draw(3) * one_of('{0, 1e-30, 1e-300}'::numeric[])
                ELSE one_of('{NaN, Infinity, -Infinity}'::numeric[]) END
$$;
-- Around the changes of the clocks in New York, and away from them.
CREATE FUNCTION a_timestamp() RETURNS timestamp LANGUAGE sql AS $$
    SELECT CASE WHEN draw(15) > 0
                THEN one_of('{2026-03-08, 2026-11-01, 2026-07-01, 1969-12-31}'::timestamp[]) +
                     one_of(ARRAY[draw(10) * interval '30 min', (draw(9) - 4) * interval '1 day'])
                ELSE one_of('{infinity, -infinity, 294276-12-30}'::timestamp[]) END
$$;
CREATE FUNCTION a_date() RETURNS date LANGUAGE sql AS $$
    SELECT CASE WHEN draw(30) > 0 THEN a_timestamp()::date ELSE date '300000-01-01' + draw(2) END
$$;
CREATE FUNCTION a_text() RETURNS text LANGUAGE sql AS $$
    SELECT repeat('é', one_of(ARRAY[0, 1, 31, 32, 5000])) || one_of('{"", a, b, "a "}'::text[])
$$;
CREATE FUNCTION bounds() RETURNS text LANGUAGE sql AS $$
    SELECT one_of('{"[)", "[]", "(]", "()"}'::text[])
$$;
CREATE FUNCTION an_int4range() RETURNS int4range LANGUAGE sql AS $$
    SELECT int4range(or_null(lo), or_null(lo + draw(12)), bounds()) FROM an_int() lo
$$;
CREATE FUNCTION a_numrange() RETURNS numrange LANGUAGE sql AS $$
    SELECT numrange(or_null(least(a, b)), or_null(greatest(a, b)), bounds())
    FROM a_numeric() a, a_numeric() b
$$;
CREATE FUNCTION a_floatrange() RETURNS floatrange LANGUAGE sql AS $$
    SELECT floatrange(or_null(least(a, b)), or_null(greatest(a, b)), bounds())
    FROM a_float() a, a_float() b
$$;
CREATE FUNCTION a_multirange() RETURNS int4multirange LANGUAGE sql AS $$
    SELECT coalesce(range_agg(an_int4range()), '{}') FROM generate_series(1, draw(4))
$$;
CREATE FUNCTION an_inet() RETURNS inet LANGUAGE sql AS $$
    SELECT one_of(ARRAY[format('10.%s.0.%s/%s', draw(2), draw(3), one_of('{0,8,15,16,31,32}'::int[])),
                        format('2001:db8::%s/%s', draw(3), one_of('{0,64,127,128}'::int[]))])::inet
$$;
-- Some are within the operators' tolerance of each other.
CREATE FUNCTION a_coordinate() RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE WHEN draw(60) > 0 THEN draw(10) + (draw(3) - 1) * 9e-7::float8
                ELSE one_of('{NaN, Infinity, -Infinity}'::float8[]) END
$$;
CREATE FUNCTION a_point() RETURNS point LANGUAGE sql AS $$
    SELECT point(a_coordinate(), a_coordinate())
$$;
CREATE FUNCTION a_box() RETURNS box LANGUAGE sql AS $$ SELECT box(a_point(), a_point()) $$;

CREATE FUNCTION each_of(operators text, VARIADIC draws text[]) RETURNS text[] LANGUAGE sql AS $$
    SELECT array_agg(operator || ': ' || draw ORDER BY operator, draw)
    FROM string_to_table(operators, ' ') operator, unnest(draws) draw
$$;
CREATE FUNCTION ordered(VARIADIC draws text[]) RETURNS text[] LANGUAGE sql AS $$
    SELECT each_of('< <= = >= >', VARIADIC draws)
$$;

CREATE TABLE kinds (kind text, draw text, conditions text[]);
INSERT INTO kinds
SELECT type, draw, ordered('an_int()::int2', 'an_int()', 'a_bigint()')
FROM (VALUES ('int2', 'an_int()::int2'), ('int', 'an_int()'), ('bigint', 'a_bigint()'),
             ('domain', 'an_int()::quantity')) integers (type, draw)
UNION ALL
SELECT type, 'a_float()::' || type, ordered('a_float()', 'a_float()::real')
FROM unnest('{real, float8}'::text[]) type
UNION ALL
SELECT type, draw, ordered('a_date()', 'a_timestamp()', 'a_timestamp()::timestamptz')
FROM (VALUES ('date', 'a_date()'), ('timestamp', 'a_timestamp()'),
             ('timestamptz', 'a_timestamp()::timestamptz')) times (type, draw)
UNION ALL
SELECT type, draw, each_of('=', draw)
FROM (VALUES ('text', 'a_text()'), ('varchar', 'a_text()::varchar'), ('bpchar', 'a_text()::bpchar'),
             ('uuid', 'md5(draw(9)::text)::uuid'), ('enum', 'one_of(enum_range(NULL::mood))')
     ) labels (type, draw)
UNION ALL
SELECT type, draw, each_of('&& @> <@', 'an_int4range()', 'a_multirange()') || each_of('@>', 'an_int()')
FROM (VALUES ('int4range', 'an_int4range()'), ('multirange', 'a_multirange()')) ranges (type, draw)
UNION ALL
SELECT type, 'an_inet()::' || type, each_of('&& >>= >> <<= << =', 'an_inet()')
FROM unnest('{inet, cidr}'::text[]) type
UNION ALL VALUES
    ('numeric', 'a_numeric()', ordered('a_numeric()')),
    ('time', 'make_time(draw(24), 0, 0)', ordered('make_time(draw(24), 0, 0)')),
    ('numrange', 'a_numrange()', each_of('&& @> <@', 'a_numrange()') || each_of('@>', 'a_numeric()')),
    ('floatrange', 'a_floatrange()', each_of('&& @> <@', 'a_floatrange()') || each_of('@>', 'a_float()')),
    ('point', 'a_point()', each_of('<@', 'a_box()', 'circle(a_point(), draw(4))',
                                   'polygon(5, circle(point(draw(9), draw(9)), 1 + draw(4)))',
                                   'polygon(a_box())')),
    ('box', 'a_box()', each_of('&& @> <@', 'a_box()') || each_of('@>', 'a_point()')),
    ('lseg', 'lseg(a_point(), a_point())', each_of('?#', 'a_box()'));

INSERT INTO cases (name, draw, conditions)
SELECT 'of_' || replace(columns, ' ', '_'), draw, conditions
FROM (SELECT kind FROM kinds UNION ALL VALUES
        ('int int'), ('real real'), ('int int int'), ('text timestamptz timestamptz'),
        ('numeric numeric uuid'), ('enum int4range'), ('int4range numrange'), ('inet int int'),
        ('int point'), ('box int4range'), ('int2 real real real'), ('enum int2 int4range int int')
     ) lists (columns),
     unnest(string_to_array(columns, ' ')) WITH ORDINALITY listed (kind, place) JOIN kinds USING (kind)
ORDER BY columns, place;

SET timezone = 'America/New_York';
SELECT * FROM fill \gexec
\set ECHO all

SELECT name, try_case(name, CASE count(*) WHEN 1 THEN 60 ELSE 150 END) AS agrees
FROM cases GROUP BY name ORDER BY name;
\i sql/lib/teardown.sql
