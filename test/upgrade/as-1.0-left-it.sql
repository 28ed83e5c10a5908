-- A restore builds named indexes anew.  This puts back the rows that release 1.0 had written,
-- from the tables saved_NAME, with the fingerprint that it would give them in this database.
\ir fingerprint-1.0.sql

CREATE PROCEDURE pg_temp.put_back(store regclass) LANGUAGE plpgsql AS $$
DECLARE
    guard name;
    last_writer bigint;
BEGIN
    EXECUTE format('ALTER TABLE %s DISABLE TRIGGER ALL', store);
    EXECUTE format('DELETE FROM %s', store);
    EXECUTE format('INSERT INTO %s SELECT * FROM saved_%1$s', store);
    EXECUTE format('UPDATE %s SET details = pg_temp.fingerprint($1) WHERE writer = -1', store)
    USING store;
    FOR guard IN SELECT tgname FROM pg_trigger WHERE tgrelid = store LOOP
        EXECUTE format('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', store, guard);
    END LOOP;

    -- New entries must bear later transaction ids than the old ones.
    EXECUTE format('SELECT max(writer) FROM %s', store) INTO last_writer;
    WHILE txid_current() <= last_writer LOOP
        COMMIT;
    END LOOP;
END $$;

CALL pg_temp.put_back('stays');
CALL pg_temp.put_back('nights');
