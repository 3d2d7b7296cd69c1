import { asStruct } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { readRecords, type Style, WINDOW } from '../../columns/read.js';
import { AS_VALUES, type Measure, runWithin } from '../../columns/size.js';
import { type Budgeted, newBudget } from '../../memory.js';
import { Pacer } from '../../pacer.js';
import type { StructType } from '../../types/index.js';

/** How a text format lays out a table. */
export interface TextLayout {
  readonly opening: string;
  row(values: never): string;
  readonly closing: string;
  /** Called after the last row. */
  finish?(): void;
}

/** Reads every value without loss: times keep their microseconds, and a map its order and repeated keys. */
const EXACT: Style = { structs: 'tuple', maps: 'entries', times: 'text' };

/** Characters in a chunk. */
const CHUNK = 2 ** 16;

/** Rows are read about this many bytes at a time, or for a wide table this many for each column. */
const RUN_BYTES = 2 ** 22;
const RUN_BYTES_PER_COLUMN = 2 ** 13;

/** Values, their text and its UTF-8. Escapes lengthen a string, and JSON names each field of each struct. */
const AS_TEXT: Measure = (type, count, length, isNull) => {
  const names = type.kind === 'struct' ? type.fields.reduce((sum, { name }) => sum + name.length, 0) : 0;
  return AS_VALUES(type, count, length, isNull) + count * (32 + 2 * names) + 5 * length;
};

/** The rows of `parts`, which share one schema, as UTF-8. */
export async function* textChunks(
  parts: AsyncIterable<Contents>,
  layoutOf: (schema: StructType) => TextLayout,
  settings: Budgeted,
): AsyncGenerator<Uint8Array> {
  const budget = newBudget(settings);
  const pacer = new Pacer();
  const encoder = new TextEncoder();
  let layout: TextLayout | undefined;
  let text = '';
  function* flush() {
    if (text) yield encoder.encode(text);
    text = '';
  }
  for await (const { schema, batches } of parts) {
    if (!layout) {
      layout = layoutOf(schema);
      text = layout.opening;
    }
    const runBytes = Math.min(
      Math.max(RUN_BYTES, RUN_BYTES_PER_COLUMN * schema.fields.length),
      (budget?.limit ?? Infinity) / 4,
    );
    for (const batch of batches) {
      for (let start = 0; start < batch.length; ) {
        const last = Math.min(start + WINDOW, batch.length);
        const { end, bytes } = runWithin(runBytes, AS_TEXT, schema, asStruct(batch), start, last);
        budget?.check(bytes);
        const rows: never[] = [];
        readRecords(schema, batch.columns, start, end, EXACT, rows, 0);
        for (const row of rows) {
          text += layout.row(row);
          if (text.length >= CHUNK) yield* flush();
        }
        start = end;
        if (pacer.isDue(bytes / 4)) await pacer.pause();
      }
    }
    // The next part may be long in coming.
    yield* flush();
  }
  layout?.finish?.();
  text = layout?.closing ?? '';
  yield* flush();
}
