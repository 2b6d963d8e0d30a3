// PostGraphile on a scratch PostgreSQL, at /graphql.
import { readFileSync } from 'node:fs';
import pg from 'pg';
import { postgraphile } from 'postgraphile';
import { postgresTables } from './frame/postgres-tables.mjs';
import { startPostgres } from './frame/postgres.mjs';
import { serve } from './frame/serve.mjs';
import { tableControls } from './frame/table-controls.mjs';

const connection = await startPostgres();
const pool = new pg.Pool(connection);
await pool.query(readFileSync(new URL('postgraphile.sql', import.meta.url), 'utf8'));

const handler = postgraphile(pool, 'public', {
  enableQueryBatching: true,
  extendedErrors: ['errcode'],
  disableQueryLog: true,
  // Any setting puts a query's fields in one transaction, as roles do in most deployments.
  pgSettings: { statement_timeout: '60000' },
});
await handler.getGraphQLSchema();

await serve(handler, {
  ...tableControls(postgresTables(connection, ['alphas', 'betas', 'authors', 'books'])),
  reset: async () => {
    await pool.query('truncate alphas, betas, authors, books restart identity');
  },
});
