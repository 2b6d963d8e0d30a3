// The tables of a server that keeps them in PostgreSQL. See Tables in proxy.mjs.
import pg from 'pg';

/**
 * @param {import('pg').PoolConfig} connection
 * @param {string[]} names
 * @param {object} [options]
 * @param {string} [options.prefix] what the server puts before each name in the database
 * @param {Record<string, string[]>} [options.spellings] by table, the fields that the API does not
 *   spell in lower case, as the database does
 * @returns {import('./proxy.mjs').Tables}
 */
export function postgresTables(connection, names, { prefix = '', spellings = {} } = {}) {
  const pool = new pg.Pool(connection);

  /**
   * Otherwise the server would assign keys that seeded rows have taken.
   *
   * @param {string} table
   */
  async function advanceSequence(table) {
    const { rows } = await pool.query("select pg_get_serial_sequence($1, 'id') as name", [table]);
    if (rows[0].name) {
      await pool.query(`select setval($1, greatest(max(id), 1)) from ${table}`, [rows[0].name]);
    }
  }

  return {
    names,

    async clear() {
      await pool.query(`truncate ${names.map((name) => prefix + name)} restart identity`);
    },

    async insert(name, { columns, rows }) {
      const table = prefix + name;
      const folded = rows.map((row) =>
        Object.fromEntries(columns.map((column) => [column.toLowerCase(), row[column]])),
      );
      const source = `json_populate_recordset(null::${table}, $1)`;
      await pool.query(`insert into ${table} (${columns}) select ${columns} from ${source}`, [
        JSON.stringify(folded),
      ]);
      await advanceSequence(table);
    },

    // PostgreSQL writes the JSON, so that 64-bit integers keep their digits.
    async read(name) {
      const table = prefix + name;
      const { fields } = await pool.query(`select * from ${table} limit 0`);
      const columns = fields.map(({ name: column }) => {
        const spelling = spellings[name]?.find((field) => field.toLowerCase() === column);
        return `${column} as "${spelling ?? column}"`;
      });
      const source = `(select ${columns} from ${table} order by id) as stored`;
      const { rows } = await pool.query(
        `select array_to_json(array_agg(stored))::text as json from ${source}`,
      );
      return rows[0].json ?? '[]';
    },
  };
}
