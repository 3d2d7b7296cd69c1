import type { Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { freePart } from '../../columns/free.js';
import { tuning } from '../../ingest/tuning.js';
import { type Budgeted, newBudget } from '../../memory.js';
import { Pacer } from '../../pacer.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';
import type { Address } from '../../wasm/kernels.js';
import { withPrintEngine } from '../../wasm/print-engine.js';
import { ChunkMaker } from './chunk-maker.js';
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

const NARROW_COLUMNS = 16;

const encoder = new TextEncoder();

/** The rows of `parts`, which share one schema, as UTF-8. A chunk ends with a row. */
export async function* textChunks(
  parts: AsyncIterable<Contents>,
  layoutOf: (schema: StructType) => TextLayout,
  settings: Budgeted,
): AsyncGenerator<Uint8Array> {
  const budget = newBudget(settings);
  const limit = budget?.limit ?? Infinity;
  const pacer = new Pacer();
  let layout: TextLayout | undefined;
  let runBytes = 0;
  let rows = 1024;
  const chunks = new ChunkMaker(limit / 16);
  const addPrinted = (print: (run: Run) => Address) =>
    withPrintEngine(budget, (engine) => chunks.add(engine.textFrom(print(new Run(engine)))));
  for await (const part of parts) {
    const { schema, batches } = part;
    if (!layout) {
      layout = layoutOf(schema);
      chunks.add(encoder.encode(layout.opening));
      if (layout.printHeader) addPrinted(layout.printHeader);
      // Each column costs some calls for each run, so a wide table trades some of the cache for fewer runs.
      const growth = Math.max(1, Math.sqrt(columnsIn(schema) / NARROW_COLUMNS));
      runBytes = Math.min(tuning.runBytes * growth, limit / 8);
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
        for (const chunk of chunks.takeFull()) yield chunk;
        if (pacer.isDue(bytes / 2)) await pacer.pause();
      }
    }
    freePart(part);
    // The next part may be long in coming.
    for (const chunk of chunks.takeAll()) yield chunk;
  }
  chunks.add(encoder.encode(layout?.finish() ?? ''));
  for (const chunk of chunks.takeAll()) yield chunk;
}

const columnsIn = (type: AnyType): number => childTypes(type).reduce((sum, child) => sum + columnsIn(child), 1);
