// What the REST servers remember of their requests, for the control `journal`.

/**
 * @typedef {object} Entry
 * @property {string} line the method and the target, as they arrived
 * @property {import('node:http').IncomingHttpHeaders} headers
 * @property {number | undefined} connection the client's port
 * @property {number} open how many requests were unanswered when it arrived, itself included
 * @property {number} time milliseconds on a steady clock
 * @property {boolean} certified whether the client showed a certificate
 */

const MOST_ENTRIES = 5000;

export class Journal {
  /** @type {Entry[]} */
  entries = [];
  /** @type {Set<import('node:http').ServerResponse>} */
  #open = new Set();

  /**
   * @param {import('node:http').IncomingMessage} request
   * @param {import('node:http').ServerResponse} response
   */
  note(request, response) {
    this.#open.add(response);
    /** @type {Entry} */
    const entry = {
      line: `${request.method} ${request.url}`,
      headers: request.headers,
      connection: request.socket.remotePort,
      open: [...this.#open].filter((other) => !other.writableEnded).length,
      time: performance.now(),
      certified: 'authorized' in request.socket && request.socket.authorized === true,
    };
    response.once('close', () => this.#open.delete(response));
    if (this.entries.length < MOST_ENTRIES) {
      this.entries.push(entry);
    }
  }

  /** Gives the entries, and forgets them. */
  take() {
    return this.entries.splice(0);
  }
}
