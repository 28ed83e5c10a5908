-- IPv4 and IPv6 networks in one index, against plain SQL.
\i sql/lib/setup.sql
\i sql/lib/compare.sql
\i sql/lib/networks.sql

CREATE TABLE items AS
SELECT n, draw_id() AS id, draw_weight() AS weight, or_null(draw_network()) AS net,
       least(a, b) AS lo, or_null(greatest(a, b)) AS hi
FROM (SELECT n, draw_address(4 + n % 2 * 2), draw_address(4 + n % 2 * 2)
      FROM generate_series(1, 1500) n) ends (n, a, b);
CREATE TABLE queries AS
SELECT n, draw_network() AS net, draw_address(4 + n % 2 * 2) AS address
FROM generate_series(1, 24) n;

SELECT item, query, c.*
FROM unnest('{i.net,i.net::cidr}'::text[]) item,
     unnest('{q.address,q.net,q.net::cidr}'::text[]) query,
     compare('intervals', item, query, format('related(%s, %s, relation)', item, query),
             stab => query = 'q.address') c;

-- Two columns are the addresses between them, whatever their masks.  A query
-- with host bits is then one address, and any other its network.
CREATE FUNCTION asked(query inet) RETURNS inet LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN host(query) = host(network(query)) THEN query ELSE host(query)::inet END
$$;
SELECT item, query, c.*
FROM (VALUES ('i.lo, i.hi'), ('set_masklen(i.lo, 8), set_masklen(i.hi, 3)')) i (item),
     unnest('{q.address,q.net,q.net::cidr}'::text[]) query,
     compare('two columns', item, query,
             format('i.hi IS NOT NULL AND
                     related(i.lo, i.hi, first_address(asked(%1$s)), last_address(asked(%1$s)),
                             relation)', query),
             stab => query = 'q.address') c;

SELECT query, query BETWEEN lo AND hi AS plain, geomq_any(ix, query), geomq_any(ix, query::text) AS text
FROM (VALUES (inet '10.0.0.64/24', inet '10.0.0.127/24')) ends (lo, hi),
     LATERAL (SELECT geomq_build(1, lo, hi) FROM (VALUES (lo, hi)) one (lo, hi)) built (ix),
     unnest('{10.0.0.63/24,10.0.0.64/24,10.0.0.127/24,10.0.0.128/24}'::inet[]) query;

-- The longest prefix is the match with the lowest weight.
SELECT * FROM compare('intervals', 'i.net', 'q.address', 'related(i.net, q.address, relation)',
                      weight => '-masklen(i.net)');
\i sql/lib/teardown.sql
