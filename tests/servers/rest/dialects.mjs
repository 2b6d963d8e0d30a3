// json-server's custom routes, for the ways of other APIs. They all share its database.
//
//   /capped   its own routes, in pages of at most 25
//   /quiet    its own routes, with no body in the reply to a write
//   /styled   envelopes, comma-separated lists, cursors, and routes for many records
//   /hooks    answers with what it was sent
import jsonServer from 'json-server';

/** @typedef {import('./database.mjs').Row} Row */
/** @typedef {import('./database.mjs').Database} Database */

const PAGE_CAP = 25;

/** @param {Database} database */
function styled(database) {
  const app = jsonServer.create().use(jsonServer.bodyParser);
  /** @type {(name: string, ids: unknown[]) => Row[]} */
  const having = (name, ids) => database.table(name).filter((row) => ids.includes(row.id));

  app.get('/:name', ({ params: { name }, query: { ids, after, tag } }, response) => {
    const rows = ids ? having(name, String(ids).split(',')) : database.table(name);
    const rest = rows
      .filter((row) => tag === undefined || row.tag === tag)
      .filter((row) => after === undefined || String(row.id) > String(after))
      .sort((a, b) => (String(a.id) < String(b.id) ? -1 : 1));
    const page = rest.slice(0, PAGE_CAP);
    const cursor = rest.length > page.length ? page.at(-1)?.id : null;
    response.json({ result: { rows: page }, cursor });
  });
  app.post('/:name/search', ({ params: { name }, body }, response) => {
    response.json({ result: { rows: having(name, body.filter.ids) } });
  });
  // All or nothing.
  app.post('/:name/many', ({ params: { name }, body }, response) => {
    /** @type {Row[]} */
    const items = body.items;
    if (items.some((item) => having(name, [item.id]).length > 0)) {
      response.status(409).json({ error: 'a key is taken' });
      return;
    }
    const table = database.table(name);
    const rows = items.map((item, at) => ({ ...item, id: item.id ?? table.length + at + 1 }));
    table.push(...rows);
    response.status(201).json({ result: { rows } });
  });
  app.patch('/:name/many', ({ params: { name }, body }, response) => {
    /** @type {Row[]} */
    const items = body.items;
    const rows = items.flatMap((item) => having(name, [item.id]).map((row) => [row, item]));
    rows.forEach(([row, item]) => Object.assign(row, item));
    response.json({ changed: rows.length });
  });
  app.put('/:name/many', ({ params: { name }, body }, response) => {
    const table = database.table(name);
    for (const item of body.items) {
      const at = table.findIndex((row) => row.id === item.id);
      table[at < 0 ? table.length : at] = item;
    }
    response.json({ result: { rows: body.items } });
  });
  app.post('/:name/remove', ({ params: { name }, body }, response) => {
    const table = database.table(name);
    having(name, body.ids).forEach((row) => table.splice(table.indexOf(row), 1));
    response.status(204).end();
  });
  app.use((_request, response, next) => {
    response.jsonp = (record) => response.json({ record });
    next();
  });
  return app.use(database.router);
}

/** @param {Database} database */
export function addDialects(database) {
  const { app, router } = database;
  app.use('/capped', ({ query }, _response, next) => {
    query._limit = String(Math.min(Number(query._limit ?? PAGE_CAP), PAGE_CAP));
    next();
  });
  app.use('/quiet', ({ method }, response, next) => {
    if (method !== 'GET') {
      response.jsonp = () => response.status(response.statusCode === 404 ? 404 : 204).end();
    }
    next();
  });
  app.use(['/capped', '/quiet'], router);
  app.use('/styled', styled(database));
  app.use('/hooks', jsonServer.bodyParser);
  app.use('/hooks', ({ body }, response) => void response.json({ received: body }));
}
