// graphene.mjs with ATOMIC_REQUESTS: any error rolls the whole request back.
import { serveGraphql } from './django/graphql.mjs';

await serveGraphql('graphs.atomic_requests_settings');
