CREATE EXTENSION IF NOT EXISTS geomq;
--> statement-breakpoint
CREATE TABLE bookings (id bigint PRIMARY KEY, during tstzrange NOT NULL);
--> statement-breakpoint
SELECT geomq_create_index('bookings_ix', 'bookings', 'during');
