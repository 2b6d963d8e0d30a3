// PocketBase, with /api/batch switched on. pocketbase/schema.go has its collections and accounts.
import { join } from 'node:path';
import { freePort, inRepository, start } from './frame/child.mjs';
import { proxy } from './frame/proxy.mjs';
import { scratchFolder } from './frame/scratch.mjs';
import { sqliteTables } from './frame/sqlite-tables.mjs';

const TABLES = ['alphas', 'betas', 'todos', 'tickets', 'secrets'];

const cwd = scratchFolder('pocketbase');
const port = await freePort();
// Without --dev=false, a program under the temporary folder takes itself for a `go run`.
const flags = [`--http=127.0.0.1:${port}`, `--dir=${cwd}`, '--dev=false'];
await start([inRepository('build/pocketbase/pocketbase'), 'serve', ...flags], port, { cwd });

await proxy(port, sqliteTables(join(cwd, 'data.db'), TABLES));
