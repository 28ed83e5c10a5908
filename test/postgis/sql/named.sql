-- A named index takes its SRID from the geometries that it holds.
CREATE TABLE places (id int PRIMARY KEY, place geometry);
SELECT geomq_create_index('places_ix', 'places', 'place');

BEGIN;
INSERT INTO places VALUES (1, ST_Point(1, 1, 4326));
INSERT INTO places VALUES (2, ST_Point(2, 2, 4326));
ROLLBACK;
INSERT INTO places VALUES (3, ST_Point(3, 3, 3857));
INSERT INTO places VALUES (4, ST_Point(4, 4, 4326));
SELECT * FROM geomq_items('places_ix');

DELETE FROM places;
SELECT geomq_refresh_index('places_ix');
INSERT INTO places VALUES (5, ST_Point(5, 5, 4326));
SELECT * FROM geomq_items('places_ix');
DROP TABLE places;
