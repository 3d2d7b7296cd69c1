import type { Contents } from '../../columns/contents.js';
import { readRecords, type Style, WINDOW } from '../../columns/read.js';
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

/** The rows of `parts`, which share one schema, as UTF-8. */
export async function* textChunks(
  parts: AsyncIterable<Contents>,
  layoutOf: (schema: StructType) => TextLayout,
): AsyncGenerator<Uint8Array> {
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
    for (const { columns, length } of batches) {
      for (let start = 0; start < length; start += WINDOW) {
        const rows: never[] = [];
        readRecords(schema, columns, start, Math.min(start + WINDOW, length), EXACT, rows, 0);
        for (const row of rows) {
          text += layout.row(row);
          if (text.length >= CHUNK) yield* flush();
        }
      }
    }
    // The next part may be long in coming.
    yield* flush();
  }
  layout?.finish?.();
  text = layout?.closing ?? '';
  yield* flush();
}
