// The controls that reach a server's database without its API:
//   seed      stores rows; the body is {"table": [rows]}
//   rows      the stored rows of the table that the body names, in key order
import { parseSeed } from './seed.mjs';

/**
 * @param {import('./proxy.mjs').Tables} tables
 * @returns {Record<string, import('./serve.mjs').Control>}
 */
export function tableControls(tables) {
  /** @param {string} name */
  function known(name) {
    if (!tables.names.includes(name)) {
      throw new Error(`there is no table "${name}"`);
    }
    return name;
  }

  return {
    seed: async (body) => {
      for (const [name, batch] of parseSeed(body)) {
        await tables.insert(known(name), batch);
      }
    },
    rows: async (name) => Buffer.from(await tables.read(known(name))),
  };
}
