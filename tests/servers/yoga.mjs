// graphql-yoga over maps in memory.
//
//   /graphql         takes arrays of up to 10 requests
//   /closed/graphql  takes no arrays, no introspection, and no more than 50 root fields
//   /atomic/graphql  undoes a document's writes to alphas if any of its fields fails
//
// Some values make a resolver throw: the key "poison" in a find, the tags "poison" and "busy" in a
// write, and the tag "unreadable" whenever it is read. The controls are at the end.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { NoSchemaIntrospectionCustomRule } from 'graphql';
import { createGraphQLError, createSchema, createYoga } from 'graphql-yoga';
import { serve } from './frame/serve.mjs';

/** @typedef {{id: string, n?: number | null, tag?: string | null}} Item */
/** @typedef {{ids?: string[], n?: number, nBelow?: number, tag?: string}} Filter */
/** @typedef {{id: number, title: string}} Ticket */

const PAGE_CAP = 25;
const FIELD_CAP = 50;

/** @type {string[]} */
let writes = [];
/** @type {{query?: string, tenant: string | null}[]} */
let documents = [];

/**
 * @param {string} code
 * @param {string} message
 * @param {number} [status] for the whole reply
 * @returns {never}
 */
function fail(code, message, status) {
  throw createGraphQLError(message, { extensions: { code, http: { status } } });
}

class Table {
  /** @type {Map<string, Item>} */
  rows = new Map();

  /** @param {string} id */
  find(id) {
    return id === 'poison' ? fail('BROKEN', 'this row is poisoned') : this.rows.get(id);
  }

  /** @param {string} id */
  require(id) {
    return this.find(id) ?? fail('NOT_FOUND', `there is no row ${id}`);
  }

  /** @param {Filter} [filter] */
  select({ ids, n, nBelow, tag } = {}) {
    return [...this.rows.values()]
      .filter((row) => ids === undefined || ids.includes(row.id))
      .filter((row) => n === undefined || row.n === n)
      .filter((row) => nBelow === undefined || (row.n ?? Infinity) < nBelow)
      .filter((row) => tag === undefined || row.tag === tag)
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** @param {Item} item */
  put(item) {
    if (item.tag === 'poison') {
      fail('BAD_USER_INPUT', 'this tag is not allowed');
    }
    if (item.tag === 'busy') {
      fail('RATE_LIMITED', 'slow down', 429);
    }
    writes.push(item.id);
    this.rows.set(item.id, item);
    return item;
  }

  /** @param {Partial<Item>} input */
  create({ id = randomUUID(), ...fields }) {
    return this.rows.has(id) ? fail('CONFLICT', `${id} is taken`) : this.put({ id, ...fields });
  }

  /**
   * @param {Item | undefined} row
   * @param {Partial<Item>} patch
   */
  update(row, patch) {
    return row && this.put({ ...row, ...patch });
  }
}

const alphas = new Table();
const betas = new Table();
/** @type {Ticket[]} */
let tickets = [];

/** @type {Parameters<typeof createSchema>[0]['resolvers']} */
const resolvers = {
  Item: {
    tag: ({ tag }) => (tag === 'unreadable' ? fail('BROKEN', 'this tag is unreadable') : tag),
  },
  Query: {
    alpha: (_, { id }) => alphas.find(id),
    alphas: (_, { filter, above, limit = PAGE_CAP, offset = 0 }) =>
      alphas
        .select(filter)
        .filter((row) => above === undefined || row.id > above)
        .slice(offset, offset + Math.min(limit, PAGE_CAP)),
    beta: (_, { id }) => betas.require(id),
    betas: (_, { filter, first = PAGE_CAP, after }) => {
      const rest = betas.select(filter).filter((row) => after === undefined || row.id > after);
      const page = rest.slice(0, Math.min(first, PAGE_CAP));
      return {
        edges: page.map((node) => ({ node })),
        pageInfo: { endCursor: page.at(-1)?.id, hasNextPage: rest.length > page.length },
      };
    },
    ticket: (_, { id }) => tickets[id - 1],
    ticketsByTitle: (_, { title }) => tickets.filter((ticket) => ticket.title === title),
  },
  Mutation: {
    createAlpha: (_, { input }) => alphas.create(input),
    updateAlpha: (_, { id, patch }) => alphas.update(alphas.find(id), patch),
    putAlpha: (_, { input }) => alphas.put(input),
    deleteAlpha: (_, { id }) => alphas.rows.delete(id),
    submitAlpha: (_, { input }) =>
      input.n < 0
        ? { userErrors: [{ message: 'n must not be negative' }] }
        : { alpha: alphas.create(input), userErrors: [] },
    createBeta: (_, { input }) => betas.create(input),
    updateBeta: (_, { id, patch }) => betas.update(betas.require(id), patch),
    putBeta: (_, { input }) => betas.put(input),
    deleteBeta: (_, { id }) => {
      const row = betas.require(id);
      betas.rows.delete(id);
      return row;
    },
    openTicket: (_, fields) => {
      if (fields.title === '') {
        fail('BAD_USER_INPUT', 'a ticket needs a title');
      }
      tickets.push({ id: tickets.length + 1, ...fields });
      return tickets.at(-1);
    },
    editTicket: (_, fields) =>
      tickets[fields.id - 1] && Object.assign(tickets[fields.id - 1], fields),
  },
};

const typeDefs = readFileSync(new URL('yoga.graphql', import.meta.url), 'utf8');
const schema = createSchema({ typeDefs, resolvers });

/** @type {import('graphql').ValidationRule} */
const capFields = (context) => ({
  OperationDefinition: ({ selectionSet }) => {
    if (selectionSet.selections.length > FIELD_CAP) {
      context.reportError(createGraphQLError('too many fields'));
    }
  },
});

/** @type {import('graphql-yoga').Plugin} */
const recorder = {
  onParams: ({ params, request }) => {
    documents.push({ query: params.query, tenant: request.headers.get('x-tenant') });
    documents = documents.slice(-1000);
  },
};
/** @type {import('graphql-yoga').Plugin} */
const guards = {
  onValidate: ({ addValidationRule }) => {
    addValidationRule(NoSchemaIntrospectionCustomRule);
    addValidationRule(capFields);
  },
};
/** @type {import('graphql-yoga').Plugin} */
const transaction = {
  onExecute: () => {
    const before = new Map(alphas.rows);
    return {
      onExecuteDone: ({ result }) => {
        if ('errors' in result) {
          alphas.rows = before;
        }
      },
    };
  },
};

const shared = { schema, logging: false, graphiql: false, landingPage: false };
const open = createYoga({ ...shared, batching: true, plugins: [recorder] });
const others = [
  createYoga({ ...shared, graphqlEndpoint: '/closed/graphql', plugins: [recorder, guards] }),
  createYoga({ ...shared, graphqlEndpoint: '/atomic/graphql', plugins: [recorder, transaction] }),
];

/**
 * What happens to one request. With `drop` it runs, and its connection is cut in place of the
 * reply. With a `status` it gets that reply, and does not run. With neither it is served.
 *
 * @typedef {{drop?: boolean, status?: number, headers?: Record<string, string>,
 *            body?: unknown}} Fault
 */
/** @type {Fault[]} */
let faults = [];

await serve(
  (request, response) => {
    const { drop, status, headers, body = '' } = faults.shift() ?? {};
    if (status) {
      request.resume().once('end', () => {
        response.writeHead(status, headers);
        response.end(typeof body === 'string' ? body : JSON.stringify(body));
      });
      return;
    }
    if (drop) {
      response.writeHead = () => response.destroy();
    }
    void (others.find((yoga) => yoga.graphqlEndpoint === request.url) ?? open)(request, response);
  },
  {
    reset: () => {
      alphas.rows.clear();
      betas.rows.clear();
      [tickets, writes, documents, faults] = [[], [], [], []];
    },
    // Takes a Fault for each of the next requests.
    faults: (body) => (faults = JSON.parse(body)),
    // The stored alphas or betas, in key order.
    rows: (name) => ({ alphas, betas })[name]?.select(),
    // The key of each alpha or beta that was stored, in order.
    writes: () => writes,
    documents: () => documents,
  },
);
