// Tests a RegExp against a column of strings.
import type { Column } from '../columns/column.js';
import { readStrings } from '../columns/strings.js';
import { RowforgeError } from '../errors.js';

/** The strings of this many rows are alive at a time, which is few enough for the young generation. */
const WINDOW = 1024;

/** A bit for each value of a column of strings in which `pattern` finds a match. A null has none. */
export function findMatches(pattern: RegExp, { length, validity, offsets, values }: Column): Uint8Array {
  return matchStrings(pattern, values as Uint8Array, offsets as Int32Array, length, validity);
}

export function matchStrings(
  pattern: RegExp,
  bytes: Uint8Array,
  offsets: Int32Array,
  count: number,
  validity: Uint8Array | null,
): Uint8Array {
  const found = new Uint8Array(Math.ceil(count / 8));
  const hasState = pattern.global || pattern.sticky;
  for (let start = 0; start < count; start += WINDOW) {
    const strings = readStrings(bytes, offsets, start, Math.min(start + WINDOW, count)) as string[];
    try {
      for (let at = 0, row = start; at < strings.length; at++, row++) {
        const bit = 1 << (row & 7);
        if (validity && !(validity[row >> 3] & bit)) continue;
        if (hasState) pattern.lastIndex = 0;
        if (pattern.test(strings[at])) found[row >> 3] |= bit;
      }
    } catch (cause) {
      throw new RowforgeError('LIMIT_EXCEEDED', "a pattern needs more memory than the runtime's RegExp has.", {
        cause,
      });
    }
  }
  return found;
}
