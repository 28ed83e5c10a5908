# A named index answers as its table does under every snapshot, however old.
# Each "ask" shows the number of rows and the sum of their ids, by both ways.

setup
{
	CREATE TABLE t (id int PRIMARY KEY, n int) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (6);
	CREATE TABLE high PARTITION OF t FOR VALUES FROM (6) TO (100);
	CREATE TABLE spare AS SELECT 100 AS id, 100 AS n;
	ALTER TABLE spare ALTER id SET NOT NULL;
	INSERT INTO t SELECT i, i FROM generate_series(1, 10) i;
	CREATE VIEW answers AS
	SELECT * FROM (SELECT count(*), sum(id) FROM t) AS "table",
		(SELECT count(*) AS index_count, sum(id) AS index_sum
		 FROM geomq_window('ix', int4range(0, NULL)) id) AS index;
	DO $$ BEGIN PERFORM geomq_create_index('ix', 't', 'n'); END $$;
}

teardown
{
	DROP TABLE IF EXISTS t, spare, high CASCADE;
}

session reader
step committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step ask { TABLE answers; }
step own_write { INSERT INTO t VALUES (50, 50); }
step own_refresh { SELECT geomq_refresh_index('ix'); }
step own_rebuild { SELECT geomq_refresh_index('ix', rebuild => true); }
step own_truncate { TRUNCATE high; }
step finish { COMMIT; }

session writer
step begin { BEGIN; }
step write { INSERT INTO t VALUES (20, 20); DELETE FROM t WHERE id = 1; }
step commit { COMMIT; }
step rollback { ROLLBACK; }

session owner
step refresh { SELECT geomq_refresh_index('ix'); }
step rebuild { SELECT geomq_refresh_index('ix', rebuild => true); }
step recreate { SELECT geomq_drop_index('ix'), geomq_create_index('ix', 't', 'n'); }
step other_write { INSERT INTO t VALUES (30, 30); }
step truncate { TRUNCATE t; }
step truncate_one { TRUNCATE high; }
step rewrite { ALTER TABLE t ADD COLUMN luck float8 DEFAULT random(); }
step attach { ALTER TABLE t ATTACH PARTITION spare DEFAULT; }
step detach { ALTER TABLE t DETACH PARTITION high; }

permutation committed begin write ask commit ask finish
permutation committed begin write rollback ask finish
permutation repeatable ask write refresh ask own_write ask finish ask

# An entry that commits after a fold has passed it by.
permutation begin write other_write refresh ask commit ask refresh ask

# The snapshot is older than the index, or than what it was last built from.
permutation repeatable write recreate ask own_write ask finish ask
permutation repeatable write rebuild ask finish ask
permutation repeatable attach ask finish ask
permutation repeatable write detach ask finish ask

# These are not MVCC-safe: an older snapshot finds the table empty.
permutation repeatable truncate write ask finish ask
permutation repeatable truncate_one ask finish ask
permutation repeatable rewrite ask finish ask

# A transaction must not see, through its own upkeep, what its snapshot hides.
permutation repeatable write own_refresh ask finish ask
permutation repeatable write own_rebuild ask finish ask
permutation repeatable write own_truncate ask finish ask
