// The resolvers of schema.graphql.
import { randomUUID } from 'node:crypto';
import { GraphQLError } from 'graphql';
import { Table } from './table.mjs';

/** @typedef {import('./table.mjs').Row} Row */
/** @typedef {import('./table.mjs').Value} Value */
/** @typedef {Record<string, import('graphql').GraphQLFieldResolver<unknown, unknown>>} Fields */
/** @typedef {{queries: Fields, mutations: Fields}} Collection */

const RECORD = 'id text primary key not null, n integer, tag text';
export const COLUMNS = {
  alphas: RECORD,
  betas: RECORD,
  tickets: 'id integer primary key autoincrement, title text not null, n integer, mail text unique',
};

// Neither the schema nor a reply tells of it.
const PAGE_CAP = 500;

/**
 * @param {string} code
 * @param {string} message
 * @returns {never}
 */
function fail(code, message) {
  throw new GraphQLError(message, { extensions: { code } });
}

/** @param {number | null | undefined} limit */
const capped = (limit) => Math.max(0, Math.min(limit ?? PAGE_CAP, PAGE_CAP));

/** @param {Value} id */
const byKey = (id) => ({ id: { eq: id } });

/**
 * The routes for many are atomic.
 *
 * @param {Table} table
 * @returns {Collection}
 */
function alphas(table) {
  /** @param {Value} id */
  const missing = (id) => fail('NOT_FOUND', `Alpha ${id} was not found`);

  /** @param {Row} input */
  function create(input) {
    const id = input.id ?? randomUUID();
    return table.find(id)
      ? fail('CONFLICT', `Alpha ${id} already exists`)
      : table.insert({ ...input, id });
  }

  /** @param {Row} input */
  const update = ({ id, ...patch }) => table.update(byKey(id), patch).at(0) ?? missing(id);

  return {
    queries: {
      alpha: (_, { id }) => table.find(id),
      alphasByIds: (_, { ids }) => {
        const rows = table.select({ where: { id: { in: ids } } });
        const found = new Map(rows.map((row) => [row.id, row]));
        return ids.map((/** @type {string} */ id) => found.get(id));
      },
      alphas: (_, { where, orderBy, limit, offset }) =>
        table.select({ where, order: orderBy, limit: capped(limit), offset }),
    },
    mutations: {
      createAlpha: (_, { input }) => create(input),
      createAlphas: (_, { inputs }) => table.atomically(() => inputs.map(create)),
      updateAlpha: (_, { id, input }) => update({ ...input, id }),
      updateAlphas: (_, { inputs }) => table.atomically(() => inputs.map(update)),
      deleteAlpha: (_, { id }) => table.delete(byKey(id)).at(0) ?? missing(id),
      deleteAlphas: (_, { ids }) => table.delete({ id: { in: ids } }).length,
    },
  };
}

/**
 * Unlike Hasura's, the routes for many are plain loops: the items before a bad one stay.
 *
 * @param {Table} table
 * @returns {Collection}
 */
function betas(table) {
  /** @param {Row} object */
  function insert(object) {
    const id = object.id ?? randomUUID();
    if (table.find(id)) {
      const cause = 'duplicate key value violates unique constraint "betas_pkey"';
      fail('constraint-violation', `Uniqueness violation. ${cause}`);
    }
    return table.insert({ ...object, id });
  }

  /** @param {Row[]} rows */
  const response = (rows) => ({ affected_rows: rows.length, returning: rows });

  /** @param {{where: import('./table.mjs').Where, _set?: Row}} update */
  const updateWhere = ({ where, _set }) => response(table.update(where, _set));

  return {
    queries: {
      betas_by_pk: (_, { id }) => table.find(id),
      betas: (_, { order_by: order, ...rest }) => table.select({ ...rest, order }),
    },
    mutations: {
      insert_betas_one: (_, { object }) => insert(object),
      insert_betas: (_, { objects }) => response(objects.map(insert)),
      update_betas_by_pk: (_, { pk_columns: { id }, _set }) => table.update(byKey(id), _set).at(0),
      update_betas_many: (_, { updates }) => updates.map(updateWhere),
      delete_betas_by_pk: (_, { id }) => table.delete(byKey(id)).at(0),
      delete_betas: (_, { where }) => response(table.delete(where)),
    },
  };
}

/**
 * Nothing catches the database's error for a taken mail, so it is an INTERNAL_SERVER_ERROR.
 *
 * @param {Table} table
 * @returns {Collection}
 */
function tickets(table) {
  /** @param {Row} input */
  function checked(input) {
    return 'title' in input && !input.title
      ? fail('BAD_USER_INPUT', 'The title must not be empty')
      : input;
  }

  /** @param {Row} input */
  const create = (input) => table.insert(checked(input));

  return {
    queries: {
      ticket: (_, { id }) => table.find(id),
      tickets: (_, { limit, offset }) => table.select({ limit: capped(limit), offset }),
    },
    mutations: {
      createTicket: (_, { input }) => create(input),
      createTickets: (_, { inputs }) => table.atomically(() => inputs.map(create)),
      updateTicket: (_, { id, input }) =>
        table.update(byKey(id), checked(input)).at(0) ??
        fail('NOT_FOUND', `Ticket ${id} was not found`),
      deleteTicket: (_, { id }) => table.delete(byKey(id)).length > 0,
    },
  };
}

/** @param {import('node:sqlite').DatabaseSync} database */
export function resolversOn(database) {
  const collections = Object.entries({ alphas, betas, tickets }).map(([name, collection]) =>
    collection(new Table(database, name)),
  );
  return {
    Query: Object.assign({}, ...collections.map(({ queries }) => queries)),
    Mutation: Object.assign({}, ...collections.map(({ mutations }) => mutations)),
    // PostgreSQL, and so Hasura, puts nulls at the other end than SQLite does.
    order_by: { asc: 'ASC_NULLS_LAST', desc: 'DESC_NULLS_FIRST' },
  };
}
