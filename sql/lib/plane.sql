-- An exact oracle for the plane.  PostgreSQL's geometric operators allow an
-- error, so it computes on whole numbers: bigint or numeric.
\set ECHO none

-- Which side of the line through a and b the point (x, y) is on.
CREATE FUNCTION side(ax anyelement, ay anyelement, bx anyelement, by anyelement,
                     x anyelement, y anyelement) RETURNS anyelement
LANGUAGE sql IMMUTABLE AS 'SELECT (bx - ax) * (y - ay) - (by - ay) * (x - ax)';

-- The segment from a to b and the window [x1, x2] by [y1, y2].  Convex sets are
-- apart only if an axis or the segment's line separates them.
CREATE FUNCTION segment_related(
    ax anyelement, ay anyelement, bx anyelement, by anyelement,
    x1 anyelement, y1 anyelement, x2 anyelement, y2 anyelement, relation text) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT related(least(ax, bx), greatest(ax, bx), x1, x2, relation) AND
           related(least(ay, by), greatest(ay, by), y1, y2, relation) AND
           CASE relation
               WHEN 'overlaps' THEN
                   0 BETWEEN least(side(ax, ay, bx, by, x1, y1), side(ax, ay, bx, by, x1, y2),
                                   side(ax, ay, bx, by, x2, y1), side(ax, ay, bx, by, x2, y2))
                     AND greatest(side(ax, ay, bx, by, x1, y1), side(ax, ay, bx, by, x1, y2),
                                  side(ax, ay, bx, by, x2, y1), side(ax, ay, bx, by, x2, y2))
               WHEN 'contains' THEN
                   0 = ALL (ARRAY[side(ax, ay, bx, by, x1, y1), side(ax, ay, bx, by, x1, y2),
                                  side(ax, ay, bx, by, x2, y1), side(ax, ay, bx, by, x2, y2)])
               ELSE true
           END
$$;

-- Whether any segment {ax, ay, bx, by} of the array, or for 'within' each, is so related.
CREATE FUNCTION pieces_related(pieces bigint[], x1 bigint, y1 bigint, x2 bigint, y2 bigint,
                               relation text) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    decisive CONSTANT boolean := relation <> 'within';
    p bigint[];
BEGIN
    FOREACH p SLICE 1 IN ARRAY pieces LOOP
        IF segment_related(p[1], p[2], p[3], p[4], x1, y1, x2, y2, relation) = decisive THEN
            RETURN decisive;
        END IF;
    END LOOP;
    RETURN NOT decisive;
END $$;

-- Several segments may share the work of containing a query.  As all ends are
-- whole numbers, each unit step of the query then lies in one of them.
CREATE FUNCTION line_related(pieces bigint[], x1 bigint, y1 bigint, x2 bigint, y2 bigint,
                             relation text) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF relation <> 'contains' THEN
        RETURN pieces_related(pieces, x1, y1, x2, y2, relation);
    END IF;
    FOR x IN x1..greatest(x1, x2 - 1) LOOP
        FOR y IN y1..greatest(y1, y2 - 1) LOOP
            IF NOT pieces_related(pieces, x, y, least(x + 1, x2), least(y + 1, y2), relation) THEN
                RETURN false;
            END IF;
        END LOOP;
    END LOOP;
    RETURN true;
END $$;

-- The segments of a random walk.  Half its steps or all of them follow an axis.
CREATE FUNCTION draw_walk(grid int, steps int, straight boolean) RETURNS bigint[]
LANGUAGE plpgsql AS $$
DECLARE
    at bigint[] := ARRAY[draw(grid), draw(grid)];
    next bigint[];
    pieces bigint[] := '{}';
BEGIN
    FOR step IN 1..steps LOOP
        next := CASE draw(CASE WHEN straight THEN 2 ELSE 4 END)
            WHEN 0 THEN ARRAY[at[1] + draw(7) - 3, at[2]]
            WHEN 1 THEN ARRAY[at[1], at[2] + draw(7) - 3]
            ELSE ARRAY[at[1] + draw(7) - 3, at[2] + draw(7) - 3] END;
        pieces := pieces || ARRAY[at || next];
        at := next;
    END LOOP;
    RETURN pieces;
END $$;

-- The walk's vertices, each written by a format() of x and y.
CREATE FUNCTION walk_text(pieces bigint[], vertex text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT format(vertex, pieces[1][1], pieces[1][2]) ||
           string_agg(',' || format(vertex, pieces[p][3], pieces[p][4]), '' ORDER BY p)
    FROM generate_subscripts(pieces, 1) p
$$;

-- To the oracle, an infinite side lies a million away.
CREATE FUNCTION coordinate(whole bigint) RETURNS float8 LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE whole WHEN 1000000 THEN 'Infinity' WHEN -1000000 THEN '-Infinity'
                      ELSE whole::float8 END
$$;

-- Fills "queries" with points, axis-parallel segments and windows, some with infinite sides.
CREATE FUNCTION load_windows(grid int, query_count int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS queries;
    CREATE TEMPORARY TABLE queries AS
    SELECT n, x1, y1, x2, y2,
           box(point(coordinate(x1), coordinate(y1)), point(coordinate(x2), coordinate(y2)))
    FROM (SELECT n, CASE WHEN n % 16 IN (3, 7) THEN -1000000 ELSE x END,
                    CASE WHEN n % 32 = 11 THEN -1000000 ELSE y END,
                    CASE WHEN n % 32 = 15 THEN 1000000 ELSE x + width END,
                    CASE WHEN n % 32 IN (7, 27) THEN 1000000 ELSE y + height END
          FROM (SELECT n, draw(grid + 2) - 1::bigint, draw(grid + 2) - 1::bigint,
                       n % 2 * (1 + draw(one_of(ARRAY[2, 3, grid]))),
                       n / 2 % 2 * (1 + draw(one_of(ARRAY[2, 3, grid])))
                FROM generate_series(1, query_count) n) drawn (n, x, y, width, height)
    ) corners (n, x1, y1, x2, y2);
END $$;
\set ECHO all
