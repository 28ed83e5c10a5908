
-- Named indexes

CREATE FUNCTION geomq_create_index(name text, source regclass, item text, id text DEFAULT NULL,
		weight text DEFAULT NULL, structure text DEFAULT 'auto',
		if_not_exists boolean DEFAULT false) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_create_index(text, regclass, text, text, text, text, boolean) IS
	'creates an index that follows its table; item, id and weight are expressions over its columns';

CREATE FUNCTION geomq_refresh_index(name text, rebuild boolean DEFAULT false) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION geomq_refresh_index(text, boolean) IS
	'folds the pending changes into a named index, or builds it anew if it has lost track of its table';

CREATE FUNCTION geomq_drop_index(name text, if_exists boolean DEFAULT false) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION geomq_drop_index(text, boolean) IS 'drops a named index';

CREATE FUNCTION geomq_list_indexes() RETURNS TABLE (name text, "table" regclass, item text, id text,
		weight text, structure text, items bigint, pending bigint, parts integer, bytes bigint,
		needs_refresh boolean)
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE ROWS 10;
COMMENT ON FUNCTION geomq_list_indexes() IS 'the rows of the view geomq_indexes';

CREATE VIEW geomq_indexes AS SELECT * FROM @extschema@.geomq_list_indexes();
COMMENT ON VIEW geomq_indexes IS 'the named indexes in this database';
GRANT SELECT ON geomq_indexes TO PUBLIC;

-- Dumps name the first two.

CREATE FUNCTION geomq_definition(store regclass, key regclass, structure text, weighted boolean,
		VARIADIC expressions "any") RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION geomq_definition(regclass, regclass, text, boolean, "any") IS
	'holds the definition of a named index, in the condition of a trigger that never fires';

CREATE FUNCTION geomq_trigger() RETURNS trigger
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_trigger() IS 'the function of every trigger of a named index';

CREATE FUNCTION geomq_follow(seal internal, store oid, VARIADIC columns "any") RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_follow(internal, oid, "any") IS 'logs a written row for a named index';
-- Every writer calls it, whatever the default privileges are.
GRANT EXECUTE ON FUNCTION geomq_follow(internal, oid, "any") TO PUBLIC;

CREATE FUNCTION geomq_after_ddl() RETURNS event_trigger
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_after_ddl() IS 'the function of the event trigger geomq_after_ddl';

CREATE EVENT TRIGGER geomq_after_ddl ON ddl_command_end
	WHEN TAG IN ('CREATE TRIGGER', 'CREATE TABLE', 'ALTER TABLE', 'CREATE INDEX', 'GRANT', 'REVOKE')
	EXECUTE FUNCTION @extschema@.geomq_after_ddl();
ALTER EVENT TRIGGER geomq_after_ddl ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER geomq_after_ddl IS
	'builds named indexes when they are restored, and has them follow partitions, owners and grants';

CREATE TYPE geomq_opaque;
CREATE FUNCTION geomq_opaque_in(cstring) RETURNS @extschema@.geomq_opaque
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION geomq_opaque_out(@extschema@.geomq_opaque) RETURNS cstring
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION geomq_opaque_recv(internal) RETURNS @extschema@.geomq_opaque
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION geomq_opaque_send(@extschema@.geomq_opaque) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE TYPE geomq_opaque (INPUT = @extschema@.geomq_opaque_in, OUTPUT = @extschema@.geomq_opaque_out,
	RECEIVE = @extschema@.geomq_opaque_recv, SEND = @extschema@.geomq_opaque_send,
	INTERNALLENGTH = VARIABLE, ALIGNMENT = int4, STORAGE = external);
COMMENT ON TYPE @extschema@.geomq_opaque IS
	'the contents of a named index, which SQL can neither read nor write';
COMMENT ON FUNCTION geomq_opaque_in(cstring) IS 'ignores its input';
COMMENT ON FUNCTION geomq_opaque_out(@extschema@.geomq_opaque) IS 'shows nothing';
COMMENT ON FUNCTION geomq_opaque_recv(internal) IS 'ignores its input';
COMMENT ON FUNCTION geomq_opaque_send(@extschema@.geomq_opaque) IS 'sends nothing';

CREATE FUNCTION geomq_before_ddl() RETURNS event_trigger
	AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION geomq_before_ddl() IS 'the function of the event trigger geomq_before_ddl';

CREATE EVENT TRIGGER geomq_before_ddl ON ddl_command_start
	WHEN TAG IN ('CREATE TRIGGER', 'ALTER TABLE', 'DROP TABLE')
	EXECUTE FUNCTION @extschema@.geomq_before_ddl();
ALTER EVENT TRIGGER geomq_before_ddl ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER geomq_before_ddl IS
	'prepares named indexes for a restore, for a partition that goes, and for ALTER TABLE';
