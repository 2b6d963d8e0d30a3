// graphene.mjs with ATOMIC_MUTATIONS: a payload with errors rolls its whole document back.
import { serveGraphql } from './django/graphql.mjs';

await serveGraphql('graphs.atomic_mutations_settings');
