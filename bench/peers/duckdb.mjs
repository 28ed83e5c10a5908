// DuckDB's range join on one thread, over tables in memory.
import { DuckDBInstance, version } from "@duckdb/node-api";
import { medianTime } from "./timing.mjs";

const [modulus, itemFile, probeFile] = process.argv.slice(2);
const instance = await DuckDBInstance.create(":memory:", {
  threads: "1",
  autoinstall_known_extensions: "false",
});
const connection = await instance.connect();

await connection.run("CREATE TABLE items (id BIGINT, lo BIGINT, hi BIGINT)");
await connection.run("CREATE TABLE probes (n BIGINT, x BIGINT)");
for (const [table, file] of [["items", itemFile], ["probes", probeFile]]) {
  await connection.run(`INSERT INTO ${table} FROM read_csv($1, delim = '\t', header = false)`, [file]);
}

const join = "FROM probes JOIN items ON lo <= x AND x < hi";
const answer = await connection.runAndReadAll(`SELECT count(*), sum(n * id % ${modulus}) ${join}`);
const [pairs, checksum] = answer.getRows()[0].map(Number);
const seconds = await medianTime(() => connection.runAndReadAll(`SELECT count(id) ${join}`));
console.log(JSON.stringify({ version: version(), pairs, checksum, seconds }));
