// Django REST Framework JSON:API. django/records/jsonapi_urls.py lists the routes.
import { serveProject } from './django/project.mjs';

await serveProject('records.jsonapi_settings');
