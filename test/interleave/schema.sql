CREATE EXTENSION geomq;

CREATE TYPE wing AS ENUM ('east');
CREATE FUNCTION same(int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT $1';

-- A row's span starts at its id, so those of "spare", which comes and goes, can be told apart.
CREATE TABLE t (id int PRIMARY KEY, wing wing, span int4range, weight int, note int)
PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (200);
CREATE TABLE middle PARTITION OF t FOR VALUES FROM (200) TO (1000) PARTITION BY RANGE (id);
CREATE TABLE high PARTITION OF middle FOR VALUES FROM (200) TO (400);

CREATE FUNCTION fresh_rows(first int, last int) RETURNS SETOF t LANGUAGE sql AS $$
    SELECT n, wing 'east', int4range(n, n + 9), n % 7, 0 FROM generate_series(first, last, 3) n
$$;
CREATE PROCEDURE create_spare() LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE spare (LIKE t INCLUDING ALL);
    INSERT INTO spare SELECT * FROM fresh_rows(500, 599);
END $$;
CALL create_spare();

-- The rows added and removed.  It is never rewritten, so every snapshot sees it truly.
CREATE TABLE witness (sign int, id int, wing wing, span int4range, weight int);
CREATE FUNCTION testify() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO witness
    SELECT -1, old.id, old.wing, old.span, old.weight WHERE TG_OP <> 'INSERT' UNION ALL
    SELECT 1, new.id, new.wing, new.span, new.weight WHERE TG_OP <> 'DELETE';
    RETURN NULL;
END $$;
CREATE TRIGGER testify AFTER INSERT OR UPDATE OR DELETE ON t FOR EACH ROW
EXECUTE FUNCTION testify();
INSERT INTO t SELECT * FROM fresh_rows(0, 399);

CREATE PROCEDURE create_index() LANGUAGE sql AS $$
    SELECT geomq_create_index('ix', 't', 'ROW(wing, span)', weight => 'same(weight)')
$$;
CALL create_index();

CREATE TABLE names AS SELECT 'ix' AS name;
GRANT SELECT ON t, witness, names TO visitor;
