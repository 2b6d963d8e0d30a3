// What every test server shares: a free port, a count of requests, and routes that steer it.
//
// The routes under /_test/ are never counted:
//   requests   how many requests have arrived since the last reset
//   reset      zeroes the count, releases held requests, and runs the server's own `reset`
//   hold       later requests are counted, but not served
//   release    serves the held requests, and later ones
//   NAME       runs the server's own control of that name
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/**
 * What it returns is the reply, as JSON. A Buffer is taken to hold JSON already.
 *
 * @typedef {(body: string) => unknown} Control
 */

// A server must not outlive its launcher, however that ends. Exit handlers do the cleaning up.
for (const event of ['disconnect', 'SIGTERM', 'SIGINT', 'SIGHUP']) {
  process.on(event, () => process.exit(0));
}

/**
 * Serves `handler`, and tells the launcher where.
 *
 * @param {(request: import('node:http').IncomingMessage,
 *          response: import('node:http').ServerResponse) => unknown} handler
 * @param {Record<string, Control>} [controls] `reset` should empty the server's data
 * @param {import('node:http').ServerOptions} [options]
 * @returns {Promise<import('node:http').Server>}
 */
export async function serve(handler, controls = {}, options = {}) {
  let count = 0;
  /** @type {(() => void)[] | undefined} */
  let held;

  function release() {
    const waiting = held ?? [];
    held = undefined;
    waiting.forEach((resume) => resume());
  }

  /** @type {Record<string, Control>} */
  const routes = {
    ...controls,
    requests: () => count,
    hold: () => {
      held ??= [];
    },
    release,
    reset: (body) => {
      release();
      count = 0;
      return controls.reset?.(body);
    },
  };

  /**
   * @param {import('node:http').IncomingMessage} request
   * @param {import('node:http').ServerResponse} response
   */
  async function steer(request, response) {
    try {
      const name = request.url?.slice('/_test/'.length) ?? '';
      if (!Object.hasOwn(routes, name)) {
        throw new Error(`there is no control "${name}"`);
      }
      const result = await routes[name](await text(request));
      response.end(Buffer.isBuffer(result) ? result : JSON.stringify(result ?? null));
    } catch (error) {
      response.writeHead(500).end(String(error));
    }
  }

  const server = createServer(options, (request, response) => {
    if (request.url?.startsWith('/_test/')) {
      steer(request, response);
      return;
    }
    count += 1;
    if (held) {
      held.push(() => handler(request, response));
    } else {
      handler(request, response);
    }
  });
  // Otherwise a write on a busy machine could meet a connection that is just being closed.
  server.keepAliveTimeout = 600_000;
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));

  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  const url = `http://127.0.0.1:${port}`;
  if (process.send) {
    process.send(url);
  } else {
    console.log(url);
  }
  return server;
}
