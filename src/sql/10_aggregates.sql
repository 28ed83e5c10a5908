
-- Building

-- Each aggregate has a step function and a final function with its own arguments.

CREATE FUNCTION geomq_build_step(state internal, id "any", item "any") RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_step(internal, "any", "any") IS 'adds a row for geomq_build';
CREATE FUNCTION geomq_build_final(state internal, id "any", item "any") RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_final(internal, "any", "any") IS 'makes the index for geomq_build';
CREATE AGGREGATE geomq_build(id "any", item "any") (
	SFUNC = geomq_build_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_build_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_build("any", "any") IS
	'an index of the items: values, ranges, networks, points, boxes, segments or rows';

CREATE FUNCTION geomq_build_step(state internal, id "any", lo anycompatible, hi anycompatible)
	RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_step(internal, "any", anycompatible, anycompatible) IS
	'adds a row for geomq_build';
CREATE FUNCTION geomq_build_final(state internal, id "any", lo anycompatible, hi anycompatible)
	RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_final(internal, "any", anycompatible, anycompatible) IS
	'makes the index for geomq_build';
CREATE AGGREGATE geomq_build(id "any", lo anycompatible, hi anycompatible) (
	SFUNC = geomq_build_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_build_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_build("any", anycompatible, anycompatible) IS
	'an index of the intervals from lo to hi, both included';

CREATE FUNCTION geomq_build_weighted_step(state internal, id "any", item "any", weight "any")
	RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_weighted_step(internal, "any", "any", "any") IS
	'adds a row for geomq_build_weighted';
CREATE FUNCTION geomq_build_weighted_final(state internal, id "any", item "any", weight "any")
	RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_weighted_final(internal, "any", "any", "any") IS
	'makes the index for geomq_build_weighted';
CREATE AGGREGATE geomq_build_weighted(id "any", item "any", weight "any") (
	SFUNC = geomq_build_weighted_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_build_weighted_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_build_weighted("any", "any", "any") IS
	'an index of the items, with a number for each to sum or rank them by';

CREATE FUNCTION geomq_build_weighted_step(state internal, id "any", lo anycompatible,
		hi anycompatible, weight "any") RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_weighted_step(internal, "any", anycompatible, anycompatible, "any") IS
	'adds a row for geomq_build_weighted';
CREATE FUNCTION geomq_build_weighted_final(state internal, id "any", lo anycompatible,
		hi anycompatible, weight "any") RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_weighted_final(internal, "any", anycompatible, anycompatible, "any") IS
	'makes the index for geomq_build_weighted';
CREATE AGGREGATE geomq_build_weighted(id "any", lo anycompatible, hi anycompatible, weight "any") (
	SFUNC = geomq_build_weighted_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_build_weighted_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_build_weighted("any", anycompatible, anycompatible, "any") IS
	'an index of the intervals from lo to hi, with a number for each to sum or rank them by';

CREATE FUNCTION geomq_build_using_step(state internal, structure text, id "any", item "any")
	RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_using_step(internal, text, "any", "any") IS
	'adds a row for geomq_build_using';
CREATE FUNCTION geomq_build_using_final(state internal, structure text, id "any", item "any")
	RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_using_final(internal, text, "any", "any") IS
	'makes the index for geomq_build_using';
CREATE AGGREGATE geomq_build_using(structure text, id "any", item "any") (
	SFUNC = geomq_build_using_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_build_using_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_build_using(text, "any", "any") IS
	'an index of the items in a segment_tree, interval_tree, priority_search_tree or range_tree';

CREATE FUNCTION geomq_build_using_step(state internal, structure text, id "any", item "any",
		weight "any") RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_using_step(internal, text, "any", "any", "any") IS
	'adds a row for geomq_build_using';
CREATE FUNCTION geomq_build_using_final(state internal, structure text, id "any", item "any",
		weight "any") RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_build_using_final(internal, text, "any", "any", "any") IS
	'makes the index for geomq_build_using';
CREATE AGGREGATE geomq_build_using(structure text, id "any", item "any", weight "any") (
	SFUNC = geomq_build_using_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_build_using_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_build_using(text, "any", "any", "any") IS
	'an index of the items in the given structure, with a number for each';

CREATE FUNCTION geomq_merge_step(state internal, index bytea) RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_merge_step(internal, bytea) IS 'adds a row for geomq_merge';
CREATE FUNCTION geomq_merge_final(state internal, index bytea) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION geomq_merge_final(internal, bytea) IS 'makes the index for geomq_merge';
CREATE AGGREGATE geomq_merge(index bytea) (
	SFUNC = geomq_merge_step, STYPE = internal, SSPACE = 1024,
	FINALFUNC = geomq_merge_final, FINALFUNC_EXTRA, PARALLEL = SAFE);
COMMENT ON AGGREGATE geomq_merge(bytea) IS 'one index with the items of many';
