-- Run by the database's owner, who is no superuser.
CREATE EXTENSION geomq;

-- Some have no end, some an empty range, and some a start after their end.
CREATE FUNCTION made_rows(count int) RETURNS TABLE (room int, lo int, hi int, span int4range)
LANGUAGE sql AS $$
    SELECT (random() * 5)::int, lo, CASE WHEN length < 295 THEN lo + length - 5 END,
           int4range(lo, lo + length)
    FROM (SELECT (random() * 10000)::int, (random() * 300)::int FROM generate_series(1, count)
         ) drawn (lo, length)
$$;

CREATE TABLE stays (room int, lo int, hi int, span int4range, note int);
INSERT INTO stays SELECT * FROM made_rows(12000);
CREATE INDEX stays_span ON stays USING geomq (span);
CREATE INDEX stays_room ON stays USING geomq (room, lo, hi);
CREATE INDEX stays_part ON stays USING geomq (point(lo, room)) WHERE room < 3;

CREATE TABLE exclusive (room int, span int4range, EXCLUDE USING geomq (room WITH =, span WITH &&));

-- A digest of the matching rows, or their number.  As all these functions are STABLE, one
-- statement asks them under one snapshot.
CREATE FUNCTION listed(source regclass, condition text, OUT digest numeric)
LANGUAGE plpgsql STABLE AS $$
BEGIN
    EXECUTE format('SELECT coalesce(sum(hashtid(ctid)), 0) FROM %s WHERE %s', source, condition)
    INTO digest;
END $$;

CREATE FUNCTION counted(source regclass, condition text, OUT count bigint)
LANGUAGE plpgsql STABLE AS $$
BEGIN
    EXECUTE format('SELECT count(*) FROM %s WHERE %s', source, condition) INTO count;
END $$;

CREATE FUNCTION by_table(regclass, text) RETURNS numeric[] STABLE
    SET enable_indexscan = off SET enable_bitmapscan = off
    RETURN ARRAY[listed($1, $2), counted($1, $2)];
CREATE FUNCTION by_index(regclass, text) RETURNS numeric[] STABLE
    SET enable_seqscan = off SET enable_bitmapscan = off
    RETURN ARRAY[listed($1, $2), counted($1, $2)];
CREATE FUNCTION by_bitmap(regclass, text) RETURNS numeric[] STABLE
    SET enable_seqscan = off SET enable_indexscan = off
    RETURN ARRAY[listed($1, $2), counted($1, $2)];

-- The number of matches.  An error if the three ways differ.
CREATE FUNCTION agreed(source regclass, condition text) RETURNS bigint LANGUAGE plpgsql STABLE AS $$
DECLARE
    expected numeric[] := by_table(source, condition);
    indexed numeric[] := by_index(source, condition);
    mapped numeric[] := by_bitmap(source, condition);
BEGIN
    IF indexed <> expected OR mapped <> expected THEN
        RAISE 'where %: the table has %, the index % and %', condition, expected, indexed, mapped;
    END IF;
    RETURN expected[2];
END $$;

CREATE FUNCTION stays_agree(x int, width int) RETURNS bigint STABLE
RETURN agreed('stays', format('span && int4range(%s, %s)', x, x + width)) +
       agreed('stays', format('room = %s AND lo < %s AND hi > %s', x % 5, x + width, x)) +
       agreed('stays', format($$room < 3 AND point(lo, room) <@ box '(%s,0),(%s,1)'$$, x, x + width));

CREATE FUNCTION all_verified() RETURNS boolean STABLE
RETURN (SELECT bool_and(geomq_verify(c.oid::regclass::text))
        FROM pg_class c JOIN pg_am a ON a.oid = relam JOIN pg_index ON indexrelid = c.oid
        WHERE amname = 'geomq' AND indisvalid AND (relpersistence = 'p' OR NOT pg_is_in_recovery()));
