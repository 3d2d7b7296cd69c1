import { Fault } from '../../wasm/abi.js';

/** Thrown within the gatherer for a value that has no place in a DataFrame. It is no `Error`, as it needs no stack. */
export class InvalidValue {
  readonly #reason: string;
  readonly fault: Fault;

  constructor(reason: string, fault = Fault.WrongKind) {
    this.#reason = reason;
    this.fault = fault;
  }

  get reason(): string {
    return this.#reason;
  }

  /** Unlike `instanceof`, this runs no trap of whatever a user's code has thrown. */
  static is(thrown: unknown): thrown is InvalidValue {
    return #reason in Object(thrown);
  }
}

export const CYCLE = new InvalidValue('the value contains itself.');
export const TOO_DEEP = new InvalidValue('', Fault.TooDeep);
export const TABLE_AS_ROW = new InvalidValue(
  'this is a whole DataFrame or Arrow table, not a row. Join frames with unionByName, or pass their rows.',
);

/** A Proxy of an array may give anything as its length, and lanes are raw memory. */
export function lengthOf(claimed: number): number {
  if (claimed !== claimed >>> 0) throw new InvalidValue('the array has no valid length.');
  return claimed;
}
