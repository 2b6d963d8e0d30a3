// A limit on cost over time that answers as Shopify's does: 200, an error, and no `data`.
import { HeaderMap } from '@apollo/server';

// Of each root field.
const COSTS = { query: 1, mutation: 10, subscription: 1 };

export class CostBucket {
  #maximum = 0;
  #rate = 0;
  #available = 0;
  #time = 0;
  /** How many requests were refused since the bucket was configured. */
  refusals = 0;

  constructor() {
    this.configure({});
  }

  /**
   * Also fills the bucket.
   *
   * @param {{maximumAvailable?: number, restoreRate?: number}} settings the rate is per second
   */
  configure({ maximumAvailable = 1000, restoreRate = 50 }) {
    this.#maximum = maximumAvailable;
    this.#rate = restoreRate;
    this.#available = maximumAvailable;
    this.#time = performance.now();
    this.refusals = 0;
  }

  /** @param {number} cost */
  #charge(cost) {
    const now = performance.now();
    const restored = ((now - this.#time) / 1000) * this.#rate;
    this.#available = Math.min(this.#maximum, this.#available + restored);
    this.#time = now;

    const paid = cost <= this.#available;
    if (paid) {
      this.#available -= cost;
    } else {
      this.refusals += 1;
    }
    return {
      requestedQueryCost: cost,
      actualQueryCost: paid ? cost : null,
      throttleStatus: {
        maximumAvailable: this.#maximum,
        currentlyAvailable: Math.floor(this.#available),
        restoreRate: this.#rate,
      },
    };
  }

  /** @param {number} cost */
  #refusal(cost) {
    const maxCost = this.#maximum;
    if (cost <= maxCost) {
      return { message: 'Throttled', extensions: { code: 'THROTTLED' } };
    }
    return {
      message: `Query cost is ${cost}, which exceeds the single query max cost limit (${maxCost}).`,
      extensions: { code: 'MAX_COST_EXCEEDED', cost, maxCost },
    };
  }

  /** @returns {import('@apollo/server').ApolloServerPlugin} */
  plugin() {
    return {
      requestDidStart: async () => {
        /** @type {{actualQueryCost: number | null} | undefined} */
        let cost;
        return {
          responseForOperation: async ({ operation }) => {
            const fields = operation?.selectionSet.selections.length ?? 0;
            const requested = fields * COSTS[operation?.operation ?? 'query'];
            cost = this.#charge(requested);
            if (cost.actualQueryCost !== null) {
              return null;
            }
            return {
              http: { status: 200, headers: new HeaderMap() },
              body: { kind: 'single', singleResult: { errors: [this.#refusal(requested)] } },
            };
          },
          willSendResponse: async ({ response: { body } }) => {
            if (cost && body.kind === 'single') {
              body.singleResult.extensions = { cost };
            }
          },
        };
      },
    };
  }
}
