\echo Use "CREATE EXTENSION geomq" to load this file. \quit

-- Any database owner can have this script run with a superuser's rights, in a
-- schema that holds functions of their own.  So what it calls is qualified.
