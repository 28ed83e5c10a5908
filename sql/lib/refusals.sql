-- Shows how calls are refused.
\set ECHO none
\pset format unaligned
\pset tuples_only on

-- Each call is a select list, and may use the columns of the test's table "indexes".
-- A line starts with WRONG if the SQLSTATE is another or there is no hint.
CREATE FUNCTION refused(state text, VARIADIC calls text[]) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    call text;
    detail text;
    hint text;
BEGIN
    FOREACH call IN ARRAY calls LOOP
        BEGIN
            EXECUTE format('SELECT %s FROM indexes', call);
            RETURN NEXT 'WRONG: no error from ' || call;
        EXCEPTION WHEN OTHERS THEN
            GET STACKED DIAGNOSTICS detail = pg_exception_detail, hint = pg_exception_hint;
            IF SQLSTATE <> state OR hint = '' THEN
                RETURN NEXT format('WRONG: %s and hint "%s" from %s', SQLSTATE, hint, call);
            END IF;
            RETURN NEXT concat_ws(E'\n    ', SQLERRM, nullif(detail, ''), nullif(hint, ''));
        END;
    END LOOP;
END $$;
\set ECHO all
