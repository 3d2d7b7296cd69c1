// What is worked out once for each column of a schema that is written as text, and how much memory its values will take.
import { bytesPerValue } from '../../columns/atomic-types.js';
import type { Column } from '../../columns/column.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import type { AnyType, StructType } from '../../types/index.js';

export interface Printer {
  readonly type: AnyType;
  /** Whether a value is written as JSON. Otherwise it has no quotes of JSON's, though what is nested in it does. */
  readonly isJson: boolean;
  /** The bytes of a stored value. */
  readonly width: number;
  /** How often the text is copied: once into each level above it, and once out of the engine. */
  readonly copies: number;
  readonly children: readonly Printer[];
  readonly keys: Keys | undefined;
}

/** What surrounds the values of a struct, as the kernel `placeKeys` takes it. */
export interface Keys {
  readonly text: Uint8Array;
  /** Four bytes for each. */
  readonly lengths: Uint8Array;
}

export function printerOf(type: AnyType, isJson: boolean, copies = 2): Printer {
  if (type.kind === 'struct') return objectPrinter(type, '', '', copies);
  const childOf = (child: AnyType, isJson = true) => printerOf(child, isJson, copies + 1);
  let children: Printer[] = [];
  if (type.kind === 'array') children = [childOf(type.elementType)];
  // A key that is no string is printed, and then made one.
  if (type.kind === 'map') children = [childOf(type.keyType, type.keyType.kind === 'string'), childOf(type.valueType)];
  return { type, isJson, width: bytesPerValue(type), copies, children, keys: undefined };
}

const encoder = new TextEncoder();

/** Prints each value of a struct as a JSON object between `before` and `after`. */
export function objectPrinter(type: StructType, before: string, after: string, copies = 1): Printer {
  const seen = new Set<string>();
  const keys = type.fields.map(({ name }, index) => {
    if (seen.has(name)) {
      const reason = `two fields are named ${preview(name)}, and a reader of JSON would keep only one.`;
      throw new RowforgeError('COLUMN_ALREADY_EXISTS', reason, { advice: 'Rename one of them.' });
    }
    seen.add(name);
    return `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
  });
  keys.push(`}${after}`);
  keys[0] = `${before}{${keys[0]}`;
  const joined = keys.join('"');
  const text = encoder.encode(joined);
  const lengths = new Uint32Array(
    keys.map((key) => (text.length === joined.length ? key : encoder.encode(key)).length),
  );
  const children = type.fields.map(({ dataType }) => printerOf(dataType, true, copies + 1));
  return { type, isJson: true, width: 0, copies, children, keys: { text, lengths: new Uint8Array(lengths.buffer) } };
}

/** About what a value takes beside its text: itself, its cell, and the slot that it is printed in. */
const VALUE_BYTES = 32;
const NULL_BYTES = 8;
/** About as long as the text of a number, a time or a null is. */
const SHORT_TEXT = 6;

/** About how much memory it takes to write values `start` to `end` of a column. Escapes add to that. */
export function bytesToPrint(printer: Printer, column: Column, start: number, end: number): number {
  const { copies, children, keys } = printer;
  let bytes = (end - start) * (NULL_BYTES + SHORT_TEXT * copies);
  let first = firstPresent(column, start, end);
  if (first >= end) return bytes;
  let last = endOfPresent(column, end);
  const count = last - first;
  bytes += count * (keys ? keys.text.length * (copies + 1) : VALUE_BYTES);
  const { offsets, values } = column;
  if (offsets) [first, last] = [offsets[first], offsets[last]];
  if (offsets && values) bytes += (last - first) * (copies + 1);
  for (let at = 0; at < children.length; at++) bytes += bytesToPrint(children[at], column.children[at], first, last);
  return bytes;
}

/** Passes over whole bytes of nulls, since a nested column is often null in most rows. `end` or more if all are null. */
export function firstPresent({ validity, nullCount, length }: Column, start: number, end: number): number {
  if (nullCount === length) return end;
  if (validity) while (start < end && validity[start >> 3] === 0) start = (start | 7) + 1;
  return start;
}

/** The same from the other end, if not all are null. */
export function endOfPresent({ validity }: Column, end: number): number {
  if (validity) while (validity[(end - 1) >> 3] === 0) end = (end - 1) & ~7;
  return end;
}
