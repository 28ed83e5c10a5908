-- Prints every row of every catalog that mentions an object which initdb did not make, with names
-- in place of OIDs.  Two databases that hold the same objects print the same.
SET search_path = pg_catalog;

WITH catalogs AS (
    SELECT oid, relname FROM pg_class
    WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind = 'r' AND NOT relisshared AND
          relname <> 'pg_statistic'
), queries AS (
    SELECT format($$SELECT %s::oid AS catalog, to_jsonb(c) AS row FROM %I c
                    WHERE greatest(%s) >= 16384$$,
                  c.oid, relname, string_agg(format('%I::oid', attname), ', ')) AS query
    FROM catalogs c JOIN pg_attribute ON attrelid = c.oid
    WHERE attnum > 0 AND atttypid IN ('oid'::regtype, 'regproc'::regtype)
    GROUP BY c.oid, relname
)
SELECT string_agg(query, ' UNION ALL ') AS all_rows FROM queries \gset

WITH rows AS MATERIALIZED (:all_rows),
names AS MATERIALIZED (
    SELECT row->>'oid' AS oid, (pg_identify_object(catalog, (row->>'oid')::oid, 0)).identity
    FROM rows WHERE row ? 'oid'
), texts AS (
    -- No part of an object: its age, its position in a script, and the "pg_attver" that some
    -- servers stamp on each column when it is created.
    SELECT catalog, regexp_replace((row - 'relfrozenxid' - 'relminmxid')::text,
                                   ':\w*(location|_len|_start|_end) -?\d+|pg_attver=\d+', '', 'g')
                    AS text
    FROM rows
)
SELECT catalog::regclass || ' ' ||
       (SELECT string_agg(coalesce(identity, piece[1]), '' ORDER BY place)
        FROM regexp_matches(text, '\d+|\D+', 'g') WITH ORDINALITY p (piece, place)
        LEFT JOIN names ON oid = piece[1])
FROM texts ORDER BY 1;
