// What the GraphQL servers remember of their requests, for the control `documents`.

const MOST_BODIES = 5000;
const MOST_BYTES = 64 << 20;

/**
 * @param {Buffer} body
 * @returns {string[]}
 */
function queriesIn(body) {
  try {
    const requests = [JSON.parse(body.toString())].flat();
    return requests.map((request) => request?.query).filter((query) => typeof query === 'string');
  } catch {
    return [];
  }
}

export class Documents {
  /** @type {Buffer[]} */
  #bodies = [];
  #bytes = 0;

  /** @param {Buffer} body is parsed only when asked for, so that benchmarks do not pay for it */
  note(body) {
    if (this.#bodies.length < MOST_BODIES && this.#bytes < MOST_BYTES) {
      this.#bodies.push(body);
      this.#bytes += body.length;
    }
  }

  /** Gives the query texts, one for each request of an array, and forgets them. */
  take() {
    this.#bytes = 0;
    return this.#bodies.splice(0).flatMap(queriesIn);
  }
}
