-- Ends a test file.
\set ECHO none
DROP SCHEMA scratch CASCADE;
