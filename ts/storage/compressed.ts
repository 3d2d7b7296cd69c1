import type { MemoryBudget } from '../memory.js';
import type { Lookahead } from './chunks.js';
import type { RandomAccess } from './origin.js';

/** The stored bytes of one file. `open` gives them in any order, if that takes no copy. */
export interface Compressed {
  readonly bytes: Lookahead;
  readonly file: string | undefined;
  readonly budget: MemoryBudget | undefined;
  open(): Promise<RandomAccess | undefined>;
  corrupt(cause: unknown): Error;
}
