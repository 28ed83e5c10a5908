// flatbush's packed R-tree, called in the process that holds it.
import { readFileSync } from "node:fs";
import Flatbush from "flatbush";
import { medianTime } from "./timing.mjs";

/**
 * @param {string} file
 * @returns {Float64Array} four coordinates for each box
 */
function readBoxes(file) {
  return Float64Array.from(readFileSync(file, "utf8").trim().split(/\s/), Number);
}

const modulus = Number(process.argv[2]);
const [boxes, windows] = process.argv.slice(3).map(readBoxes);

/** @returns {Flatbush} */
function build() {
  const tree = new Flatbush(boxes.length / 4);
  for (let i = 0; i < boxes.length; i += 4) {
    tree.add(boxes[i], boxes[i + 1], boxes[i + 2], boxes[i + 3]);
  }
  tree.finish();
  return tree;
}

const index = build();

/** @param {(probe: number, found: number[]) => void} visit */
function searchAll(visit) {
  for (let i = 0; i < windows.length; i += 4) {
    visit(i / 4 + 1, index.search(windows[i], windows[i + 1], windows[i + 2], windows[i + 3]));
  }
}

let pairs = 0;
let checksum = 0;
searchAll((probe, found) => {
  pairs += found.length;
  for (const position of found) checksum += (probe * (position + 1)) % modulus;
});
const seconds = await medianTime(() => searchAll(() => {}));
const buildSeconds = await medianTime(build);
console.log(JSON.stringify({ pairs, checksum, seconds, buildSeconds }));
