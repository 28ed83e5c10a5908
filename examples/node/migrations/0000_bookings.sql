CREATE EXTENSION IF NOT EXISTS geomq;
--> statement-breakpoint
CREATE TABLE bookings (id bigint PRIMARY KEY, during tstzrange NOT NULL);
--> statement-breakpoint
CREATE INDEX bookings_during ON bookings USING geomq (during);
--> statement-breakpoint
CREATE TABLE shifts (
	id bigint PRIMARY KEY,
	starts_at timestamptz NOT NULL,
	ends_at timestamptz NOT NULL,
	staff integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE calls (id bigint PRIMARY KEY, at timestamptz NOT NULL);
