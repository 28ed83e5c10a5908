\echo Use "ALTER EXTENSION geomq UPDATE" to load this file. \quit
