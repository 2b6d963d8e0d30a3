// Runs a Django project of this folder under Gunicorn, on a scratch SQLite file.
import { join } from 'node:path';
import { freePort, inRepository, run, start } from '../frame/child.mjs';
import { proxy } from '../frame/proxy.mjs';
import { scratchFolder } from '../frame/scratch.mjs';
import { sqliteTables } from '../frame/sqlite-tables.mjs';

const TABLES = ['alphas', 'betas', 'todos', 'tickets', 'notes'];

/**
 * @param {string} settings the Python module that holds them
 * @returns {Promise<{port: number, database: string}>} once it answers
 */
export async function startProject(settings) {
  const python = inRepository('build/django/bin/python');
  const cwd = scratchFolder('django');
  const env = {
    DJANGO_SETTINGS_MODULE: settings,
    PYTHONPATH: import.meta.dirname,
    PYTHONDONTWRITEBYTECODE: '1',
  };
  await run([python, '-m', 'django', 'migrate', '--run-syncdb'], { cwd, env });

  const port = await freePort();
  const gunicorn = [python, '-m', 'gunicorn', '--no-control-socket'];
  // One worker, because the throttle keeps its counts in the memory of its process.
  const flags = ['--workers=1', '--threads=8', '--keep-alive=600', `--bind=127.0.0.1:${port}`];
  const application = 'django.core.wsgi:get_wsgi_application()';
  await start([...gunicorn, ...flags, application], port, { cwd, env });
  // Gunicorn listens before its worker has loaded the project.
  await (await fetch(`http://127.0.0.1:${port}/`)).arrayBuffer();
  return { port, database: join(cwd, 'db.sqlite3') };
}

/** @param {string} settings a module of the package `records` */
export async function serveProject(settings) {
  const { port, database } = await startProject(settings);
  await proxy(port, sqliteTables(database, TABLES));
}
