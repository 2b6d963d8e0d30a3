// json-server as it comes, with the collections alphas, betas and todos.
import { serve } from './frame/serve.mjs';
import { Database } from './rest/database.mjs';
import { Journal } from './rest/journal.mjs';

const database = new Database();
const journal = new Journal();
database.app.use(database.router);

await serve(
  (request, response) => {
    journal.note(request, response);
    database.app(request, response);
  },
  {
    ...database.controls,
    reset: () => {
      journal.take();
      database.controls.reset();
    },
    journal: () => journal.take(),
  },
);
