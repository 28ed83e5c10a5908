-- Enters a new database in :encoding, and compares an index of its characters with plain SQL.
\set ECHO none
\c :first_database
SET client_min_messages = warning;
DROP DATABASE IF EXISTS regress_geomq_encoding;
CREATE DATABASE regress_geomq_encoding ENCODING :'encoding' LOCALE 'C' TEMPLATE template0;
\c regress_geomq_encoding
CREATE EXTENSION geomq;

-- Single bytes, or the two-byte codes that all the EUC encodings have.
CREATE TABLE labels AS
SELECT code AS id, convert_from(decode(to_hex(code), 'hex'), :'encoding') AS label
FROM generate_series(32, 65535) code
WHERE CASE WHEN :'encoding' ~ 'EUC' THEN code / 256 BETWEEN 161 AND 254 AND code % 256 BETWEEN 161 AND 254
           ELSE code < 256 END;
CREATE TABLE indexes AS
SELECT geomq_merge(ix) AS ix FROM (SELECT geomq_build(id, ROW(label, 1)) FROM labels GROUP BY id % 2) p (ix);
CREATE TYPE item AS (label text, at int);

SELECT format('%s: %s labels, %s not found alone, %s listed otherwise, verified: %s', :'encoding', count(*),
              count(*) FILTER (WHERE ARRAY(SELECT geomq_stab(ix, ROW(label, 1))) <> ARRAY[labels.id::bigint]),
              count(*) FILTER (WHERE (listed.item::item).label IS DISTINCT FROM label),
              (SELECT geomq_verify(ix) FROM indexes))
FROM indexes, labels LEFT JOIN geomq_items((SELECT ix FROM indexes)) listed ON listed.id::int = labels.id;
\set ECHO all
