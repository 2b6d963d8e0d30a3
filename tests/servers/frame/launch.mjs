// Starts the named servers, runs a command, and stops them. See ../with-servers.
import { fork, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';

const START_LIMIT_MS = 180_000;
const STOP_LIMIT_MS = 20_000;

/** @param {string} name */
const scriptOf = (name) => fileURLToPath(new URL(`../${name}.mjs`, import.meta.url));

class Server {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
    // Its output goes to standard error, so that the command has standard output to itself.
    this.process = fork(scriptOf(name), {
      stdio: ['ignore', 2, 2, 'ipc'],
      // Node.js 22 warns of node:sqlite.
      execArgv: ['--no-deprecation', '--disable-warning=ExperimentalWarning'],
    });
    this.ended = new Promise((resolve) => this.process.once('exit', resolve));
  }

  /** @returns {Promise<[string, string]>} its environment variable and its URL, once it listens */
  ready() {
    const variable = `${this.name.toUpperCase().replaceAll('-', '_')}_URL`;
    return new Promise((resolve, reject) => {
      this.process.once('message', (url) => resolve([variable, String(url)]));
      void this.ended.then(() => reject(new Error(`${this.name} ended before it was ready`)));
      const late = new Error(`${this.name} did not start in time`);
      setTimeout(() => reject(late), START_LIMIT_MS).unref();
    });
  }

  async stop() {
    this.process.kill('SIGTERM');
    setTimeout(() => this.process.kill('SIGKILL'), STOP_LIMIT_MS).unref();
    await this.ended;
  }
}

/**
 * @param {string[]} command
 * @param {NodeJS.ProcessEnv} env
 * @returns {Promise<number>} its exit status, as a shell would give it
 */
function run([program, ...rest], env) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, rest, { env, stdio: 'inherit' });
    for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
      process.on(signal, () => child.kill(signal));
    }
    child.once('error', reject);
    child.once('exit', (code, signal) => {
      resolve(signal ? 128 + constants.signals[signal] : (code ?? 1));
    });
  });
}

const words = process.argv.slice(2);
const split = words.indexOf('--');
if (split < 1 || split === words.length - 1) {
  console.error('Usage: with-servers NAME... -- COMMAND [ARGUMENT...]');
  process.exit(2);
}
const names = words.slice(0, split);
const unknown = names.find((name) => !existsSync(scriptOf(name)));
if (unknown) {
  console.error(`with-servers: there is no server ${scriptOf(unknown)}`);
  process.exit(2);
}

const servers = names.map((name) => new Server(name));
try {
  const urls = Object.fromEntries(await Promise.all(servers.map((server) => server.ready())));
  const env = { ...process.env, ...urls, no_proxy: '127.0.0.1,localhost' };
  process.exitCode = await run(words.slice(split + 1), env);
} catch (error) {
  console.error(`with-servers: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
