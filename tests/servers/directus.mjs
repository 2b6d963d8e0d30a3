// Directus on a scratch PostgreSQL, with the collections under /items. Requests need ADMIN_TOKEN as
// a bearer token, or one from /auth/login.
import { collections } from './directus/collections.mjs';
import { freePort, inRepository, run, start } from './frame/child.mjs';
import { postgresTables } from './frame/postgres-tables.mjs';
import { startPostgres } from './frame/postgres.mjs';
import { proxy } from './frame/proxy.mjs';
import { scratchFolder } from './frame/scratch.mjs';

const database = await startPostgres();
const port = await freePort();
const cwd = scratchFolder('directus');
const env = {
  HOST: '127.0.0.1',
  PORT: String(port),
  SECRET: 'a-secret-that-is-only-for-the-tests',
  ADMIN_EMAIL: 'admin@example.com',
  ADMIN_PASSWORD: 'sheaf-password',
  ADMIN_TOKEN: 'sheaf-token',
  DB_CLIENT: 'pg',
  DB_HOST: String(database.host),
  DB_PORT: String(database.port),
  DB_USER: String(database.user),
  DB_PASSWORD: 'unused',
  DB_DATABASE: String(database.database),
  TELEMETRY: 'false',
};

// The `directus` command is this script after a check for updates.
const script = inRepository('tests/servers/directus/node_modules/@directus/api/dist/cli/run.js');
const preload = inRepository('tests/servers/directus/preload.mjs');
const directus = [process.execPath, '--import', preload, script];
await run([...directus, 'bootstrap'], { cwd, env });
await start([...directus, 'start'], port, { cwd, env });

const reply = await fetch(`http://127.0.0.1:${port}/collections`, {
  method: 'POST',
  headers: { authorization: `Bearer ${env.ADMIN_TOKEN}`, 'content-type': 'application/json' },
  body: JSON.stringify(collections),
});
const answer = await reply.text();
if (!reply.ok) {
  throw new Error(`Directus refused the collections: ${answer}`);
}

const names = collections.map(({ collection }) => collection);
await proxy(port, postgresTables(database, names));
