// One query of rows (probe, answer) in DuckDB, on one thread and over tables in memory.
import { DuckDBInstance, version } from "@duckdb/node-api";
import { medianTime } from "./timing.mjs";

const [modulus, query, itemFile, probeFile] = process.argv.slice(2);
const instance = await DuckDBInstance.create(":memory:", {
  threads: "1",
  autoinstall_known_extensions: "false",
});
const connection = await instance.connect();

for (const [table, file] of [["items", itemFile], ["probes", probeFile]]) {
  await connection.run(`CREATE TABLE ${table} AS FROM read_csv($1, delim = '\t', header = true)`, [file]);
}

const rows = `FROM (${query}) AS side (probe, answer)`;
const answer = await connection.runAndReadAll(`SELECT count(*), sum(probe * answer % ${modulus}) ${rows}`);
const [pairs, checksum] = answer.getRows()[0].map(Number);
const seconds = await medianTime(() => connection.runAndReadAll(`SELECT count(answer) ${rows}`));
console.log(JSON.stringify({ version: version(), pairs, checksum, seconds }));
