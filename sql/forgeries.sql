-- A changed value with its checksums made right gets an answer or a clean error from every
-- function.  FORGERIES in the environment is how many are made of each value.
\i sql/lib/setup.sql
\i sql/lib/forgery.sql

-- The check value of CRC-32C, and proof that sealing is what the builder does.
SELECT to_hex(crc32c('123456789'));
SELECT bool_and(resealed(ix) = ix) FROM indexes WHERE length(ix) < 1000;

\set rounds `echo "${FORGERIES:-4}"`
CALL try_forgeries(:rounds);

-- Each function has both answered and found damage, so the forgeries do get past the checksums.
SELECT name, bool_or(state = '00000') AS answered, bool_or(state = 'XX001') AS found_damage
FROM outcomes GROUP BY name ORDER BY name;

-- Besides damage, a forged type or version may make the call or its query a wrong one.
SELECT name, state, message, ix FROM outcomes
WHERE state NOT IN ('00000', 'XX001', '0A000', '22000', '22003', '22007', '22008', '22023', '22P02',
                    '42804')
LIMIT 5;

-- No function that takes a value is left out.
SELECT DISTINCT proname FROM pg_proc
WHERE proname LIKE 'geomq\_%' AND proargtypes[0] = 'bytea'::regtype
  AND proname NOT IN (SELECT name FROM outcomes);
\i sql/lib/teardown.sql
