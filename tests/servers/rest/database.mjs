// json-server over a database in memory.
import jsonServer from 'json-server';

/** @typedef {{id: string | number, [field: string]: unknown}} Row */
/** @typedef {Record<string, Row[]>} Tables */

/** @returns {Tables} */
const emptyTables = () => ({ alphas: [], betas: [], todos: [] });

// json-server prints the stack of every duplicate key.
const print = console.error;
console.error = (...words) => String(words[0]).includes('duplicate id') || print(...words);

export class Database {
  router = jsonServer.router(emptyTables());
  app = jsonServer.create().use(jsonServer.defaults({ logger: false }));

  /** @param {string} name */
  table(name) {
    return /** @type {Tables} */ (this.router.db.getState())[name];
  }

  /** The controls that frame/serve.mjs takes. `seed` adds the rows of a JSON object of tables. */
  get controls() {
    return {
      reset: () => void this.router.db.setState(emptyTables()),
      /** @param {string} body */
      seed: (body) => {
        for (const [name, rows] of Object.entries(JSON.parse(body))) {
          this.table(name).push(...rows);
        }
      },
      /** @param {string} name */
      rows: (name) => this.table(name),
    };
  }
}
