// Encodes some of a file's columns on another thread. share.ts is the other side.

import { MAX_DEPTH_LIMIT } from '../../../limits.js';
import { DataType, type StructType } from '../../../types/index.js';
import { silentLog } from '../../../warnings.js';
import { type ParquetEngine, returnParquetEngine, takeParquetEngine } from '../engine.js';
import { COMPRESSORS } from './codecs.js';
import { RowGroupWriter } from './row-group.js';
import { toParquetSchema } from './schema.js';
import type { Added, FinishedGroup, ShareTask } from './share.js';

const open = new Map<number, { readonly engine: ParquetEngine; readonly writer: RowGroupWriter }>();

export async function encodeColumns(
  task: ShareTask,
  transfer: ArrayBuffer[],
): Promise<Added | FinishedGroup | undefined> {
  if (task.step === 'open') {
    const schema = DataType.fromJson(task.schema, {
      maxDepth: MAX_DEPTH_LIMIT,
      maxFields: Infinity,
      maxSchemaLength: Infinity,
    }) as StructType;
    const compressor = await COMPRESSORS[task.compression ?? 'snappy']();
    const engine = takeParquetEngine();
    const { nodes } = toParquetSchema(schema, silentLog());
    open.set(task.id, { engine, writer: new RowGroupWriter(engine, nodes, compressor, task.groupsToSkip) });
    return undefined;
  }
  // The share is put back only if the task succeeds, so that no group is ever finished without some of its rows.
  const share = open.get(task.id);
  open.delete(task.id);
  if (!share) throw new Error('An earlier task for these columns has failed.');
  const { engine, writer } = share;
  let result: Added | FinishedGroup;
  if (task.step === 'close') return void returnParquetEngine(engine);
  if (task.step === 'add') {
    for (const _ of writer.add(task.ranges));
    result = { encodedBytes: writer.encodedBytes, costs: writer.costs, buffer: task.buffer };
    transfer.push(task.buffer);
  } else {
    for (const _ of writer.flush());
    const { columns, pieces } = writer.take();
    result = { columns, pieces: [...pieces], groupsToSkip: writer.groupsToSkip };
    for (const { buffer } of result.pieces) transfer.push(buffer as ArrayBuffer);
  }
  open.set(task.id, share);
  return result;
}
