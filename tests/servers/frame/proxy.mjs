// Puts a server of another process behind serve.mjs. It adds the controls of table-controls.mjs,
// and `journal`, which gives the requests since the last look at them.
//
// The method, target, headers and body pass unchanged. That includes Host, so the links that the
// server writes lead back through the proxy.
import { Agent, request as send } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Journal } from '../rest/journal.mjs';
import { serve } from './serve.mjs';
import { tableControls } from './table-controls.mjs';

/**
 * Direct access to a server's database, which does not depend on its API.
 *
 * @typedef {object} Tables
 * @property {string[]} names
 * @property {() => void | Promise<void>} clear also restarts the keys that the server assigns
 * @property {(name: string, batch: import('./seed.mjs').Batch) => void | Promise<void>} insert
 * @property {(name: string) => string | Promise<string>} read gives a JSON array
 */

// Above every server's own limit, so that it is the server that refuses a long URL.
const MAX_HEADER_SIZE = 4 << 20;
// Below every server's own time, so that no request meets a connection that is being closed.
const IDLE_LIMIT_MS = 3000;
const CONNECTION_HEADER = /^(connection|keep-alive)$/i;

const agent = new Agent({ keepAlive: true, timeout: IDLE_LIMIT_MS });

/**
 * Returns once the server has finished with the request, even if the client has left.
 *
 * @param {number} port
 * @param {import('node:http').IncomingMessage} request
 * @param {import('node:http').ServerResponse} response
 * @param {(body: Buffer) => void} [onBody]
 */
async function forward(port, request, response, onBody) {
  try {
    const body = await buffer(request);
    onBody?.(body);
    /** @type {import('node:http').IncomingMessage} */
    const reply = await new Promise((resolve, reject) => {
      const { method, url: path, rawHeaders: headers } = request;
      const options = { host: '127.0.0.1', port, agent, maxHeaderSize: MAX_HEADER_SIZE };
      send({ ...options, method, path, headers }, resolve).on('error', reject).end(body);
    });
    const content = await buffer(reply);
    const headers = reply.rawHeaders.filter(
      (_, index, all) => !CONNECTION_HEADER.test(all[index - (index % 2)]),
    );
    response.writeHead(Number(reply.statusCode), reply.statusMessage, headers).end(content);
  } catch {
    // One side has dropped its connection. The client sees that as it would without a proxy.
    response.destroy();
  }
}

/**
 * @param {number} port where the server listens on 127.0.0.1
 * @param {Tables} tables
 * @param {object} [options]
 * @param {Record<string, import('./serve.mjs').Control>} [options.controls] the server's own. Its
 *   `reset` runs once the tables are empty.
 * @param {(body: Buffer) => void} [options.onBody] sees the body of each request
 */
export async function proxy(port, tables, { controls = {}, onBody } = {}) {
  const journal = new Journal();
  /** @type {Set<Promise<void>>} */
  const pending = new Set();

  await serve(
    (request, response) => {
      journal.note(request, response);
      const exchange = forward(port, request, response, onBody).finally(() =>
        pending.delete(exchange),
      );
      pending.add(exchange);
    },
    {
      ...controls,
      ...tableControls(tables),
      reset: async (body) => {
        journal.take();
        // A write that one test has abandoned must not land in the tables of the next.
        await Promise.all(pending);
        await tables.clear();
        await controls.reset?.(body);
      },
      journal: () => journal.take(),
    },
    { maxHeaderSize: MAX_HEADER_SIZE },
  );
}
