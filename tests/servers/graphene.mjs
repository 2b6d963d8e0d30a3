// graphene-django, where each write commits at once. django/graphs/graphene_urls.py has the routes.
import { serveGraphql } from './django/graphql.mjs';

await serveGraphql('graphs.graphene_settings');
