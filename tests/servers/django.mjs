// Django REST Framework with django-filter. django/records/rest_urls.py lists the routes.
import { serveProject } from './django/project.mjs';

await serveProject('records.rest_settings');
