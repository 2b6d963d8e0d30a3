// Other programs that a server runs. None of them outlives this process, however it ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

/**
 * @typedef {object} Options
 * @property {string} cwd also the program's home folder
 * @property {Record<string, string>} [env] it inherits only PATH, so no setting of the caller's
 *   can change the server or point it elsewhere
 */

const LOG_TAIL = 8000;
// Descriptor 3 closes when this process ends, even by SIGKILL, and the group then kills itself.
const WATCHDOG = '(read -r _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec "$@" 3<&-';

/** @param {string} path relative to the root of the repository */
export const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/**
 * @param {string[]} command
 * @param {Options} options
 * @returns {Promise<{status: number | string, log: string}>} once it has ended
 */
async function execute(command, { cwd, env }) {
  const child = spawn('sh', ['-c', WATCHDOG, 'sh', ...command], {
    cwd,
    env: { PATH: process.env.PATH, HOME: cwd, TMPDIR: cwd, ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (chunk) => {
      log = (log + String(chunk)).slice(-LOG_TAIL);
      if (process.env.SHEAF_TEST_SERVER_LOG) {
        process.stderr.write(chunk);
      }
    });
  }
  const killGroup = () => {
    try {
      process.kill(-Number(child.pid), 'SIGKILL');
    } catch {
      // The whole group has ended already.
    }
  };
  // It must be gone before the other handlers remove its folder and its database.
  process.prependListener('exit', killGroup);
  child.once('exit', killGroup);
  const [code, signal] = await once(child, 'close');
  process.off('exit', killGroup);
  return { status: code ?? signal, log };
}

/**
 * Runs a program to its end, and throws if it fails.
 *
 * @param {string[]} command
 * @param {Options} options
 */
export async function run(command, options) {
  const { status, log } = await execute(command, options);
  if (status !== 0) {
    throw new Error(`${command.join(' ')} ended with ${status}:\n${log}`);
  }
}

/** @returns {Promise<number>} a port of 127.0.0.1 on which nothing listens */
export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (probe.address());
  await once(probe.close(), 'close');
  return port;
}

/** @param {number} port */
async function accepts(port) {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/**
 * Starts a server, and returns once it listens on `port`. If it ends, this process fails with the
 * end of its output. Set SHEAF_TEST_SERVER_LOG=1 to see all of that output as it comes.
 *
 * @param {string[]} command
 * @param {number} port
 * @param {Options} options
 */
export async function start(command, port, options) {
  void execute(command, options).then(({ status, log }) => {
    console.error(`${command.join(' ')} ended with ${status}:\n${log}`);
    process.exit(1);
  });
  while (!(await accepts(port))) {
    await setTimeout(50);
  }
}
