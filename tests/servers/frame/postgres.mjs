// A scratch PostgreSQL cluster that ends with this process. It listens only on a socket in its
// own folder, so it can neither be taken for the machine's cluster nor collide with it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** @param {string} name Debian keeps the server's programs off the PATH. */
function program(name) {
  const root = '/usr/lib/postgresql';
  const versions = existsSync(root) ? readdirSync(root).sort((a, b) => Number(b) - Number(a)) : [];
  return versions.map((version) => join(root, version, 'bin', name)).find(existsSync) ?? name;
}

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) {
    return undefined;
  }
  /** @param {string} flag */
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** @returns {Promise<import('pg').PoolConfig>} how to connect, once it is ready */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-pg-'));
  const data = join(folder, 'data');
  const owner = account();
  if (owner) {
    chownSync(folder, owner.uid, owner.gid);
  }
  // No PG* variable of the caller's may point these programs elsewhere.
  const options = { ...owner, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  process.on('exit', () => {
    spawnSync(program('pg_ctl'), ['stop', '-D', data, '-m', 'immediate'], options);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  const init = ['-D', data, '-U', 'sheaf', '-A', 'trust', '-E', 'UTF8', '--no-sync'];
  execFileSync(program('initdb'), init, options);
  const settings = ['-D', data, '-k', folder, '-p', '5432', '-F', '-c', 'listen_addresses='];
  const server = spawn(program('postgres'), settings, options);

  await new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (chunk) => {
      log = (log + String(chunk)).slice(-4000);
      if (log.includes('ready to accept connections')) {
        resolve(undefined);
      }
    });
    server.once('error', reject);
    server.once('exit', () => reject(new Error(`PostgreSQL ended:\n${log}`)));
  });
  return { host: folder, port: 5432, user: 'sheaf', database: 'postgres', ssl: false };
}
