// Decides which mutations meet a fault. ../django/graphs/fault_plan.py does the same in Python.
//
// The control `faults` replaces the plan, and `reset` clears it. Every key of its body is optional:
//   {"seed": 1, "rollback": 0.05, "after_commit": 0.05, "lost_reply": 0.02, "next": ["rollback"]}
// The numbers are probabilities, and `after_commit` is split evenly between its two kinds. `next`
// forces kinds on the next mutations. `fault-counts` tells how often each kind was drawn.
//
//   rollback               one field fails, and the writes of all fields are undone
//   after_commit_field     one field writes, and then fails with an error that has a path
//   after_commit_request   all fields write, and the reply is 400 with `errors` and no `data`
//   lost_reply             all fields write, and the connection is cut
import { createHash } from 'node:crypto';

const KINDS = ['rollback', 'after_commit_field', 'after_commit_request', 'lost_reply'];

export class FaultPlan {
  #seed = 0;
  #draws = 0;
  /** @type {number[]} in the order of KINDS */
  #odds = [];
  /** @type {string[]} */
  #forced = [];
  /** @type {Record<string, number>} */
  counts = {};

  constructor() {
    this.reset();
  }

  reset() {
    this.configure({});
    this.counts = Object.fromEntries(KINDS.map((kind) => [kind, 0]));
  }

  /**
   * @param {{seed?: number, rollback?: number, after_commit?: number, lost_reply?: number,
   *          next?: string[]}} plan
   */
  configure({ seed = 0, rollback = 0, after_commit = 0, lost_reply = 0, next = [], ...rest }) {
    const unknown = [...Object.keys(rest), ...next.filter((kind) => !KINDS.includes(kind))];
    if (unknown.length > 0) {
      throw new Error(`there is no fault "${unknown[0]}"`);
    }
    this.#seed = seed;
    this.#draws = 0;
    this.#odds = [rollback, after_commit / 2, after_commit / 2, lost_reply];
    this.#forced = next;
  }

  #random() {
    const digest = createHash('sha256').update(`${this.#seed} ${this.#draws++}`).digest();
    return digest.readUInt32BE() / 2 ** 32;
  }

  /**
   * @param {() => string[]} fields gives the response keys of the mutation's fields
   * @returns {{kind: string, field: string} | undefined}
   */
  draw(fields) {
    let rest = this.#random();
    const kind = this.#forced.shift() ?? KINDS.find((_, index) => (rest -= this.#odds[index]) < 0);
    if (!kind) {
      return undefined;
    }
    this.counts[kind] += 1;
    const keys = fields();
    return { kind, field: keys[Math.floor(this.#random() * keys.length)] };
  }
}
