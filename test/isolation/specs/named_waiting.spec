# Who waits for whom, and who fails to serialize.  "bulk" steps write enough to fold.

setup
{
	CREATE TABLE t (id int, n int);
	CREATE TABLE u (id int, n int);
	DO $$ BEGIN PERFORM geomq_create_index('ix', 't', 'n', 'id'); END $$;
}

teardown
{
	DROP TABLE t, u;
}

session a
step a_begin { BEGIN; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_bulk { INSERT INTO t SELECT i, 1 FROM generate_series(1, 2000) i; }
step a_book { INSERT INTO t SELECT 1, 1 WHERE NOT geomq_any('ix', 1); }
step a_look { SELECT geomq_any('ix', 1); }
step a_refresh { SELECT geomq_refresh_index('ix'); }
step a_rebuild { SELECT geomq_refresh_index('ix', rebuild => true); }
step a_write_u { INSERT INTO u VALUES (1, 1); }
step a_commit { COMMIT; }

session b
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1 AS snapshot; }
step b_bulk { INSERT INTO t SELECT i, 1 FROM generate_series(1, 2000) i; }
step b_book { INSERT INTO t SELECT 2, 1 WHERE NOT geomq_any('ix', 1); }
step b_refresh { SELECT geomq_refresh_index('ix'); }
step b_create { SELECT geomq_create_index('ux', 'u', 'n', 'id'); }
step b_commit { COMMIT; }

session c
step ask { SELECT geomq_count('ix', 1), count(*) FROM t; }
step ask_u { SELECT geomq_count('ux', 1), count(*) FROM u; }
step pending { SELECT pending FROM geomq_indexes WHERE name = 'ix'; }

# A refresh holds up neither writers nor readers, only another refresh.
permutation a_begin a_refresh b_bulk ask pending b_refresh a_commit ask pending

# One that folds at commit does its waiting when it is called.
permutation a_begin a_refresh b_serializable b_refresh a_commit b_commit

# A rebuild holds up writers, and no reader.
permutation a_begin a_rebuild ask b_bulk a_commit ask

# Creation waits for a writer, and so misses nothing.
permutation a_begin a_write_u b_create a_commit ask_u

# Serializable writers fold, each other's entries too, without a conflict.
permutation a_serializable b_serializable a_bulk b_bulk a_commit b_commit ask pending

# Asking the index is reading the table: one of two bookings must fail.
permutation a_serializable b_serializable a_book b_book a_commit b_commit ask
permutation a_look a_serializable b_serializable a_book a_commit b_book b_commit ask
