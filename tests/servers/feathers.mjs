// Feathers with its memory adapter: pages of 10 and at most 50, and bulk writes switched on.
//
// alphas, betas and todos have the hooks of an ordinary application: string keys, typed query
// values, and a rule, which refuses the tag "poison" item by item. tickets has none, so its keys
// are numbers that no filter in a URL matches.
import { randomUUID } from 'node:crypto';
import { BadRequest } from '@feathersjs/errors';
import { feathers } from '@feathersjs/feathers';
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa';
import { MemoryService } from '@feathersjs/memory';
import { serve } from './frame/serve.mjs';
import { Journal } from './rest/journal.mjs';

/** @typedef {{id?: string | number, tag?: unknown}} Item */

/**
 * @param {unknown} filter
 * @param {(text: string) => unknown} convert
 * @returns {unknown}
 */
function typed(filter, convert) {
  if (typeof filter === 'string') {
    return convert(filter);
  }
  if (Array.isArray(filter)) {
    return filter.map((part) => typed(part, convert));
  }
  return Object.fromEntries(
    Object.entries(Object(filter)).map(([name, part]) => [name, typed(part, convert)]),
  );
}

/** @param {import('@feathersjs/feathers').HookContext} context */
function convertQuery({ params: { query } }) {
  if (query?.n !== undefined) {
    query.n = typed(query.n, Number);
  }
  if (query?.done !== undefined) {
    query.done = typed(query.done, (text) => text === 'true');
  }
}

/** @param {unknown} item */
function validate(item) {
  if (Object(item).tag === 'poison') {
    throw new BadRequest('this tag is not allowed');
  }
}

const options = { multi: true, paginate: { default: 10, max: 50 }, startId: 1 };

class Checked extends MemoryService {
  /**
   * The adapter calls this once more for each element of an array.
   *
   * @param {Item | Item[]} data
   * @param {import('@feathersjs/feathers').Params} [params]
   */
  async _create(data, params) {
    if (Array.isArray(data)) {
      return super._create(data, params);
    }
    validate(data);
    return super._create({ ...data, id: data.id ?? randomUUID() }, params);
  }
}

const app = koa(feathers());
app.use(errorHandler());
app.use(bodyParser());
app.configure(rest());

app.use('tickets', new MemoryService(options));
for (const name of ['alphas', 'betas', 'todos']) {
  app.use(name, new Checked(options));
  app.service(name).hooks({
    before: { find: [convertQuery], patch: [({ data }) => validate(data)] },
  });
}
/** @type {Record<string, MemoryService>} */
const services = app.services;
await app.setup();

const handle = app.callback();
const journal = new Journal();

await serve(
  (request, response) => {
    journal.note(request, response);
    void handle(request, response);
  },
  {
    reset: () => {
      journal.take();
      for (const service of Object.values(services)) {
        service.store = {};
      }
    },
    seed: (body) => {
      for (const [name, rows] of Object.entries(JSON.parse(body))) {
        for (const row of rows) {
          services[name].store[row.id] = row;
        }
      }
    },
    rows: (name) => Object.values(services[name].store),
    journal: () => journal.take(),
  },
);
