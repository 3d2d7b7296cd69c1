import { type FaultDetails, RowforgeError } from '../../errors.js';
import { type Limits, limitExceeded } from '../../limits.js';
import type { Account } from '../../memory.js';

/** Bytes that break their own format. No mode passes over them, because no row of them can be trusted. */
export function damaged(reason: string, details: FaultDetails): RowforgeError {
  return new RowforgeError('FAILED_READ_FILE', `the data is damaged or truncated: ${reason}.`, details);
}

/** Is told the size of a buffer before it is allocated, and throws if that is too much. */
export type CountBytes = (bytes: number) => void;

/** Arrow's offsets have 32 bits, with a sign. */
export const MAX_OFFSET = 2 ** 31 - 1;

/** A few bytes of dictionary indices, views or run lengths can stand for any amount of data, as compressed ones can. */
export function expansionCounter(limits: Limits, file?: string, account?: Account): CountBytes {
  let total = 0;
  return (bytes) => {
    account?.add(bytes);
    total += bytes;
    if (total > limits.maxDecompressedBytes) throw limitExceeded('maxDecompressedBytes', limits, { file });
    if (bytes > MAX_OFFSET)
      throw new RowforgeError('LIMIT_EXCEEDED', 'one column of one batch passes 2 GiB.', { file });
  };
}

/** What a value that has no bytes, such as a struct without fields, counts for: about a row of such values in JavaScript. */
const EMPTY_VALUE_BYTES = 256;
const POINTER_BYTES = 8;

/** Is told how many values a batch has that no bytes of the file stand for, and throws if that is too many. */
export function emptyValueCounter(limits: Limits, file?: string, account?: Account): (count: number) => void {
  let total = 0;
  return (count) => {
    account?.add(count * POINTER_BYTES);
    total += count * EMPTY_VALUE_BYTES;
    if (total > limits.maxDecompressedBytes) throw limitExceeded('maxDecompressedBytes', limits, { file });
  };
}

/** For decoders that do not know which file they are in. `asDamage` adds that. */
export function check(holds: unknown, reason: string): asserts holds {
  if (!holds) throw new RangeError(reason);
}

/** What a decoder of untrusted bytes threw, or a library under it, as an error that names the file. */
export function asDamage(cause: unknown, details: FaultDetails): RowforgeError {
  if (cause instanceof RowforgeError) return cause;
  // A TypeError comes of a part that is missing or of another kind, and its message only quotes the code that met it.
  const reason = cause instanceof TypeError ? 'its structure is malformed' : (cause as Error).message;
  return damaged(reason, { ...details, cause });
}

export function decoding<T>(details: FaultDetails, decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    throw asDamage(cause, details);
  }
}
