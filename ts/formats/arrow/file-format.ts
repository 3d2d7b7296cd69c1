import { bytesPerValue } from '../../columns/atomic-types.js';
import { asStruct, type Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { freePart } from '../../columns/free.js';
import { type Measure, runWithin } from '../../columns/size.js';
import { sliceBatch } from '../../columns/slice.js';
import { type Budgeted, type MemoryBudget, newBudget } from '../../memory.js';
import { Pacer } from '../../pacer.js';
import { freedWhenGivenBack } from '../../storage/chunks.js';
import type { StructType } from '../../types/index.js';
import type { FileFormat } from '../file-format.js';
import { type IpcFormat, IpcWriter } from './ipc-writer.js';
import { ARROW_READ_RULES, ARROW_WRITE_RULES, type ArrowReadOptions, type ArrowWriteOptions } from './options.js';

export const ARROW_FORMAT: FileFormat<ArrowReadOptions, ArrowWriteOptions> = {
  extension: /\.(arrows?|feather|ipc)$/i,
  signature: { extension: /\.(arrows?|feather|ipc)(\.gz)?$/i, magic: /^(ARROW1|\xff{4})|(ARROW1|\0{4})$/ },
  readRules: ARROW_READ_RULES,
  async *read(inputs, settings) {
    yield* (await import('./read.js')).readArrow(inputs, settings);
  },
  stores: 'types',
  async readSchema(inputs, settings) {
    return (await import('../columnar/files.js')).describeFile(inputs, settings, (await import('./read.js')).readFile);
  },
  async encoder({ format, maxMemoryBytes }: ArrowWriteOptions & Budgeted, { isNamed }) {
    return {
      rules: ARROW_WRITE_RULES,
      encode: (parts, _, metadata) =>
        ipcChunks(parts, format ?? (isNamed ? 'file' : 'stream'), newBudget({ maxMemoryBytes }), metadata),
    };
  },
};

/** One chunk per batch, so memory does not grow with the table. Only a file's footer does, by 24 bytes a batch. */
async function* ipcChunks(
  parts: AsyncIterable<Contents>,
  format: IpcFormat,
  budget: MemoryBudget | undefined,
  metadata?: ReadonlyMap<string, string>,
): AsyncGenerator<Uint8Array> {
  const pacer = new Pacer();
  let writer: IpcWriter | undefined;
  for await (const part of parts) {
    const { schema, batches } = part;
    writer ??= new IpcWriter(schema, format, metadata);
    for (const batch of batches) {
      for (const piece of budget ? piecesOf(schema, batch, budget) : [batch]) {
        const bytes = writer.write([piece]);
        const { length } = bytes;
        yield freedWhenGivenBack(bytes);
        if (pacer.isDue(length)) await pacer.pause();
      }
    }
    freePart(part);
  }
  if (writer) yield writer.write([], true);
}

/** In a file, a null takes as many bytes as a value does. */
const AS_BUFFERS: Measure = (type, count, length) => count * (bytesPerValue(type) + 1 / 8) + length;

/** A batch in pieces whose bytes fit the budget, twice over. */
function* piecesOf(schema: StructType, batch: Batch, budget: MemoryBudget): Generator<Batch> {
  for (let start = 0; start < batch.length; ) {
    const { end, bytes } = runWithin(budget.limit / 8, AS_BUFFERS, schema, asStruct(batch), start, batch.length);
    budget.check(2 * bytes);
    yield sliceBatch(schema, batch, start, end);
    start = end;
  }
}
