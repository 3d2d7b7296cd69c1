import type { KeyValue, RowGroup, SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Contents } from '../../../columns/contents.js';
import { type Budgeted, newBudget } from '../../../memory.js';
import { Pacer } from '../../../pacer.js';
import type { StructType } from '../../../types/index.js';
import type { WarningLog } from '../../../warnings.js';
import { groupsOf } from '../../columnar/groups.js';
import type { FileMetadata } from '../../file-format.js';
import { returnParquetEngine, takeParquetEngine } from '../engine.js';
import { MAGIC } from '../format.js';
import { GeoFooter } from '../geo.js';
import type { ParquetWriteOptions } from '../options.js';
import { COMPRESSORS } from './codecs.js';
import { typeWithPlaceholders } from './placeholders.js';
import { RowGroupWriter } from './row-group.js';
import { schemaKeys, toParquetSchema } from './schema.js';
import { MAX_BOUND_BYTES } from './statistics.js';

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/**
 * A row group ends once its columns take this much, which a reader must hold. A very wide table gets more, since each
 * column of each group adds to the footer.
 */
const groupBytes = (fieldCount: number): number => clamp(fieldCount * 2 ** 14, 2 ** 25, 2 ** 26);
/** It also ends once its pages and dictionaries take this much, which the writer holds. */
const MAX_ENCODED_BYTES = 2 ** 24;

/**
 * Rows are encoded once this many bytes of them have come. With few, they are still in the processor's cache, and die
 * young. A wide table needs more, or the time would go on the columns and not on their values.
 */
const stepBytes = (fieldCount: number): number => clamp(fieldCount * 2 ** 16, 2 ** 21, 2 ** 24);

/**
 * The bytes of a Parquet file. One row group is held, in its encoded form, and the footer so far. It returns what the
 * footer says of the row groups.
 */
export async function* parquetChunks(
  parts: AsyncIterable<Contents>,
  { compression = 'snappy', rowGroupSize = 2 ** 17, maxMemoryBytes = Infinity }: ParquetWriteOptions & Budgeted,
  warnings: WarningLog,
  metadata: FileMetadata = new Map(),
  keysOf = schemaKeys,
): AsyncGenerator<Uint8Array, RowGroup[]> {
  const compressor = await COMPRESSORS[compression]();
  const rowGroups: RowGroup[] = [];
  const geo = new GeoFooter();
  const engine = takeParquetEngine(newBudget({ maxMemoryBytes }));
  const pacer = new Pacer();
  let file:
    | { readonly schema: StructType; readonly elements: SchemaElement[]; readonly group: RowGroupWriter }
    | undefined;
  let position = 4;

  function fileOf(given: StructType) {
    if (!file) {
      const schema = typeWithPlaceholders(given) as StructType;
      const { elements, nodes } = toParquetSchema(schema, warnings);
      file = { schema, elements, group: new RowGroupWriter(engine, nodes, compressor) };
    }
    return file;
  }

  function limitsOf(schema: StructType) {
    const { elements, group } = fileOf(schema);
    return {
      maxRows: rowGroupSize - group.length,
      maxBytes: Math.min(stepBytes(elements.length), maxMemoryBytes / 16),
    };
  }

  async function* endGroup(group: RowGroupWriter): AsyncGenerator<Uint8Array> {
    if (rowGroups.length === 0) yield new Uint8Array(Uint32Array.of(MAGIC).buffer);
    if (group.length === 0) return;
    const finished = yield* group.finish(position, pacer);
    rowGroups.push(finished);
    position += Number(finished.total_compressed_size);
  }

  try {
    for await (const { schema, ranges, length, bytes } of groupsOf(geo.watch(parts), limitsOf)) {
      const { elements, group } = fileOf(schema);
      if (length > 0) for (const share of group.add(ranges, length, bytes)) if (pacer.isDue(share)) await pacer.pause();
      const isFull =
        group.length === rowGroupSize ||
        group.bytes >= Math.min(groupBytes(elements.length), maxMemoryBytes / 4) ||
        engine.keptBytes >= Math.min(MAX_ENCODED_BYTES, maxMemoryBytes / 4);
      if (isFull) yield* endGroup(group);
    }
    if (!file) return rowGroups;
    yield* endGroup(file.group);
  } finally {
    returnParquetEngine(engine);
  }
  const given = Array.from(metadata, ([key, value]) => ({ key, value }));
  yield footerBytes(file.elements, rowGroups, [...keysOf(file.schema), ...geo.keys(file.schema), ...given]);
  return rowGroups;
}

/** The end of a file: its metadata, the length of that, and `PAR1`. */
function footerBytes(schema: SchemaElement[], rowGroups: RowGroup[], kvMetadata: KeyValue[]): Uint8Array {
  const writer = new ByteWriter();
  const options = { writer, schema, kvMetadata, createdBy: 'rowforge', statisticsTruncateLength: MAX_BOUND_BYTES };
  // hyparquet-writer has a copy of hyparquet to itself, whose types are a release apart from ours.
  const file = new ParquetWriter(options as ConstructorParameters<typeof ParquetWriter>[0]);
  file.row_groups = rowGroups as typeof file.row_groups;
  file.num_rows = rowGroups.reduce((sum, group) => sum + group.num_rows, 0n);
  const start = writer.offset;
  file.finish();
  return writer.getBytes().subarray(start);
}
