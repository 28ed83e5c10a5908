
-- Plain SQL

CREATE FUNCTION geomq_load() RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c PARALLEL SAFE;
COMMENT ON FUNCTION geomq_load() IS
	'loads the library, so that this connection can run plain SQL on the trees';
