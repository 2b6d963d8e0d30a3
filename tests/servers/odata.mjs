// SAP CAP on a scratch PostgreSQL: OData 4 at /odata/v4/records. odata/db has the model.
import { freePort, inRepository, run, start } from './frame/child.mjs';
import { postgresTables } from './frame/postgres-tables.mjs';
import { startPostgres } from './frame/postgres.mjs';
import { proxy } from './frame/proxy.mjs';
import { scratchFolder } from './frame/scratch.mjs';

const TABLES = ['alphas', 'betas', 'todos', 'tickets', 'Books', 'tagged'];

const credentials = await startPostgres();
const port = await freePort();
const scratch = scratchFolder('odata');
const options = {
  cwd: inRepository('tests/servers/odata'),
  env: {
    HOME: scratch,
    TMPDIR: scratch,
    PORT: String(port),
    CDS_CONFIG: JSON.stringify({ requires: { db: { kind: 'postgres', credentials } } }),
  },
};
await run([process.execPath, 'node_modules/.bin/cds-deploy'], options);
await start([process.execPath, 'main.mjs'], port, options);

const spellings = { Books: ['ID'], tagged: ['modifiedAt'] };
await proxy(port, postgresTables(credentials, TABLES, { prefix: 'sheaf_', spellings }));
