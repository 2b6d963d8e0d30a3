// Reads the body of the control `seed`.

/** @typedef {string | number | boolean | null} Value */

/**
 * Rows that name the same columns. The other columns get the database's defaults.
 *
 * @typedef {{columns: string[], rows: Record<string, Value>[]}} Batch
 */

/**
 * Keeps an integer that a double would round as its digits, which the database converts exactly.
 *
 * @param {string} _key
 * @param {unknown} value
 * @param {{source: string}} [context]
 */
function keepDigits(_key, value, context) {
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? context?.source : value;
}

/**
 * @param {string} body such as {"alphas": [{"id": "a", "n": 1}]}
 * @returns {Generator<[string, Batch]>} with the name of each batch's table
 */
export function* parseSeed(body) {
  // A reviver makes parsing several times slower, and only 16 digits or more can need it.
  const tables = JSON.parse(body, /\d{16}/.test(body) ? keepDigits : undefined);
  for (const [name, rows] of Object.entries(tables)) {
    /** @type {Map<string, Batch>} */
    const batches = new Map();
    for (const row of rows) {
      const columns = Object.keys(row);
      const shape = columns.join();
      const batch = batches.get(shape) ?? { columns, rows: [] };
      batch.rows.push(row);
      batches.set(shape, batch);
    }
    for (const batch of batches.values()) {
      yield [name, batch];
    }
  }
}
