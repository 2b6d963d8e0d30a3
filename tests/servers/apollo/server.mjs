// Serves schema.graphql, always behind graphql-armor's default limits:
//
//   /graphql             takes no arrays
//   /arrays/graphql      takes arrays
//   /masked/graphql      leaves `path` and `locations` out of its errors
//   /closed/graphql      allows no introspection
//   /throttled/graphql   limits the cost over time
//
// It has the controls of application.mjs and fault-plan.mjs, and:
//   throttle    refills the bucket; a body is {"maximumAvailable": 50, "restoreRate": 500}
//   throttled   how many requests the bucket has refused since then, or since the last reset
import { readFileSync } from 'node:fs';
import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import { ApolloArmor } from '@escape.tech/graphql-armor';
import { Application } from './application.mjs';
import { CostBucket } from './cost-bucket.mjs';
import { FaultInjector } from './fault-injector.mjs';
import { FaultPlan } from './fault-plan.mjs';
import { COLUMNS, resolversOn } from './resolvers.mjs';

/** @typedef {import('./fault-injector.mjs').Context} Context */
/** @typedef {import('@apollo/server').ApolloServerOptions<Context>} Options */

const application = new Application('apollo', COLUMNS);
const plan = new FaultPlan();
const injector = new FaultInjector(plan, application.database);
const bucket = new CostBucket();

const typeDefs = readFileSync(new URL('schema.graphql', import.meta.url), 'utf8');
const resolvers = resolversOn(application.database);
resolvers.Mutation = injector.wrap(resolvers.Mutation);
resolvers.Query.alpha = cachedForRequest(resolvers.Query.alpha);

/**
 * As with a DataLoader, a record is read once in an HTTP request, whatever is written meanwhile.
 *
 * @param {import('./fault-injector.mjs').Resolver} resolve
 * @returns {import('./fault-injector.mjs').Resolver}
 */
function cachedForRequest(resolve) {
  return (parent, args, context, info) => {
    if (!context.loaded.has(args.id)) {
      context.loaded.set(args.id, resolve(parent, args, context, info));
    }
    return context.loaded.get(args.id);
  };
}

/**
 * @param {string} path
 * @param {Pick<Options, 'allowBatchedHttpRequests' | 'formatError' | 'introspection' | 'plugins'>}
 *   options
 */
async function mount(path, { plugins = [], ...options } = {}) {
  const protection = new ApolloArmor().protect();
  // Armor's types name the CommonJS build of Apollo's, which TypeScript takes for other types.
  const armor = /** @type {typeof plugins} */ (/** @type {unknown} */ (protection.plugins));
  /** @type {ApolloServer<Context>} */
  const server = new ApolloServer({
    typeDefs,
    resolvers,
    ...protection,
    introspection: true,
    stopOnTerminationSignals: false,
    ...options,
    plugins: [
      ...armor,
      // Otherwise an APOLLO_KEY of the caller's would send reports to Apollo.
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      injector.plugin(),
      ...plugins,
    ],
  });
  await server.start();
  application.routes.use(
    path,
    expressMiddleware(server, {
      context: async ({ req }) => ({ socket: req.socket, loaded: new Map() }),
    }),
  );
}

await mount('/graphql');
await mount('/arrays/graphql', { allowBatchedHttpRequests: true });
await mount('/masked/graphql', {
  formatError: ({ message, extensions }) => ({ message, extensions }),
});
await mount('/closed/graphql', { introspection: false });
await mount('/throttled/graphql', { plugins: [bucket.plugin()] });

await application.serve({
  reset: () => {
    plan.reset();
    bucket.configure({});
  },
  faults: (body) => plan.configure(JSON.parse(body || '{}')),
  'fault-counts': () => plan.counts,
  throttle: (body) => bucket.configure(JSON.parse(body || '{}')),
  throttled: () => bucket.refusals,
});
