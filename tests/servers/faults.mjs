// json-server with the routes of rest/dialects.mjs, behind a layer that injects faults.
//
// It also listens at the further origins that the control `origins` names. Their requests are in
// the journal, but not in the count.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { serve } from './frame/serve.mjs';
import { makeCertificates } from './rest/certificates.mjs';
import { Database } from './rest/database.mjs';
import { addDialects } from './rest/dialects.mjs';
import { Journal } from './rest/journal.mjs';

/**
 * What happens to a request. A fault that says nothing lets it pass.
 *
 * @typedef {object} Fault
 * @property {string} [match] it waits for a request whose method and target hold this text
 * @property {number} [times] how many requests it strikes; 1 unless given
 * @property {[string, string]} [remove] first takes that key out of that table
 * @property {boolean} [reverse] first turns the order of alphas around
 * @property {boolean} [stall] the request waits for the control `resume`
 * @property {boolean} [commit] the request is served, and what follows replaces the reply
 * @property {boolean} [drop] the connection is cut
 * @property {boolean} [hangUp] the connection is closed before the body has been read
 * @property {boolean} [cut] the connection is cut in the middle of a reply
 * @property {number} [spaces] the reply is that many spaces, in gzip
 * @property {number} [status] the reply, with `headers` and `body`
 * @property {Record<string, string>} [headers]
 * @property {unknown} [body]
 */
/** @typedef {import('node:http').ServerResponse} Response */

const database = new Database();
addDialects(database);
database.app.use(database.router);
const journal = new Journal();

/** @type {Fault[]} */
let faults = [];
/** @type {(() => void)[]} */
const stalled = [];
/** @type {{requests: number, milliseconds: number} | undefined} */
let limit;
let period = { end: 0, count: 0 };

function exceedsLimit() {
  if (!limit) {
    return false;
  }
  if (performance.now() >= period.end) {
    period = { end: performance.now() + limit.milliseconds, count: 0 };
  }
  period.count += 1;
  return period.count > limit.requests;
}

/**
 * @param {string} line
 * @returns {Fault}
 */
function takeFault(line) {
  const fault = faults.find(({ match = '', times = 1 }) => times > 0 && line.includes(match));
  return fault ? Object.assign(fault, { times: (fault.times ?? 1) - 1 }) : {};
}

/**
 * @param {Fault} fault
 * @param {Response} response
 */
function misbehave({ drop, cut, spaces, status = 200, headers, body = '' }, response) {
  response.getHeaderNames().forEach((name) => response.removeHeader(name));
  if (drop) {
    response.destroy();
  } else if (cut) {
    response.writeHead(200, { 'content-length': 100 }).write('[', () => response.destroy());
  } else if (spaces) {
    response.writeHead(200, { 'content-encoding': 'gzip' });
    response.end(gzipSync(Buffer.alloc(spaces, ' ')));
  } else {
    response.writeHead(status, headers);
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  }
}

/**
 * @param {Fault} fault
 * @param {import('node:http').IncomingMessage} request
 * @param {Response} response
 */
function answer(fault, request, response) {
  if (fault.hangUp) {
    request.socket.end(() => request.socket.destroy());
    return;
  }
  if (fault.commit) {
    Object.assign(response, { send: () => misbehave(fault, response) });
  } else if (fault.drop || fault.cut || fault.spaces || fault.status) {
    request.resume().once('end', () => misbehave(fault, response));
    return;
  }
  database.app(request, response);
}

/** @type {import('node:http').RequestListener} */
function handle(request, response) {
  journal.note(request, response);
  const fault = exceedsLimit() ? { status: 429 } : takeFault(`${request.method} ${request.url}`);
  if (fault.remove) {
    const [name, key] = fault.remove;
    const table = database.table(name);
    table.splice(table.map((row) => row.id).indexOf(key), 1);
  }
  if (fault.reverse) {
    database.table('alphas').reverse();
  }
  if (fault.stall) {
    stalled.push(() => answer(fault, request, response));
  } else {
    answer(fault, request, response);
  }
}

/**
 * @param {string} scheme
 * @param {import('node:http').Server} server
 */
async function listen(scheme, server) {
  server.keepAliveTimeout = 600_000;
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  return `${scheme}://127.0.0.1:${port}`;
}

const certificates = makeCertificates();

/** @param {string} name */
function listenSecurely(name) {
  const [ca, cert, key] = ['ca.pem', `${name}.pem`, `${name}.key`].map((file) =>
    readFileSync(join(certificates, file)),
  );
  const options = { ca, cert, key, requestCert: true, rejectUnauthorized: false };
  return listen('https', createTlsServer(options, handle));
}

const origins = {
  other: await listen('http', createServer(handle)),
  secure: await listenSecurely('server'),
  otherSecure: await listenSecurely('server'),
  misnamed: await listenSecurely('misnamed'),
  // It keeps its port, so that no other program can take it, and hangs up on everybody.
  down: await listen('https', createServer().on('connection', (socket) => socket.destroy())),
};

function resume() {
  faults = faults.filter((fault) => !fault.stall);
  stalled.splice(0).forEach((carryOn) => carryOn());
}

await serve(handle, {
  ...database.controls,
  reset: () => {
    faults = [];
    limit = undefined;
    stalled.length = 0;
    journal.take();
    database.controls.reset();
  },
  // Takes an array of faults. A request gets the first that matches it.
  faults: (body) => (faults = JSON.parse(body)),
  resume,
  // Takes {requests, milliseconds}: a fixed window, in which further requests get a bare 429.
  limit: (body) => {
    limit = JSON.parse(body);
    period.end = 0;
  },
  journal: () => journal.take(),
  origins: () => origins,
  certificates: () => certificates,
});
