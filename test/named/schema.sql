-- What a plain database owner sets up: the extension in a schema of its own, and two tables.
CREATE SCHEMA "geo mq";
CREATE EXTENSION geomq SCHEMA "geo mq";
\ir ../../sql/lib/named.sql
\set ECHO none

CREATE TABLE plain (id int PRIMARY KEY, span int4range, weight int);
CREATE TABLE split (LIKE plain) PARTITION BY HASH (id);
CREATE TABLE split0 PARTITION OF split (PRIMARY KEY (id)) FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE split1 PARTITION OF split (PRIMARY KEY (id)) FOR VALUES WITH (MODULUS 2, REMAINDER 1);
SELECT geomq_create_index('plain_ix', 'plain', 'span', weight => 'weight'),
       geomq_create_index('hashed_ix', 'split', 'span', 'id', 'weight + 0');

-- One of several kinds of write to one row, or now and then to many.
CREATE FUNCTION write(target regclass, kind int, n int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format(CASE
        WHEN kind < 50 THEN 'INSERT INTO %s SELECT * FROM made_rows($1, $1) ON CONFLICT DO NOTHING'
        WHEN kind < 75 THEN 'UPDATE %s SET span = span_of($1 + $2), weight = $2 WHERE id = $1'
        WHEN kind < 99 THEN 'DELETE FROM %s WHERE id = $1'
        ELSE 'UPDATE %1$s SET weight = weight + 1
              WHERE id IN (SELECT id FROM %1$s WHERE id > $1 LIMIT 200 FOR UPDATE SKIP LOCKED)'
        END, target) USING n, kind;
END $$;
