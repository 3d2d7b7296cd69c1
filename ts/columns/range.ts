// Reads a range of a column's own values into an array.
import { RowforgeError } from '../errors.js';
import { type ExactTime, exactDate } from '../row/exact-date.js';
import type { Column } from './column.js';
import { bitAt } from './slice.js';
import { dateText } from './text.js';

/** How values are read back. The defaults are those of `collect()`, so `Settings` serve as a style. */
export interface Style {
  readonly longs?: 'auto' | 'bigint';
  /** `'tuple'` is an array of the fields. */
  readonly structs?: 'row' | 'object' | 'tuple';
  /** `'entries'` is an array of `[key, value]`. */
  readonly maps?: 'map' | 'entries';
  /**
   * Dates, timestamps and intervals. `'text'` is exact ISO 8601, with `Z` after a timestamp that has a zone.
   * `'count'` is as stored: a number of days, or a bigint of microseconds.
   */
  readonly times?: 'date' | 'text' | 'count';
}

/** Values `start` to `end` of a column, and the style to read them in. */
export interface Range {
  readonly column: Column;
  readonly start: number;
  readonly end: number;
  readonly style: Style;
}

/** What `read` gives for each index of the column that is not null. */
export function each({ column: { validity }, start, end }: Range, read: (index: number) => unknown): unknown[] {
  const out = new Array(end - start);
  for (let i = start; i < end; i++) out[i - start] = validity && !bitAt(validity, i) ? null : read(i);
  return out;
}

/** The elements of the column's `values`, as they are. */
export function stored(range: Range): unknown[] {
  const { column, start, end } = range;
  const values = column.values as ArrayLike<unknown>;
  const out = new Array(end - start);
  for (let i = start; i < end; i++) out[i - start] = values[i];
  return withNulls(range, out);
}

export function withNulls({ column: { validity }, start }: Range, out: unknown[]): unknown[] {
  if (validity) for (let i = 0; i < out.length; i++) if (!bitAt(validity, start + i)) out[i] = null;
  return out;
}

/** Reads each long as two halves, so that no BigInt is made for one that is a safe integer. */
export function readLongs({ column, start, end }: Range): (number | bigint)[] {
  const longs = column.values as BigInt64Array;
  const halves = new Int32Array(longs.buffer, longs.byteOffset + start * 8, (end - start) * 2);
  const out = new Array(end - start);
  for (let i = 0; i < out.length; i++) {
    const low = halves[2 * i];
    const high = halves[2 * i + 1];
    if (high === low >> 31) out[i] = low;
    else {
      const value = high * 2 ** 32 + (low >>> 0);
      out[i] = Number.isSafeInteger(value) ? value : longs[start + i];
    }
  }
  return out;
}

export function readDates({ column, start, end }: Range): unknown[] {
  const [days, { validity }] = [column.values as Int32Array, column];
  const out = new Array(end - start);
  for (let i = start; i < end; i++)
    out[i - start] = validity && !bitAt(validity, i) ? null : dateAt(days[i] * 86_400_000, 0, 'date');
  return out;
}

export function readTimestamps({ column, start, end }: Range, type: ExactTime['type']): unknown[] {
  const [longs, { validity }] = [column.values as BigInt64Array, column];
  const halves = new Int32Array(longs.buffer, longs.byteOffset + start * 8, (end - start) * 2);
  const out = new Array(end - start);
  for (let i = 0; i < out.length; i++) {
    const micros = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0);
    if (validity && !bitAt(validity, start + i)) out[i] = null;
    else if (Math.abs(micros) < 2 ** 52) {
      // A larger count could be rounded up to the next millisecond.
      const millis = Math.floor(micros / 1000);
      out[i] = exactDate(millis, micros - 1000 * millis, type);
    } else {
      const rest = ((longs[start + i] % 1000n) + 1000n) % 1000n;
      out[i] = dateAt(Number((longs[start + i] - rest) / 1000n), Number(rest), type);
    }
  }
  return out;
}

function dateAt(millis: number, micros: number, type: ExactTime['type']): Date {
  if (Math.abs(millis) <= 8.64e15) return exactDate(millis, micros, type);
  const day = dateText(Math.floor(millis / 86_400_000));
  throw new RowforgeError('VALUE_OUT_OF_BOUNDS', `${day} is beyond the range of a Date.`, {
    advice: 'show, toArrow and the writers give it exactly.',
  });
}
