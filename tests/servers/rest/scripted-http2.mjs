// Just enough of HTTP/2 to end a stream or a connection in a chosen way.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';

const [DATA, HEADERS, RST_STREAM, SETTINGS, GOAWAY] = [0, 1, 3, 4, 7];
const [END_STREAM, ACK, END_HEADERS] = [1, 1, 4];
const INTERNAL_ERROR = 2;
const PREFACE_SIZE = 24;
const HEAD_SIZE = 9;
const STATUS_204 = Buffer.from([0x89]);

/** @param {number[]} numbers */
function words(...numbers) {
  const bytes = Buffer.alloc(4 * numbers.length);
  numbers.forEach((number, index) => bytes.writeUInt32BE(number, 4 * index));
  return bytes;
}

/** @type {(type: number, flags: number, stream: number, payload?: Buffer) => Buffer} */
function frame(type, flags, stream, payload = Buffer.alloc(0)) {
  const head = [words(payload.length * 256 + type), Buffer.from([flags]), words(stream)];
  return Buffer.concat([...head, payload]);
}

/** @param {number} stream */
const reply = (stream) => frame(HEADERS, END_STREAM | END_HEADERS, stream, STATUS_204);
/** @param {number} last the last stream that may have been processed */
const goAway = (last) => frame(GOAWAY, 0, 0, words(last, 0));

/**
 * What becomes of a request. All but the two that decline it count it as processed.
 *
 * @type {Record<string, (socket: import('node:tls').TLSSocket, stream: number) => unknown>}
 */
const ACTIONS = {
  answer: (socket, stream) => socket.write(reply(stream)),
  decline: (socket, stream) => socket.write(goAway(Math.max(stream - 2, 0))),
  'decline and close': (socket, stream) => socket.end(goAway(Math.max(stream - 2, 0))),
  'answer as the last': (socket, stream) =>
    socket.write(Buffer.concat([goAway(stream), reply(stream)])),
  'go away': (socket, stream) => socket.end(goAway(stream)),
  reset: (socket, stream) => socket.end(frame(RST_STREAM, 0, stream, words(INTERNAL_ERROR))),
  close: (socket) => socket.destroy(),
};

export class ScriptedHttp2 {
  /** @type {string[]} Each request takes the first. With none left, it is answered. */
  actions = [];
  /** @type {() => void} */
  onProcessed = () => {};
  #server;

  /** @param {string} folder holds server.pem and server.key */
  constructor(folder) {
    const [cert, key] = ['server.pem', 'server.key'].map((file) =>
      readFileSync(join(folder, file)),
    );
    const options = { cert, key, ALPNProtocols: ['h2'], noDelay: true };
    this.#server = createServer(options, (socket) => this.#serve(socket));
  }

  async listen() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    const { port } = /** @type {import('node:net').AddressInfo} */ (this.#server.address());
    return `https://127.0.0.1:${port}`;
  }

  /** @param {import('node:tls').TLSSocket} socket */
  #serve(socket) {
    let input = Buffer.alloc(0);
    let at = PREFACE_SIZE;
    let ending = false;
    socket.on('error', () => socket.destroy());
    socket.write(frame(SETTINGS, 0, 0));
    socket.on('data', (chunk) => {
      input = Buffer.concat([input, chunk]);
      while (!ending && at + HEAD_SIZE <= input.length) {
        const end = at + HEAD_SIZE + input.readUIntBE(at, 3);
        if (end > input.length) {
          return;
        }
        const [type, flags, stream] = [input[at + 3], input[at + 4], input.readUInt32BE(at + 5)];
        at = end;
        if (type === SETTINGS && !(flags & ACK)) {
          socket.write(frame(SETTINGS, ACK, 0));
        } else if ((type === DATA || type === HEADERS) && flags & END_STREAM) {
          const action = this.actions.shift() ?? 'answer';
          if (!action.startsWith('decline')) {
            this.onProcessed();
          }
          ACTIONS[action](socket, stream);
          ending = action !== 'answer';
        }
      }
    });
  }
}
