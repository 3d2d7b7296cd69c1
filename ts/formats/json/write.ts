import type { Contents } from '../../columns/contents.js';
import type { Budgeted } from '../../memory.js';
import { oneOf, type Rule } from '../../options.js';
import type { StructType } from '../../types/index.js';
import { jsonFormatter } from '../text/format-values.js';
import { TEXT_WRITE_RULES, type TextWriteOptions } from '../text/options.js';
import { type TextLayout, textChunks } from '../text/write.js';

/** Options of `write.json`. */
export interface JsonWriteOptions extends TextWriteOptions {
  /** `'lines'`, the default, is JSON Lines. `'array'` is one JSON array, with a record on each line. */
  readonly format?: 'lines' | 'array';
}

export const JSON_WRITE_RULES: Readonly<Record<keyof JsonWriteOptions, Rule>> = {
  ...TEXT_WRITE_RULES,
  format: oneOf('lines', 'array'),
};

export function jsonChunks(
  parts: AsyncIterable<Contents>,
  options: JsonWriteOptions & Budgeted,
): AsyncGenerator<Uint8Array> {
  return textChunks(parts, (schema) => jsonLayout(schema, options), options);
}

function jsonLayout(schema: StructType, { format }: JsonWriteOptions): TextLayout {
  const toText = jsonFormatter(schema);
  if (format !== 'array') return { opening: '', row: (values) => `${toText(values)}\n`, closing: '' };
  let count = 0;
  return { opening: '[', row: (values) => (count++ > 0 ? ',\n' : '\n') + toText(values), closing: '\n]\n' };
}
