// The SQL behind the resolvers. Every column's name comes from the schema, never from a client.

/** @typedef {string | number | null} Value */
/** @typedef {Record<string, Value>} Row */
/** @typedef {Record<string, Record<string, Value | Value[] | boolean> | null>} Where */

/** @type {Record<string, string>} */
const COMPARISONS = { eq: '=', neq: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' };

/** @param {Where | null | undefined} where its operators may start with Hasura's underscore */
function condition(where) {
  const terms = ['true'];
  /** @type {Value[]} */
  const values = [];
  for (const [column, operators] of Object.entries(where ?? {})) {
    for (const [spelling, value] of Object.entries(operators ?? {})) {
      const operator = spelling.replace(/^_/, '');
      if (operator === 'in') {
        terms.push(`${column} in (select value from json_each(?))`);
        values.push(JSON.stringify(value));
      } else if (operator === 'is_null') {
        terms.push(`${column} is ${value ? '' : 'not'} null`);
      } else {
        terms.push(`${column} ${COMPARISONS[operator]} ?`);
        values.push(/** @type {Value} */ (value));
      }
    }
  }
  return { sql: terms.join(' and '), values };
}

export class Table {
  #database;
  #name;

  /**
   * @param {import('node:sqlite').DatabaseSync} database
   * @param {string} name
   */
  constructor(database, name) {
    this.#database = database;
    this.#name = name;
  }

  /**
   * @param {string} sql
   * @param {Value[]} values
   */
  #run(sql, values) {
    return /** @type {Row[]} */ (this.#database.prepare(sql).all(...values));
  }

  /** @param {Value} id */
  find(id) {
    return this.#run(`select * from ${this.#name} where id = ?`, [id]).at(0);
  }

  /**
   * @param {object} query
   * @param {Where | null} [query.where]
   * @param {Record<string, string | null>[] | null} [query.order] directions such as "ASC" or
   *   "desc_nulls_last", by column. The key breaks ties.
   * @param {number | null} [query.limit]
   * @param {number | null} [query.offset]
   */
  select({ where, order, limit, offset }) {
    const { sql, values } = condition(where);
    const keys = (order ?? [])
      .flatMap((directions) => Object.entries(directions))
      .flatMap(([column, way]) => (way ? [`${column} ${way.replaceAll('_', ' ')}`] : []));
    return this.#run(
      `select * from ${this.#name} where ${sql} order by ${[...keys, 'id']} limit ? offset ?`,
      [...values, limit ?? -1, offset ?? 0],
    );
  }

  /** @param {Row} row */
  insert(row) {
    const columns = Object.keys(row);
    const marks = columns.map(() => '?');
    const sql = `insert into ${this.#name} (${columns}) values (${marks}) returning *`;
    return this.#run(sql, Object.values(row))[0];
  }

  /**
   * @param {Where} where
   * @param {Row | null | undefined} patch
   */
  update(where, patch) {
    const changes = Object.keys(patch ?? {}).map((column) => `${column} = ?`);
    if (changes.length === 0) {
      return this.select({ where });
    }
    const { sql, values } = condition(where);
    return this.#run(`update ${this.#name} set ${changes} where ${sql} returning *`, [
      ...Object.values(patch ?? {}),
      ...values,
    ]);
  }

  /** @param {Where} where */
  delete(where) {
    const { sql, values } = condition(where);
    return this.#run(`delete from ${this.#name} where ${sql} returning *`, values);
  }

  /**
   * @template T
   * @param {() => T} work leaves no trace if it throws
   */
  atomically(work) {
    this.#database.exec('savepoint work');
    try {
      return work();
    } catch (error) {
      this.#database.exec('rollback to work');
      throw error;
    } finally {
      this.#database.exec('release work');
    }
  }
}
