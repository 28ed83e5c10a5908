import { bigint, customType, index, integer, pgTable, timestamp } from "drizzle-orm/pg-core";

const tstzrange = customType<{ data: string }>({ dataType: () => "tstzrange" });

export const bookings = pgTable(
  "bookings",
  {
    id: bigint({ mode: "bigint" }).primaryKey(),
    during: tstzrange().notNull(),
  },
  (table) => [index("bookings_during").using("geomq", table.during)],
);

export const shifts = pgTable("shifts", {
  id: bigint({ mode: "bigint" }).primaryKey(),
  startsAt: timestamp("starts_at", { withTimezone: true }).notNull(),
  endsAt: timestamp("ends_at", { withTimezone: true }).notNull(),
  staff: integer().notNull(),
});

export const calls = pgTable("calls", {
  id: bigint({ mode: "bigint" }).primaryKey(),
  at: timestamp({ withTimezone: true }).notNull(),
});
