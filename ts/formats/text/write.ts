import type { Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { freePart } from '../../columns/free.js';
import { tuning } from '../../ingest/tuning.js';
import { type Budgeted, newBudget } from '../../memory.js';
import { Pacer } from '../../pacer.js';
import { concat } from '../../storage/chunks.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';
import type { Address } from '../../wasm/kernels.js';
import { withPrintEngine } from '../../wasm/print-engine.js';
import { Run } from './print.js';

/** How a text format lays out a table. */
export interface TextLayout {
  readonly opening: string;
  /** The names of the columns, as one row. */
  readonly printHeader?: ((run: Run) => Address) | undefined;
  /** About how much memory it takes to write rows `start` to `end`. */
  bytesFor(batch: Batch, start: number, end: number): number;
  /** Writes those rows up to the engine's top, and returns where they start. */
  printRows(run: Run, batch: Batch, start: number, end: number): Address;
  /** Is called after the last row, and gives the text that follows it. */
  finish(): string;
}

/** Shorter texts are joined into one chunk. */
const MIN_CHUNK = 2 ** 16;

const encoder = new TextEncoder();

/** The rows of `parts`, which share one schema, as UTF-8. A chunk ends with a row. */
export async function* textChunks(
  parts: AsyncIterable<Contents>,
  layoutOf: (schema: StructType) => TextLayout,
  settings: Budgeted,
): AsyncGenerator<Uint8Array> {
  const budget = newBudget(settings);
  const pacer = new Pacer();
  let layout: TextLayout | undefined;
  let runBytes = 0;
  let rows = 1024;
  let texts: Uint8Array[] = [];
  let length = 0;
  const add = (text: Uint8Array) => {
    if (text.length > 0) texts.push(text);
    length += text.length;
  };
  const addPrinted = (print: (run: Run) => Address) =>
    withPrintEngine(budget, (engine) => add(engine.textFrom(print(new Run(engine))).slice()));
  function* flush() {
    const all = texts;
    [texts, length] = [[], 0];
    if (all.length > 0) yield all.length > 1 ? concat(all) : all[0];
  }
  for await (const part of parts) {
    const { schema, batches } = part;
    if (!layout) {
      layout = layoutOf(schema);
      add(encoder.encode(layout.opening));
      if (layout.printHeader) addPrinted(layout.printHeader);
      runBytes = Math.min(
        Math.max(tuning.runBytes, tuning.runBytesPerColumn * columnsIn(schema)),
        (budget?.limit ?? Infinity) / 8,
      );
    }
    const { bytesFor, printRows } = layout;
    for (const batch of batches) {
      for (let start = 0, end = 0; start < batch.length; start = end) {
        let bytes: number;
        do {
          end = Math.min(start + rows, batch.length);
          bytes = bytesFor(batch, start, end);
          rows = Math.max(1, Math.floor((0.75 * (end - start) * runBytes) / bytes));
        } while (bytes > runBytes && rows < end - start);
        addPrinted((run) => printRows(run, batch, start, end));
        if (length >= MIN_CHUNK) yield* flush();
        if (pacer.isDue(bytes / 2)) await pacer.pause();
      }
    }
    freePart(part);
    // The next part may be long in coming.
    yield* flush();
  }
  add(encoder.encode(layout?.finish() ?? ''));
  yield* flush();
}

const columnsIn = (type: AnyType): number => childTypes(type).reduce((sum, child) => sum + columnsIn(child), 1);
