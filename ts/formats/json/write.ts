import { asStruct } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import type { Budgeted } from '../../memory.js';
import { oneOf, type Rule } from '../../options.js';
import type { StructType } from '../../types/index.js';
import { PrintLayout } from '../../wasm/print-abi.js';
import { TEXT_WRITE_RULES, type TextWriteOptions } from '../text/options.js';
import { bytesToPrint, objectPrinter } from '../text/printer.js';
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
  const isArray = format === 'array';
  const printer = isArray ? objectPrinter(schema, ',\n', '') : objectPrinter(schema, '', '\n');
  let hasRows = false;
  return {
    opening: isArray ? '[' : '',
    bytesFor: (batch, start, end) => bytesToPrint(printer, asStruct(batch), start, end),
    printRows(run, batch, start, end) {
      const cells = run.engine.allocate(end - start, PrintLayout.CellBytes);
      const text = run.printObjects(printer, { column: asStruct(batch), start, end, cells }, 0);
      // The first record follows no comma.
      const skipped = isArray && !hasRows ? 1 : 0;
      hasRows = true;
      return text + skipped;
    },
    finish: () => (isArray ? '\n]\n' : ''),
  };
}
