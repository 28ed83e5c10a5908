# A query that waits behind a rewrite or a reload never finds the index empty.
# The table has 3 rows, and 5 after a reload.  "witness" changes with it, by plain DML.

setup
{
	CREATE TABLE t (id int PRIMARY KEY, n int, note int) PARTITION BY RANGE (id);
	CREATE TABLE t1 PARTITION OF t FOR VALUES FROM (0) TO (100);
	INSERT INTO t SELECT i, 1 FROM generate_series(1, 3) i;
	CREATE TABLE witness AS SELECT 'ix' AS name, 3 AS rows;
	DO $$ BEGIN PERFORM geomq_create_index('ix', 't', 'n'); END $$;
	CREATE FUNCTION cached() RETURNS SETOF bigint LANGUAGE plpgsql AS $$
	BEGIN
		RETURN QUERY SELECT geomq_count('ix', 1) FROM witness;
	END $$;
}

teardown
{
	DROP TABLE t, witness;
	DROP FUNCTION cached;
}

session owner
setup { BEGIN; }
step rewrite { ALTER TABLE t ALTER note TYPE bigint; }
step reload
{
	TRUNCATE t;
	INSERT INTO t SELECT i, 1 FROM generate_series(1, 5) i;
	UPDATE witness SET rows = 5;
}
step reload_partition
{
	TRUNCATE t1;
	INSERT INTO t1 SELECT i, 1 FROM generate_series(1, 5) i;
	UPDATE witness SET rows = 5;
}
step migrate
{
	DO $$ BEGIN
		PERFORM geomq_drop_index('ix');
		ALTER TABLE t ALTER n TYPE bigint;
		PERFORM geomq_create_index('ix', 't', 'n');
	END $$;
}
step insert { INSERT INTO t VALUES (10, 1), (11, 1); }
step commit { COMMIT; }

session reader
setup { SET plan_cache_mode = force_generic_plan; }
step literal { SELECT geomq_count('ix', 1), rows FROM witness; }
step in_from { SELECT count(*) FROM geomq_stab('ix', 1); }
step in_union { SELECT 0 UNION ALL SELECT geomq_count('ix', 1); }
step in_subquery { SELECT (SELECT count(*) FROM geomq_items('ix')); }
step cached_plan { SELECT cached(); }
step prepare { PREPARE ask AS SELECT geomq_count($1::text, 1), rows FROM witness; }
step parameter { EXECUTE ask('ix'); }
step column { SELECT geomq_count(name, 1), rows FROM witness; }
step workers
{
	SET parallel_setup_cost = 0;
	SET parallel_tuple_cost = 0;
	SET min_parallel_table_scan_size = 0;
	SET parallel_leader_participation = off;
}
step in_worker { SELECT rows FROM witness WHERE geomq_count(name, 1) = rows; }
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step own_rewrite { ALTER TABLE t ALTER note TYPE numeric; }
step own_alter { ALTER TABLE t1 SET (fillfactor = 50); }
step own_delete { DELETE FROM t; }
step both { SELECT geomq_count('ix', 1), count(*) FROM t; }
step finish { COMMIT; }
teardown { RESET ALL; DEALLOCATE ALL; }

# With a name that the planner knows, the snapshot is taken after the wait, as for a table.
permutation rewrite literal commit
permutation reload literal commit
permutation reload_partition in_from commit
permutation reload in_union commit
permutation reload in_subquery commit
permutation migrate literal commit
permutation cached_plan reload cached_plan commit
permutation cached_plan reload_partition cached_plan commit

# With any other it is taken before, and the index agrees with the rest of the statement.
permutation prepare rewrite parameter commit
permutation prepare reload parameter commit parameter
permutation rewrite column commit
permutation reload_partition column commit column
permutation workers reload in_worker commit in_worker
permutation migrate column commit column

# Asking keeps a TRUNCATE out of every partition.
permutation repeatable column reload_partition column finish commit column

# A transaction's own rewrite shows it rows that its snapshot did not.
permutation repeatable both insert commit own_rewrite both own_delete both finish both

# It can also see two versions of the table's row in pg_class.
permutation repeatable rewrite commit own_alter both finish both
