# USING geomq: counts in old snapshots, write skew, exclusion, and a build beside a writer.

setup
{
	CREATE TABLE t (span int4range) WITH (autovacuum_enabled = off);
	INSERT INTO t SELECT int4range(n, n + 10) FROM generate_series(1, 1000) n;
	CREATE INDEX t_span ON t USING geomq (span);
	CREATE TABLE u (span int4range, EXCLUDE USING geomq (span WITH &&));
}

setup { VACUUM t; }

teardown
{
	DROP TABLE t, u;
}

session a
setup { SET enable_seqscan = off; }
step a_begin { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_count { SELECT count(*) FROM t WHERE span @> 100; }
step a_insert { INSERT INTO t VALUES ('[100,101)'); }
step a_delete { DELETE FROM t WHERE ctid = '(0,96)'; }
step a_book { INSERT INTO u VALUES ('[1,5)'); }
step a_commit { COMMIT; }
step a_rollback { ROLLBACK; }

session b
setup { SET enable_seqscan = off; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_count { SELECT count(*) FROM t WHERE span @> 100; }
step b_insert { INSERT INTO t VALUES ('[100,101)'); }
step b_delete { DELETE FROM t WHERE ctid = '(0,95)'; }
step b_vacuum { VACUUM (INDEX_CLEANUP ON) t; }
step b_book { INSERT INTO u VALUES ('[4,9)'); }
step b_reindex { REINDEX INDEX CONCURRENTLY t_span; }
step b_verify { SELECT geomq_verify('t_span'); }
step b_commit { COMMIT; }

permutation a_begin a_count b_delete b_vacuum a_count b_count a_commit b_vacuum a_count
permutation a_begin a_count b_insert b_vacuum a_count b_count a_commit a_count
permutation a_serializable b_serializable a_count b_count a_insert b_insert a_commit b_commit
permutation a_serializable b_serializable a_count b_count a_delete b_delete a_commit b_commit
permutation a_begin a_book b_book a_commit
permutation a_begin a_book b_book a_rollback
permutation a_begin a_insert b_reindex a_insert a_commit b_count b_verify
