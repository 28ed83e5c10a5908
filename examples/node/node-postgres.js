// Asks a named index for the bookings between two times, and how many each of them overlaps.
//
//   node node-postgres.js migrate
//   node node-postgres.js 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
import pg from "pg";

const args = process.argv.slice(2);
const client = new pg.Client();
await client.connect();

if (args[0] === "migrate") {
  await client.query(`
    CREATE EXTENSION IF NOT EXISTS geomq;
    CREATE TABLE bookings (id bigint PRIMARY KEY, during tstzrange NOT NULL);
    SELECT geomq_create_index('bookings_ix', 'bookings', 'during')`);
} else {
  const { rows } = await client.query(
    `SELECT id, geomq_count($1, during) AS overlapping
     FROM bookings
     WHERE id IN (SELECT geomq_window($1, tstzrange($2, $3)))
     ORDER BY id`,
    ["bookings_ix", ...args.map((time) => new Date(time))],
  );
  // A bigint arrives as a string, so all 64 bits of an id survive.
  for (const { id, overlapping } of rows) console.log(`${id} ${overlapping}`);
}
await client.end();
