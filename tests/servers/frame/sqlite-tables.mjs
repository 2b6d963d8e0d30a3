// The tables of a server that keeps them in an SQLite file. See Tables in proxy.mjs.
import { DatabaseSync } from 'node:sqlite';

/**
 * @param {string} file
 * @param {string[]} names
 * @returns {import('./proxy.mjs').Tables}
 */
export function sqliteTables(file, names) {
  const database = new DatabaseSync(file);
  database.exec('pragma busy_timeout = 30000; pragma synchronous = off');
  const hasSequences = database.prepare("select 1 from pragma_table_list('sqlite_sequence')").get();

  /** @param {() => void} work */
  function transaction(work) {
    database.exec('begin immediate');
    try {
      work();
      database.exec('commit');
    } catch (error) {
      database.exec('rollback');
      throw error;
    }
  }

  return {
    names,

    clear: () =>
      transaction(() => {
        for (const name of names) {
          database.exec(`delete from ${name}`);
          if (hasSequences) {
            database.exec(`delete from sqlite_sequence where name = '${name}'`);
          }
        }
      }),

    insert(name, { columns, rows }) {
      const values = columns.map((column) => `value ->> '${column}'`);
      database
        .prepare(`insert into ${name} (${columns}) select ${values} from json_each(?)`)
        .run(JSON.stringify(rows));
    },

    // SQLite writes the JSON, so that 64-bit integers keep their digits.
    read(name) {
      const columns = database.prepare('select * from pragma_table_info(?)').all(name);
      const members = columns.map(({ name: column, type }) =>
        /^bool/i.test(String(type))
          ? `'${column}', json(case ${column} when 1 then 'true' when 0 then 'false' end)`
          : `'${column}', ${column}`,
      );
      const array = `json_group_array(json_object(${members}) order by id)`;
      return String(database.prepare(`select ${array} as json from ${name}`).get()?.json);
    },
  };
}
