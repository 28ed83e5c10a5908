# A named index makes no writer fail, and holds up no statement that does not concern it.

setup
{
	CREATE TYPE wing AS ENUM ('east');
	CREATE TYPE colour AS ENUM ('red');
	CREATE TABLE t (id int PRIMARY KEY, wing wing) PARTITION BY RANGE (id);
	CREATE TABLE t1 PARTITION OF t FOR VALUES FROM (0) TO (100);
	CREATE TABLE t2 PARTITION OF t FOR VALUES FROM (100) TO (200);
	CREATE TABLE spare (LIKE t);
	INSERT INTO spare VALUES (200, 'east');
	DO $$ BEGIN PERFORM geomq_create_index('ix', 't', 'ROW(wing, id)'); END $$;
}

teardown
{
	DROP TABLE IF EXISTS t, spare;
	DROP TYPE wing, colour;
	DROP FUNCTION IF EXISTS unrelated;
}

# A session's first write to a partition locks the parent too, so the setup makes it.
session writer
setup { INSERT INTO t1 VALUES (1, 'east'); BEGIN; }
step write { INSERT INTO t1 VALUES (2, 'east'); }
step write_west { INSERT INTO t1 VALUES (3, 'west'); }
step commit { COMMIT; }

session owner
step begin { BEGIN; }
step drop_index { SELECT geomq_drop_index('ix'); }
step drop_store { DO $$ BEGIN SET LOCAL client_min_messages = warning; DROP TABLE ix CASCADE; END $$; }
step truncate_store { TRUNCATE ix; }
step gate { SELECT FROM pg_advisory_xact_lock(1); }
step drop_table { DROP TABLE t; }
step lock_other { LOCK t2; }
step attach { ALTER TABLE t ATTACH PARTITION spare DEFAULT; }
step end { COMMIT; }

session other
step function { CREATE OR REPLACE FUNCTION unrelated() RETURNS int LANGUAGE sql AS 'SELECT 1'; }
step label { ALTER TYPE colour ADD VALUE 'blue'; ALTER TYPE wing ADD VALUE 'west'; }
step rename { ALTER TYPE wing RENAME VALUE 'west' TO 'left'; }
step rows { SELECT count(*) FROM t; }
step both { SELECT (SELECT count(*) FROM geomq_items('ix')) AS index, count(*) FROM t; }
step gated
{
	SELECT (SELECT count(*) FROM pg_advisory_xact_lock(1)) AS gate,
		(SELECT count(*) FROM geomq_items('ix')) AS index, (SELECT count(*) FROM t);
}
step stale { SELECT needs_refresh FROM geomq_indexes; }

permutation write drop_index commit rows
permutation write drop_store commit rows
permutation write truncate_store commit both
permutation commit begin drop_table function label end

# A writer needs no other partition, and keeps up with what changes beside it.
permutation begin lock_other write commit end both
permutation write attach label write_west commit both rename stale

# A query that is under way goes on without a new partition.
permutation commit begin gate gated attach end both
