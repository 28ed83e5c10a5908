// Asks an index about bookings, or reports on shifts and calls, which have none.
//
//   npm ci && npx tsc
//   node build/drizzle.js migrate
//   node build/drizzle.js bookings 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
//   node build/drizzle.js calls
import { and, count, desc, gt, lte, notExists, sql, sum } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { migrate } from "drizzle-orm/node-postgres/migrator";
import pg from "pg";
import { bookings, calls, shifts } from "./schema.js";

const client = new pg.Client();
await client.connect();
const db = drizzle(client);

// How many there are between two times, and which.  Drizzle has no operators for ranges.
async function printBookings(start: string, end: string) {
  const overlaps = sql`${bookings.during} && tstzrange(${start}, ${end})`;
  console.log(await db.$count(bookings, overlaps));
  for (const { id } of await db.select().from(bookings).where(overlaps).orderBy(bookings.id))
    console.log(`${id}`);
}

// For each call its shifts, their staff and the last shift to start; then those with none.
async function printCalls() {
  await client.query("SELECT geomq_load()");

  const started = lte(shifts.startsAt, calls.at);
  const onDuty = and(started, gt(shifts.endsAt, calls.at));
  const totals = db
    .select({ shifts: count().as("shifts"), staff: sum(shifts.staff).as("staff") })
    .from(shifts)
    .where(onDuty)
    .as("totals");
  const latest = db
    .select({ id: shifts.id })
    .from(shifts)
    .where(started)
    .orderBy(desc(shifts.startsAt))
    .limit(1)
    .as("latest");
  const rows = await db
    .select({ id: calls.id, shifts: totals.shifts, staff: totals.staff, latest: latest.id })
    .from(calls)
    .crossJoinLateral(totals)
    .leftJoinLateral(latest, sql`true`)
    .orderBy(calls.id);
  for (const row of rows) console.log(`${row.id} ${row.shifts} ${row.staff ?? 0} ${row.latest ?? 0}`);

  const missed = notExists(db.select().from(shifts).where(onDuty));
  for (const { id } of await db.select().from(calls).where(missed).orderBy(calls.id))
    console.log(`${id}`);
}

const [command, start, end] = process.argv.slice(2);
if (command === "migrate") await migrate(db, { migrationsFolder: "migrations" });
else if (command === "calls") await printCalls();
else await printBookings(start, end);
await client.end();
