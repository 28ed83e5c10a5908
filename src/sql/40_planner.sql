
-- The planner

CREATE FUNCTION geomq_support(request internal) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION geomq_support(internal) IS
	'tells the planner the rows and the cost of the geomq query functions';
