import { type FaultDetails, RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';

/** Bytes that break their own format. No mode passes over them, because no row of them can be trusted. */
export function damaged(reason: string, details: FaultDetails): RowforgeError {
  return new RowforgeError('FAILED_READ_FILE', `the data is damaged or truncated: ${reason}.`, details);
}

/** Is told the size of a buffer before it is allocated, and throws if that is too much. */
export type Spend = (bytes: number) => void;

/** The most that Arrow's 32-bit offsets can reach. */
export const LONGEST = 2 ** 31 - 1;

/** A few bytes of dictionary indices, views or run lengths can stand for any amount of data, as compressed ones can. */
export function expansionBudget(limits: Limits, file?: string): Spend {
  let spent = 0;
  return (bytes) => {
    spent += bytes;
    if (spent > limits.maxDecompressedBytes) throw limitExceeded('maxDecompressedBytes', limits, { file });
    if (bytes > LONGEST) throw new RowforgeError('LIMIT_EXCEEDED', 'one column of one batch passes 2 GiB.', { file });
  };
}

/** For decoders that do not know which file they are in. `asDamage` adds that. */
export function check(holds: unknown, reason: string): asserts holds {
  if (!holds) throw new RangeError(reason);
}

/** What a decoder of untrusted bytes threw, or a library under it, as an error that names the file. */
export function asDamage(cause: unknown, details: FaultDetails): RowforgeError {
  return cause instanceof RowforgeError ? cause : damaged((cause as Error).message, { ...details, cause });
}

export function decoding<T>(details: FaultDetails, decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    throw asDamage(cause, details);
  }
}
