// Prints the bookings between two times, and how many bookings each of them overlaps.
//
//   npm ci && npx tsc
//   node build/drizzle.js migrate
//   node build/drizzle.js 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
import { inArray, sql, type SQLWrapper } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { migrate } from "drizzle-orm/node-postgres/migrator";
import { bigint, customType, pgTable } from "drizzle-orm/pg-core";
import pg from "pg";

const tstzrange = customType<{ data: string }>({ dataType: () => "tstzrange" });

const bookings = pgTable("bookings", {
  id: bigint({ mode: "bigint" }).primaryKey(),
  during: tstzrange().notNull(),
});

type Query = SQLWrapper | string | number | bigint | Date;

const geomqWindow = (index: string, query: Query) => sql`(SELECT geomq_window(${index}, ${query}))`;
const geomqCount = (index: string, query: Query) =>
  sql`geomq_count(${index}, ${query})`.mapWith(Number);

const args = process.argv.slice(2);
const db = drizzle(new pg.Pool());

if (args[0] === "migrate") {
  await migrate(db, { migrationsFolder: "migrations" });
} else {
  const [start, end] = args.map((time) => new Date(time).toISOString());
  const rows = await db
    .select({ id: bookings.id, overlapping: geomqCount("bookings_ix", bookings.during) })
    .from(bookings)
    .where(inArray(bookings.id, geomqWindow("bookings_ix", `[${start},${end})`)))
    .orderBy(bookings.id);
  for (const { id, overlapping } of rows) console.log(`${id} ${overlapping}`);
}
await db.$client.end();
