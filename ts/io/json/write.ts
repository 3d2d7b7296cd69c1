import type { Contents } from '../../columns/contents.js';
import { oneOf, type Rule } from '../../options.js';
import type { StructType } from '../../types/index.js';
import { jsonSpelling } from '../text/spell.js';
import { type Layout, textChunks } from '../text/write.js';

/** Options of `write.json`. */
export interface JsonWriteOptions {
  /** `'lines'`, the default, is JSON Lines. `'array'` is one JSON array, with a record on each line. */
  readonly format?: 'lines' | 'array';
}

export const JSON_WRITE_RULES: Readonly<Record<keyof JsonWriteOptions, Rule>> = { format: oneOf('lines', 'array') };

export function jsonChunks(parts: AsyncIterable<Contents>, options: JsonWriteOptions): AsyncIterable<Uint8Array> {
  return textChunks(parts, (schema) => jsonLayout(schema, options));
}

function jsonLayout(schema: StructType, { format }: JsonWriteOptions): Layout {
  const spell = jsonSpelling(schema);
  if (format !== 'array') return { opening: '', row: (values) => `${spell(values)}\n`, closing: '' };
  let count = 0;
  return { opening: '[', row: (values) => (count++ > 0 ? ',\n' : '\n') + spell(values), closing: '\n]\n' };
}
