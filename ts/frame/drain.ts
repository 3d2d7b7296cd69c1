import { RowforgeError } from '../errors.js';
import { thrownText } from '../printable.js';

export const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value;

/** The rows of an iterable, which may be read only once, as an array, which inference may read twice. */
export function drain(source: Iterable<unknown>): readonly unknown[] {
  if (Array.isArray(source)) return source;
  const rows: unknown[] = [];
  try {
    for (const row of source) rows.push(row);
  } catch (cause) {
    const reason = `the data's iterator threw: ${thrownText(cause)}`;
    throw new RowforgeError('SOURCE_FAILED', reason, { row: rows.length, cause });
  }
  return rows;
}
