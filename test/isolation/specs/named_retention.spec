# Partitions leave while others read and write.  "high" has 5 of the 10 rows.

setup
{
	CREATE TABLE t (id int PRIMARY KEY, n int) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF t FOR VALUES FROM (MINVALUE) TO (6);
	CREATE TABLE high PARTITION OF t FOR VALUES FROM (6) TO (100);
	INSERT INTO t SELECT i, 1 FROM generate_series(1, 10) i;
	CREATE TABLE names AS SELECT 'ix' AS name;
	CREATE VIEW answers AS SELECT count(*), geomq_count('ix', 1) FROM t;
	DO $$ BEGIN PERFORM geomq_create_index('ix', 't', 'n'); END $$;
}

teardown
{
	DROP TABLE IF EXISTS t, high, names CASCADE;
}

session reader
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step ask { TABLE answers; }
step own_write { INSERT INTO t VALUES (50, 1); }
step own_drop { DROP TABLE high; }
step committed { BEGIN; CREATE TEMPORARY TABLE scans ON COMMIT DROP AS
	SELECT pg_stat_get_xact_numscans('low'::regclass) AS before; }
step ask_late { SELECT geomq_count(name, 1) FROM names; }
step scanned { SELECT pg_stat_get_xact_numscans('low'::regclass) - before AS scans FROM scans; }
step finish { COMMIT; }

session holder
step hold { BEGIN; LOCK ONLY t IN ACCESS SHARE MODE; }
step hold_write { BEGIN; INSERT INTO t VALUES (40, 1); }
step release { COMMIT; }

session owner
step begin { BEGIN; }
step drop { DROP TABLE high; }
step detach { ALTER TABLE t DETACH PARTITION high CONCURRENTLY; }
step finalize { ALTER TABLE t DETACH PARTITION high FINALIZE; }
step attach { ALTER TABLE t ATTACH PARTITION high FOR VALUES FROM (6) TO (100); }
step unfollowed_drop { ALTER EVENT TRIGGER geomq_before_ddl DISABLE; DROP TABLE high;
	ALTER EVENT TRIGGER geomq_before_ddl ENABLE ALWAYS; }
step plain_detach { ALTER TABLE t DETACH PARTITION high; }
step locked_refresh { LOCK t; SELECT geomq_refresh_index('ix'); }
step commit { COMMIT; }

session writer
step write_low { INSERT INTO t VALUES (0, 1); }
step write_high { DELETE FROM high WHERE id = 10; }
step rebuild { SELECT geomq_refresh_index('ix', rebuild => true); }
step cancel { SELECT count(pg_cancel_backend(pid)) FROM pg_stat_activity
	WHERE query LIKE 'ALTER TABLE t DETACH%' AND datname = current_database(); }

# A query that waits gets what is left.  A late name gets what there was, with no scan of the table.
permutation begin drop ask commit
permutation committed begin drop ask_late commit scanned ask finish

# It must not get rows that had already gone when it began.
permutation unfollowed_drop begin locked_refresh ask_late commit

# While a concurrent detach waits, new snapshots do without the partition, and nobody else waits.
permutation hold detach ask write_low write_high ask release ask

# It waits for a writer of the partition, and so removes that row too.
permutation hold_write detach release ask

# An older snapshot still has the partition, and its own writes to it, until the detach ends.
permutation repeatable hold detach write_high ask own_write ask release finish ask
permutation plain_detach repeatable attach hold detach ask release finish ask

# A detach that is cancelled stays pending, and the index can even be rebuilt.
permutation hold detach(cancel) cancel release ask rebuild write_high ask finalize ask

# A transaction must not see, by dropping a partition, what its snapshot hides.
permutation repeatable write_low own_drop ask finish ask
