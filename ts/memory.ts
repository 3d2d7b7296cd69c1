// Counts the memory of one call against `maxMemoryBytes`. Without that limit there is no budget, and nothing is counted.
import type { RowforgeError } from './errors.js';
import { DEFAULT_LIMITS, limitExceeded } from './limits.js';

/** The settings of a reading, or of a step in one. */
export interface Budgeted {
  readonly maxMemoryBytes?: number;
  /** Shared by all that work for the same call. */
  readonly budget?: MemoryBudget;
}

export const newBudget = ({ maxMemoryBytes = Infinity }: Budgeted): MemoryBudget | undefined =>
  maxMemoryBytes < Infinity ? new MemoryBudget(maxMemoryBytes) : undefined;

/** The budget of the call that `settings` belong to, or else a new one. */
export const budgetOf = (settings: Budgeted): MemoryBudget | undefined => settings.budget ?? newBudget(settings);

/** Code tells the budget of memory before it takes it: with `check` if it lets go at once, and otherwise in an account. */
export class MemoryBudget {
  readonly limit: number;
  used = 0;
  /** The file that is being read, for the error. */
  file: string | undefined;
  /** The columns that were built, and the text that they may have to be built from again. */
  readonly rows: Account = new Account(this);
  /** What the batch that is being decoded has taken. */
  readonly scratch: Account = new Account(this);
  /** What `rows` has counted, since columns share buffers. */
  #counted = new WeakSet<object>();
  /** The buffer of a source that the caller holds in memory. */
  callersBuffer: ArrayBufferLike | undefined;

  constructor(limit: number) {
    this.limit = limit;
  }

  get room(): number {
    return this.limit - this.used;
  }

  /** Whether a stream should hand on the rows that it holds. */
  get isTight(): boolean {
    return this.rows.bytes > this.limit / 4;
  }

  /** Starts on a file, and gives the function that ends it. A look ahead at other files may come in between. */
  enter(file: string | undefined, callersBuffer: ArrayBufferLike | undefined): () => void {
    const outer = [this.file, this.callersBuffer] as const;
    [this.file, this.callersBuffer] = [file, callersBuffer];
    return () => {
      [this.file, this.callersBuffer] = outer;
    };
  }

  /** Throws unless there is room for `bytes` more. */
  check(bytes: number): void {
    if (bytes > this.room) throw this.exceeded();
  }

  exceeded(advice?: string): RowforgeError {
    return limitExceeded(
      'maxMemoryBytes',
      { ...DEFAULT_LIMITS, maxMemoryBytes: this.limit },
      { file: this.file, advice },
    );
  }

  /** Adds an object to `rows`, unless it is there already. Returns whether it was new. */
  keep(object: object, bytes: number): boolean {
    if (object === this.callersBuffer || this.#counted.has(object)) return false;
    this.rows.add(bytes);
    this.#counted.add(object);
    return true;
  }

  /** A stream has let go of its rows so far. */
  releaseRows(): void {
    this.rows.set(0);
    this.#counted = new WeakSet();
  }

  account(): Account {
    return new Account(this);
  }
}

/** The memory that one holder has of a budget. */
export class Account {
  readonly budget: MemoryBudget;
  bytes = 0;

  constructor(budget: MemoryBudget) {
    this.budget = budget;
  }

  add(bytes: number): void {
    this.budget.check(bytes);
    this.budget.used += bytes;
    this.bytes += bytes;
  }

  set(bytes: number): void {
    this.add(bytes - this.bytes);
  }

  /** For memory that cannot shrink. */
  raiseTo(bytes: number): void {
    if (bytes > this.bytes) this.set(bytes);
  }
}

/** About the most memory that `JSON.parse` takes for a text, or for its UTF-8. */
export function parsedJsonBytes(json: string | Uint8Array): number {
  let bytes = 3 * json.length;
  for (let at = 0; at < json.length; at++) {
    const unit = typeof json === 'string' ? json.charCodeAt(at) : json[at];
    // `{` and `[` differ in one bit.
    if ((unit | 0x20) === 0x7b) bytes += 56;
    else if (unit === 0x2c || unit === 0x0a) bytes += 16;
  }
  return bytes;
}
