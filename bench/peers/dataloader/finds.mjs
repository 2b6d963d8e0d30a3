// DataLoader's side of the row "finds". See sides/finds.cpp.
import DataLoader from 'dataloader';

const FINDS_PER_SAMPLE = 500_000;
const SAMPLES = 3;

/**
 * A flat string. V8 keeps a concatenation as a tree, which is slower to hash and to read.
 *
 * @param {string} text
 */
const flat = (text) => Buffer.from(text).toString('latin1');
/** @param {number} number */
const keyOf = (number) => flat(`k${String(number).padStart(8, '0')}`);
/** @param {number} number */
const itemOf = (number) =>
  flat(`${`{"id":"${keyOf(number)}","n":${number},"text":"`.padEnd(198, 'x')}"}`);

const size = Number(process.argv[2]);
const ticks = Math.max(1, Math.floor(FINDS_PER_SAMPLE / size));
const keys = Array.from({ length: size }, (_, number) => keyOf(number));
const items = Array.from({ length: 10 }, (_, number) => itemOf(number));

/** @type {DataLoader<string, string>} */
const loader = new DataLoader((wanted) =>
  Promise.resolve(wanted.map((key) => items[key.charCodeAt(key.length - 1) - 48])),
);

async function work() {
  let sum = 0;
  for (let tick = 0; tick < ticks; tick += 1) {
    // Awaiting each promise is slower.
    for (const item of await Promise.all(keys.map((key) => loader.load(key)))) {
      sum += item.length + item.charCodeAt(15);
    }
    // Its cache is how it de-duplicates. Sheaf does that within a tick, and keeps nothing.
    loader.clearAll();
  }
  return sum;
}

let check = await work();
const seconds = [];
while (seconds.length < SAMPLES) {
  const start = performance.now();
  check += await work();
  seconds.push((performance.now() - start) / 1000);
}
console.log(JSON.stringify({ operations: ticks * size, seconds, check }));
