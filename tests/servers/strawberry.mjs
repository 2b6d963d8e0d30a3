// Strawberry's Django view, at /graphql. django/graphs/strawberry_schema.py has the schema.
import { serveGraphql } from './django/graphql.mjs';

await serveGraphql('graphs.strawberry_settings');
