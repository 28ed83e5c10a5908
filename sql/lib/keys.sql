-- Random values, intervals and multiranges of every key type.
\set ECHO none

CREATE DOMAIN quantity AS int CHECK (VALUE <> 999999);
CREATE DOMAIN price AS numeric(30, 2);
CREATE TYPE int2range AS RANGE (subtype = smallint);
CREATE TYPE float4range AS RANGE (subtype = real);
CREATE TYPE float8range AS RANGE (subtype = float8);
CREATE TYPE timerange AS RANGE (subtype = time);
CREATE TYPE intervalrange AS RANGE (subtype = interval);
CREATE TYPE quantityrange AS RANGE (subtype = quantity);
CREATE TYPE pricerange AS RANGE (subtype = price);

-- range_type holds the intervals.  A value or a pair is the '[]' range of
-- closed_type, which on integers is discrete even where range_type is not.
-- "ordinary" makes the kth everyday key; "awkward" lists the others.
CREATE TABLE key_types (key_type, range_type, closed_type, ordinary, awkward) AS VALUES
    ('smallint', 'int2range', 'int4range', 'k - 20', '{-32768,-32767,32766,32767}'::text[]),
    ('integer', 'int4range', 'int4range', 'k - 20',
     '{-2147483648,-2147483647,-65536,65535,65536,2147483645,2147483646}'),
    ('bigint', 'int8range', 'int8range', '5000000000 + k + k / 7 * 70000',
     '{-9223372036854775808,-9223372036854775807,-4294967296,-1,0,1,4294967295,4294967296,
       9007199254740992,9007199254740993,9223372036854775805,9223372036854775806}'),
    ('real', 'float4range', 'float4range', '(k - 20) / 10.0',
     '{-Infinity,-3.4028235e38,-1e-45,-0,1e-45,1.0000001,16777216,3.4028235e38,Infinity,NaN}'),
    ('float8', 'float8range', 'float8range', '(k - 20) / 10.0',
     '{-Infinity,-1.7976931348623157e308,-5e-324,-0,5e-324,1e-323,0.30000000000000004,
       1.0000000000000002,9007199254740992,1.7976931348623157e308,Infinity,NaN}'),
    ('numeric', 'numrange', 'numrange', '(k - 20) * 0.1',
     '{-Infinity,-1e400,-123456789012345678901234567891,-123456789012345678901234567890,
       -0.1000000000000000000001,-0.10000000000000000000001,-1e-400,0.000,1e-400,
       0.1000000000000000000001,0.1000000000000000000002,0.99999999999999999999999,1,1.000,
       9999,10000,10001,9007199254740992,9007199254740993,1e400,Infinity,NaN}'),
    ('date', 'daterange', 'daterange', $$date '1999-12-15' + k$$,
     '{-infinity,4714-11-24 BC,0001-12-31 BC,0001-01-01,1970-01-01,294277-01-01,5874897-12-30,
       infinity}'),
    ('time', 'timerange', 'timerange', $$time '12:00' + k / 2 * interval '1 s' + k * interval '1 us'$$,
     '{00:00,00:00:00.000001,23:59:59.999999,24:00}'),
    ('timestamp', 'tsrange', 'tsrange', $$timestamp '1999-12-31' + k * interval '1 hour'$$,
     '{-infinity,4714-11-24 00:00 BC,1999-12-31 23:59:59.999999,2000-01-01 00:00:00.000001,
       294276-12-31 23:59:59.999999,infinity}'),
    ('timestamptz', 'tstzrange', 'tstzrange', $$timestamptz '2026-03-08' + k * interval '1 us'$$,
     '{-infinity,4714-11-24 00:00+00 BC,2026-03-08 05:30+05:30,2026-03-08 00:00-08,
       294276-12-31 23:59:59.999999+00,infinity}'),
    ('quantity', 'quantityrange', 'int4range', 'k', '{-2147483648,2147483646}'),
    ('price', 'pricerange', 'numrange', 'k * 0.25', '{-0.01,1234567890123456789012345678.01,NaN}'),
    ('interval', 'intervalrange', 'intervalrange', $$(k - 20) * interval '90 min 0.5 s'$$,
     '{-178956970 years -2147483648 days -2000000000 hours,-1 mon,-30 days,-1 day +00:00:00.000001,
       -00:00:00.000001,0,00:00:00.000001,1 day -00:00:01.000001,1 day,24:00,719:59:59.999999,1 year,
       360 days,300000 years,178956970 years 2147483647 days 2000000000:00:00.000001}');

-- Two keys in order, mostly near each other.
CREATE FUNCTION draw_ends(keys text[]) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    last CONSTANT int := cardinality(keys);
    lo CONSTANT int := 1 + draw(last);
BEGIN
    RETURN ARRAY[keys[lo], keys[least(last, lo + draw(one_of(ARRAY[2, 4, 4, 10, last])))]];
END $$;

CREATE FUNCTION draw_range(keys text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    ends CONSTANT text[] := draw_ends(keys);
BEGIN
    RETURN concat(one_of('{[,(}'::text[]), '"' || or_null(ends[1]) || '"', ',',
                  '"' || or_null(ends[2]) || '"', one_of('{],)}'::text[]));
END $$;

CREATE FUNCTION draw_multirange(keys text[]) RETURNS text LANGUAGE sql AS $$
    SELECT concat('{', string_agg(draw_range(keys), ','), '}') FROM generate_series(1, draw(5))
$$;

CREATE FUNCTION sorted_keys(type key_types, ordinary_count int, with_awkward boolean)
RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    keys text[];
BEGIN
    EXECUTE format($sql$
        SELECT array_agg(key::text ORDER BY key, key::text) FROM (
            SELECT (%2$s)::%1$s FROM generate_series(1, $1) k
            UNION ALL SELECT unnest($2)::%1$s WHERE $3) keys (key)$sql$,
        type.key_type, type.ordinary) INTO keys USING ordinary_count, type.awkward, with_awkward;
    RETURN keys;
END $$;

-- Makes a table with a value v, a pair lo and hi, a range r and a multirange m.
-- For the oracle, v_set and pair_set are v and the pair as closed_type, and
-- v_range is v as range_type.  A table called items always has NULLs.
-- Its last third has only everyday keys, which an index may store in fewer bits.
CREATE FUNCTION load_keys(target text, type_name text, row_count int, ordinary_count int,
                          with_nulls boolean DEFAULT false)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    type CONSTANT key_types := (SELECT t FROM key_types t WHERE key_type = type_name);
BEGIN
    EXECUTE format($sql$
        DROP TABLE IF EXISTS %1$I;
        CREATE TEMPORARY TABLE %1$I (n int, id bigint, weight int, v %2$s, lo %2$s, hi %2$s,
                                     r %3$s, m %4$s, v_set %5$s, pair_set %5$s, v_range %3$s);
        INSERT INTO %1$I
        SELECT n, draw_id(), draw_weight(), %6$s(one_of(keys))::%2$s, %6$s(ends[1])::%2$s,
               %6$s(ends[2])::%2$s, %6$s(draw_range(keys))::%3$s, %6$s(draw_multirange(keys))::%4$s
        FROM generate_series(1, $1) n,
             LATERAL (SELECT CASE WHEN n <= $1 - $1 / 3 THEN $2 ELSE $3 END) k (keys),
             LATERAL (SELECT draw_ends(keys), n) e (ends, for_row);
        UPDATE %1$I SET
            v_set = CASE WHEN v IS NOT NULL THEN %5$s(v, v, '[]') END,
            pair_set = CASE WHEN lo <= hi THEN %5$s(lo, hi, '[]') END,
            v_range = CASE WHEN v IS NOT NULL THEN %3$s(v, v, '[]') END;
        -- Some servers fail to analyze a numrange whose length is no float8.
        ANALYZE %1$I (n, id, weight, v, lo, hi)$sql$,
        target, type.key_type, type.range_type, replace(type.range_type, 'range', 'multirange'),
        type.closed_type, CASE WHEN with_nulls OR target = 'items' THEN 'or_null' END)
    USING row_count, sorted_keys(type, ordinary_count, true),
          sorted_keys(type, ordinary_count, false);
END $$;
\set ECHO all
