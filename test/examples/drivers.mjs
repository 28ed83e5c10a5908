// Asks the indexes of things.sql with JavaScript values.  node-postgres sends
// each without a type: a Buffer in binary, and the rest as text.
import { createRequire } from "node:module";
import { isDeepStrictEqual } from "node:util";

const pg = createRequire(new URL("../../examples/node/", import.meta.url))("pg");
const client = new pg.Client();
await client.connect();

const fetch = async (text, values, name) =>
  (await client.query({ text, values, name, rowMode: "array" })).rows;

const window = (name, index, query, condition) => [
  name,
  "SELECT geomq_window($1, $2) ORDER BY 1",
  [index, query],
  `SELECT id FROM things WHERE ${condition} ORDER BY 1`,
];

const [[storedIndex]] = await fetch("SELECT geomq_build(id, seats) FROM things");
const noon = new Date("2026-03-01T12:00Z");
const week = "[2026-03-09,2026-03-16)";
const stays = `SELECT count(*) FROM things WHERE room = 'room 1' AND nights && '${week}'`;

const cases = [
  window("a number", "seats", 7, "seats @> 7"),
  window("a fraction", "price", 2.25, "price @> 2.25"),
  window("a BigInt", "big", 2n ** 53n + 7n, "big = 9007199254740999"),
  window("a Date", "during", noon, "during @> timestamptz '2026-03-01 12:00Z'"),
  window("a Date on a date axis", "nights", new Date(2026, 2, 9), "nights @> date '2026-03-09'"),
  window("a range", "nights", week, `nights && '${week}'`),
  window("an address", "net", "10.0.1.7", "net >>= '10.0.1.7'"),
  window("a box", "place", "(0,0),(9,4)", "place <@ box '(0,0),(9,4)'"),
  ["a row", "SELECT geomq_count($1, ROW($2::text, $3::text))", ["stays", "room 1", week], stays],
  ["a row literal", "SELECT geomq_count($1, $2)", ["stays", `(room 1,"${week}")`], stays],
  [
    "a box from numbers",
    "SELECT geomq_count($1, box(point($2, $3), point($4, $5)))",
    ["place", -Infinity, 0, 9.5, 4],
    "SELECT count(*) FROM things WHERE place[0] <= 9.5 AND place[1] <= 4",
  ],
  [
    "k, a direction and a relation",
    "SELECT id, weight::int FROM geomq_top($1, $2, $3, $4, $5)",
    ["seats", "[5,7)", 3, false, "contains"],
    "SELECT id, weight FROM things WHERE seats @> int4range(5, 7) ORDER BY weight, id LIMIT 3",
  ],
  [
    "a span and a label",
    "SELECT geomq_cover($1, $2, $3)",
    ["stays", week, "room 1"],
    `SELECT range_agg(nights * '${week}')::text FROM things WHERE room = 'room 1'`,
  ],
  [
    "an index as a Buffer",
    "SELECT geomq_count($1::bytea, $2)",
    [storedIndex, 7],
    "SELECT count(*) FROM things WHERE seats @> 7",
  ],
];

for (const [name, sql, values, plainSql] of cases) {
  const expected = await fetch(plainSql);
  let passed = expected.length > 0 && expected[0][0] !== "0";
  let actual;
  // From its sixth run on, a prepared statement may have a generic plan.
  for (let run = 0; passed && run < 7; run++) {
    actual = await fetch(sql, values, name).catch(String);
    passed = isDeepStrictEqual(actual, expected);
  }
  console.log(`${passed ? "ok" : "not ok"} - node-postgres: ${name}`);
  if (!passed) {
    console.log(`# got ${JSON.stringify(actual)}, expected ${JSON.stringify(expected)}`);
    process.exitCode = 1;
  }
}
await client.end();
