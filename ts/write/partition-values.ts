// The text of a partition's value, which a folder's name and a table's log both hold.
import type { AnyType } from '../types/index.js';

export const canNameFolder = ({ kind }: AnyType): boolean => !/binary|array|map|struct/.test(kind);

/** A value, read with exact times, as Spark writes it in a folder. An instant keeps its `Z`, so no zone can shift it. */
export function partitionText({ kind }: AnyType, value: unknown): string | null {
  if (value === null) return null;
  const text = Object.is(value, -0) ? '-0' : String(value);
  if (kind === 'float' || kind === 'double') return /^-?\d+$/.test(text) ? `${text}.0` : text;
  return kind.startsWith('timestamp') ? text.replace('T', ' ') : text;
}
