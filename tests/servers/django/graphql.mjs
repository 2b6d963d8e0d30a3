// Serves the package `graphs`, with the controls of ../frame/proxy.mjs and:
//   documents              the query texts since the last look at them
//   faults, fault-counts   as ../apollo/fault-plan.mjs describes them
import { Documents } from '../frame/documents.mjs';
import { proxy } from '../frame/proxy.mjs';
import { sqliteTables } from '../frame/sqlite-tables.mjs';
import { startProject } from './project.mjs';

const TABLES = ['alphas', 'betas', 'tickets', 'notes'];

/** @param {string} settings a module of the package `graphs` */
export async function serveGraphql(settings) {
  const { port, database } = await startProject(settings);
  const documents = new Documents();

  /**
   * Only Python sees whether a mutation really runs, so the plan of faults is kept there.
   *
   * @param {string} name
   * @param {string} [body]
   */
  async function control(name, body) {
    const reply = await fetch(`http://127.0.0.1:${port}/_test/${name}`, { method: 'POST', body });
    const text = await reply.text();
    if (!reply.ok) {
      throw new Error(text);
    }
    return Buffer.from(text);
  }

  await proxy(port, sqliteTables(database, TABLES), {
    onBody: (body) => documents.note(body),
    controls: {
      documents: () => documents.take(),
      faults: (body) => control('faults', body),
      'fault-counts': () => control('fault-counts'),
      reset: () => {
        documents.take();
        return control('reset');
      },
    },
  });
}
