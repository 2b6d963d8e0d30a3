// Makes Apollo Server suffer the faults of a FaultPlan. Each request of an array draws its own.
import { collectFields } from 'graphql/execution/collectFields.js';

/**
 * @typedef {object} Context Apollo gives each request of an array a copy
 * @property {import('node:net').Socket} socket
 * @property {Map<string, unknown>} loaded the alphas that the HTTP request has read, by key
 * @property {boolean} [drawn]
 * @property {{kind: string, field: string}} [fault]
 */
/** @typedef {import('graphql').GraphQLFieldResolver<unknown, Context>} Resolver */

/** @param {import('graphql').GraphQLResolveInfo} info */
function rootFields({ schema, fragments, variableValues, parentType, operation }) {
  const { selectionSet } = operation;
  return [...collectFields(schema, fragments, variableValues, parentType, selectionSet).keys()];
}

export class FaultInjector {
  #plan;
  #database;
  #lastExecution = Promise.resolve();

  /**
   * @param {import('./fault-plan.mjs').FaultPlan} plan
   * @param {import('node:sqlite').DatabaseSync} database
   */
  constructor(plan, database) {
    this.#plan = plan;
    this.#database = database;
  }

  /**
   * The first field to run draws the fault, so a document that is refused or skipped draws none.
   *
   * @param {Resolver} resolve
   * @returns {Resolver}
   */
  #wrapOne(resolve) {
    return (parent, args, context, info) => {
      if (!context.drawn) {
        context.drawn = true;
        context.fault = this.#plan.draw(() => rootFields(info));
        if (context.fault?.kind === 'rollback') {
          this.#database.exec('begin immediate');
        }
      }
      const kind = context.fault?.field === info.path.key ? context.fault.kind : undefined;
      if (kind === 'rollback') {
        throw new Error('Something went wrong');
      }
      const result = resolve(parent, args, context, info);
      if (kind === 'after_commit_field') {
        throw new Error('Something went wrong');
      }
      return result;
    };
  }

  /** @param {Record<string, Resolver>} mutations */
  wrap(mutations) {
    return Object.fromEntries(
      Object.entries(mutations).map(([name, resolve]) => [name, this.#wrapOne(resolve)]),
    );
  }

  /**
   * Executions share one connection. They take turns, so that none runs in another's transaction.
   *
   * @param {Context} context
   */
  async #startExecution(context) {
    const previous = this.#lastExecution;
    let finish = () => {};
    this.#lastExecution = new Promise((resolve) => (finish = resolve));
    await previous;
    return {
      executionDidEnd: async () => {
        if (context.fault?.kind === 'rollback') {
          this.#database.exec('rollback');
        }
        finish();
      },
    };
  }

  /** @returns {import('@apollo/server').ApolloServerPlugin<Context>} */
  plugin() {
    return {
      requestDidStart: async () => ({
        executionDidStart: ({ contextValue }) => this.#startExecution(contextValue),
        willSendResponse: async ({ contextValue: { fault, socket }, response }) => {
          if (fault?.kind === 'lost_reply') {
            socket.destroy();
          } else if (fault?.kind === 'after_commit_request') {
            const extensions = { code: 'INTERNAL_SERVER_ERROR' };
            const errors = [{ message: 'Something went wrong', extensions }];
            response.http.status = 400;
            response.body = { kind: 'single', singleResult: { errors } };
          }
        },
      }),
    };
  }
}
