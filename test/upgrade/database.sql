-- The database in dump-1.0.sql.  Release 1.0 ran this, and then "pg_dump --no-owner".
CREATE EXTENSION geomq;
CREATE TYPE wing AS ENUM ('east', 'west');
CREATE TYPE stay AS (wing wing, nights int4range);
CREATE FUNCTION doubled(int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT 2 * $1';
CREATE TABLE bookings (id int PRIMARY KEY, stay stay, price int) PARTITION BY RANGE (id);
CREATE TABLE early PARTITION OF bookings FOR VALUES FROM (0) TO (20);
CREATE TABLE late PARTITION OF bookings DEFAULT;

CREATE PROCEDURE book(first int, last int) LANGUAGE sql AS $$
    INSERT INTO bookings
    SELECT n, ROW((enum_range(NULL::wing))[n % 2 + 1], int4range(n % 11, n % 11 + 3))::stay, n
    FROM generate_series(first, last) n
$$;
CALL book(1, 30);
SELECT geomq_create_index('stays', 'bookings', 'stay', weight => 'doubled(price)'),
       geomq_create_index('nights', 'bookings', '(stay).nights', weight => 'price');

-- Both indexes are left with pending changes, and one definition with a dead OID.
CALL book(31, 36);
UPDATE bookings SET price = price + 100 WHERE id % 9 = 0;
DELETE FROM bookings WHERE id % 10 = 0;
REINDEX TABLE CONCURRENTLY nights;

CREATE TABLE kept_rows AS SELECT id, (stay).nights, price FROM bookings;
CREATE TABLE kept AS SELECT geomq_build_weighted(id, nights, price) AS index FROM kept_rows;
