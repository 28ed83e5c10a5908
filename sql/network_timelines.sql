-- geomq_peak, geomq_peak_sum and geomq_cover on networks, against a count of each address.
\i sql/lib/setup.sql

-- Each zone is 512 addresses: some at an end of their family, and two across a half of a key.
CREATE TABLE zones (zone, first) AS VALUES
    (1, inet '10.0.0.0'), (2, '255.255.254.0'), (3, '::'), (4, '2001:db8::ffff:ffff:ffff:ff00'),
    (5, '2001:db8:0:1:ffff:ffff:ffff:ff00'), (6, 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:fe00');
CREATE TABLE addresses AS SELECT first + step AS address FROM zones, generate_series(0, 511) step;
CREATE FUNCTION around(address inet, host_bits int) RETURNS cidr LANGUAGE sql IMMUTABLE AS
    'SELECT network(set_masklen(address, masklen(address) - host_bits))';

CREATE TABLE items AS
SELECT n AS id, (n % 2)::text AS site, draw_weight() AS weight, around(lo, draw(6)) AS net, lo,
       lo + least(draw(20), 511 - step) AS hi
FROM (SELECT n, first, draw(512) FROM zones, generate_series(zone * 100, zone * 100 + 59) n)
     drawn (n, first, step), LATERAL (SELECT first + step) l (lo);
CREATE TABLE queries AS
SELECT around(first + draw(512), n % 9) AS network FROM zones, generate_series(1, 9) n
UNION ALL VALUES (cidr '0.0.0.0/0'), ('::/0'), ('2001:db8::/32'), ('192.0.2.0/24');

-- The fewest prefixes are the largest ones that are wholly covered.
CREATE FUNCTION compare(item text, holds text, label text DEFAULT '',
                        OUT prefixes bigint, OUT comparisons bigint, OUT mismatches bigint)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        WITH levels AS MATERIALIZED (
            SELECT address, count(*), sum(weight) FROM addresses JOIN items ON %2$s GROUP BY address),
        whole AS MATERIALIZED (
            SELECT around(address, bits) AS prefix FROM levels, generate_series(0, 9) bits
            GROUP BY 1, bits HAVING count(*) = 1 << bits),
        largest AS MATERIALIZED (
            SELECT prefix FROM whole WHERE network(set_masklen(prefix, masklen(prefix) - 1))
                                           NOT IN (TABLE whole))
        SELECT sum(cardinality(cover)), count(*), count(*) FILTER (WHERE
            (geomq_peak(ix, network %3$s), geomq_peak_sum(ix, network %3$s),
             geomq_cover(ix, network %3$s)) IS DISTINCT FROM (peak, peak_sum, cover))
        FROM (SELECT geomq_build_weighted(id, %1$s, weight) AS ix FROM items) built, queries,
             LATERAL (SELECT coalesce(max(count), 0), max(sum)::numeric FROM levels
                      WHERE address <<= network) p (peak, peak_sum),
             LATERAL (SELECT ARRAY(SELECT CASE WHEN prefix >> network THEN network ELSE prefix END
                                   FROM largest WHERE prefix && network ORDER BY 1)) c (cover)$sql$,
        item, holds, label) INTO prefixes, comparisons, mismatches;
END $$;

SELECT * FROM compare('net', 'net >>= address');
SELECT * FROM compare('lo, hi', 'address BETWEEN lo AND hi');
SELECT * FROM compare('ROW(site, net)', $$net >>= address AND site = '1'$$, $$, '1'$$);

-- Whole families, and a pair that runs from one into the other.
SELECT geomq_cover(ix, cidr '0.0.0.0/0') AS four, geomq_cover(ix, cidr '::/0') AS six
FROM (SELECT geomq_build(1, net) FROM unnest('{0.0.0.0/1,128.0.0.0/1,::/0}'::cidr[]) net
      UNION ALL SELECT geomq_build(1, inet '255.255.255.253', inet '::2')
      UNION ALL SELECT geomq_build(1, NULL)) built (ix);

-- By name, under writes.
CREATE TABLE leases (id int PRIMARY KEY, net cidr, users int);
INSERT INTO leases SELECT n, around('10.0.0.0'::inet + 4 * n, 2), 2 FROM generate_series(0, 63) n;
SELECT geomq_create_index('leases_ix', 'leases', 'net', weight => 'users');
DELETE FROM leases WHERE id = 32;
INSERT INTO leases VALUES (100, '10.0.0.8/31', 5);
SELECT geomq_peak('leases_ix', network), geomq_peak_sum('leases_ix', network),
       geomq_cover('leases_ix', network)
FROM (VALUES (cidr '10.0.0.0/16')) v (network);

\i sql/lib/refusals.sql
CREATE TABLE indexes AS SELECT geomq_build(1, int4range(1, 5)) AS spans;
SELECT refused('42804', $$geomq_cover(spans, cidr '10.0.0.0/8')$$, $$geomq_peak_sum(spans, '[1,2)')$$);
\i sql/lib/teardown.sql
