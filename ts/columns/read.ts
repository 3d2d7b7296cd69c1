import { RowforgeError } from '../errors.js';
import { assemble, shapeOf } from '../row/index.js';
import type { AnyType, MapType, StructType } from '../types/index.js';
import type { Column } from './column.js';
import { bitAt } from './slice.js';
import { readStrings } from './strings.js';
import { dateText, decimalText, intervalText, timestampText } from './text.js';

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

/** Values are read this many at a time, so that the arrays between a column and its rows stay small and young. */
export const WINDOW = 1024;

/** Reads one value at a time. It is fastest in order of index. */
export function valueReader(type: AnyType, column: Column, style: Style): (index: number) => unknown {
  let start = 0;
  let values: ArrayLike<unknown> = [];
  return (index) => {
    if (index < start || index >= start + values.length) {
      start = index - (index % WINDOW);
      values = readValues(type, column, start, Math.min(start + WINDOW, column.length), style);
    }
    return values[index - start];
  };
}

/** Values `start` to `end` of a column. None shares memory with the column. */
export function readValues(type: AnyType, column: Column, start: number, end: number, style: Style): unknown[] {
  const { validity, values, children } = column;
  const offsets = column.offsets as Int32Array;
  const longs = values as BigInt64Array;
  const { times = 'date' } = style;
  const each = (read: (index: number) => unknown): unknown[] => {
    const out = new Array(end - start);
    for (let i = start; i < end; i++) out[i - start] = validity && !bitAt(validity, i) ? null : read(i);
    return out;
  };
  const stored = (): unknown[] => withNulls(copy(values as ArrayLike<unknown>, start, end), validity, start);

  switch (type.kind) {
    case 'void':
      return new Array(end - start).fill(null);
    case 'boolean':
      return each((i) => bitAt(values as Uint8Array, i) === 1);
    case 'long':
      return style.longs === 'bigint' ? stored() : withNulls(readLongs(longs, start, end), validity, start);
    case 'decimal':
      return each((i) => decimalText(values as Uint32Array, i, type.scale));
    case 'string':
      return withNulls(readStrings(values as Uint8Array, offsets, start, end), validity, start);
    case 'binary':
      // Not `slice`, which on a Node Buffer does not copy.
      return each((i) => new Uint8Array((values as Uint8Array).subarray(offsets[i], offsets[i + 1])));
    case 'date': {
      const days = values as Int32Array;
      if (times === 'count') return stored();
      return each(times === 'text' ? (i) => dateText(days[i]) : (i) => dateAt(days[i] * 86_400_000));
    }
    case 'timestamp':
    case 'timestamp_ntz': {
      if (times === 'count') return stored();
      if (times === 'text') return each((i) => timestampText(longs[i]) + (type.kind === 'timestamp' ? 'Z' : ''));
      const micros = readLongs(longs, start, end);
      return each((i) => dateAt(floorMillis(micros[i - start])));
    }
    case 'interval':
      return times === 'count' ? stored() : each((i) => intervalText(longs[i]));
    case 'array': {
      const base = offsets[start];
      const elements = readValues(type.elementType, children[0], base, offsets[end], style);
      return each((i) => elements.slice(offsets[i] - base, offsets[i + 1] - base));
    }
    case 'map':
      return each(mapReader(type, column, start, end, style));
    case 'struct': {
      const out = new Array(end - start);
      readRecords(type, children, start, end, style, out, 0);
      return withNulls(out, validity, start);
    }
    default:
      return stored();
  }
}

/** Writes records `start` to `end` of a struct's columns into `out` from index `at`. */
export function readRecords(
  type: StructType,
  columns: readonly Column[],
  start: number,
  end: number,
  style: Style,
  out: unknown[],
  at: number,
): void {
  const fields = type.fields.map(({ dataType }, index) => readValues(dataType, columns[index], start, end, style));
  const { structs = 'row' } = style;
  if (structs !== 'tuple') assemble(shapeOf(type.fieldNames()), structs, fields, end - start, out, at);
  else for (let i = 0; i < end - start; i++) out[at + i] = fields.map((values) => values[i]);
}

function copy(values: ArrayLike<unknown>, start: number, end: number): unknown[] {
  const out = new Array(end - start);
  for (let i = start; i < end; i++) out[i - start] = values[i];
  return out;
}

function withNulls(out: unknown[], validity: Uint8Array | null, start: number): unknown[] {
  if (validity) for (let i = 0; i < out.length; i++) if (!bitAt(validity, start + i)) out[i] = null;
  return out;
}

/** Reads each long as two halves, so that no BigInt is made for one that is a safe integer. */
function readLongs(longs: BigInt64Array, start: number, end: number): (number | bigint)[] {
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

function floorMillis(micros: number | bigint): number {
  // Dividing first could round a large count up to the next millisecond.
  if (typeof micros === 'number') return (micros - (micros % 1000)) / 1000 - (micros % 1000 < 0 ? 1 : 0);
  return Number(micros / 1000n) - (micros % 1000n < 0n ? 1 : 0);
}

function dateAt(millis: number): Date {
  if (Math.abs(millis) <= 8.64e15) return new Date(millis);
  const day = dateText(Math.floor(millis / 86_400_000));
  throw new RowforgeError('VALUE_OUT_OF_BOUNDS', `${day} is beyond the range of a Date.`, {
    advice: 'show, toArrow and the writers give it exactly.',
  });
}

function mapReader(
  type: MapType,
  column: Column,
  start: number,
  end: number,
  style: Style,
): (index: number) => unknown {
  const offsets = column.offsets as Int32Array;
  const base = offsets[start];
  const keys = readValues(type.keyType, column.children[0], base, offsets[end], style);
  const items = readValues(type.valueType, column.children[1], base, offsets[end], style);
  return (index) => {
    const first = offsets[index] - base;
    const last = offsets[index + 1] - base;
    if (style.maps === 'entries') return keys.slice(first, last).map((key, entry) => [key, items[first + entry]]);
    const map = new Map();
    for (let entry = first; entry < last; entry++) map.set(keys[entry], items[entry]);
    if (map.size === last - first) return map;
    throw new RowforgeError('DUPLICATED_MAP_KEY', 'the map has a key twice, which a Map cannot hold.');
  };
}
