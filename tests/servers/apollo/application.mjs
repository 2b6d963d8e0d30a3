// An Express application on a scratch SQLite file. It has the controls of
// ../frame/table-controls.mjs, and:
//   documents   the query texts since the last look at them
//   journal     the requests since the last look at them
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import express from 'express';
import { Documents } from '../frame/documents.mjs';
import { scratchFolder } from '../frame/scratch.mjs';
import { serve } from '../frame/serve.mjs';
import { sqliteTables } from '../frame/sqlite-tables.mjs';
import { tableControls } from '../frame/table-controls.mjs';
import { Journal } from '../rest/journal.mjs';

// That of Apollo's standalone server.
const BODY_LIMIT = '50mb';

export class Application {
  routes = express();
  #documents = new Documents();
  #tables;

  /**
   * @param {string} name
   * @param {Record<string, string>} columns by table, in SQL
   */
  constructor(name, columns) {
    const file = join(scratchFolder(name), 'db.sqlite3');
    this.database = new DatabaseSync(file);
    this.database.exec('pragma journal_mode = wal; pragma synchronous = off');
    for (const [table, definition] of Object.entries(columns)) {
      this.database.exec(`create table ${table} (${definition})`);
    }
    this.#tables = sqliteTables(file, Object.keys(columns));
    this.routes.use(
      express.json({
        limit: BODY_LIMIT,
        verify: (_request, _response, body) => this.#documents.note(body),
      }),
    );
  }

  /** @param {Record<string, import('../frame/serve.mjs').Control>} controls the server's own */
  async serve(controls) {
    const journal = new Journal();
    await serve(
      (request, response) => {
        journal.note(request, response);
        this.routes(request, response);
      },
      {
        ...controls,
        ...tableControls(this.#tables),
        documents: () => this.#documents.take(),
        journal: () => journal.take(),
        reset: async (body) => {
          this.#documents.take();
          journal.take();
          await this.#tables.clear();
          await controls.reset?.(body);
        },
      },
    );
  }
}
