import type { KeyValue, RowGroup, SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Contents } from '../../../columns/contents.js';
import { freePart } from '../../../columns/free.js';
import { newBudget } from '../../../memory.js';
import type { StructType } from '../../../types/index.js';
import type { WarningLog } from '../../../warnings.js';
import { groupsOf } from '../../columnar/groups.js';
import type { FileMetadata } from '../../file-format.js';
import { returnParquetEngine, takeParquetEngine } from '../engine.js';
import { MAGIC } from '../format.js';
import { GeoFooter } from '../geo.js';
import type { EncodeSettings } from '../options.js';
import { COMPRESSORS } from './codecs.js';
import { Division } from './division.js';
import { typeWithPlaceholders } from './placeholders.js';
import { RowGroups } from './row-groups.js';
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

/** What the first rows settle. */
interface OpenParquet {
  readonly schema: StructType;
  readonly elements: SchemaElement[];
  readonly division: Division;
  readonly groups: RowGroups;
}

/**
 * The bytes of a Parquet file. One row group is held, in its encoded form, and the footer so far. It returns what the
 * footer says of the row groups.
 */
export async function* parquetChunks(
  parts: AsyncIterable<Contents>,
  settings: EncodeSettings,
  warnings: WarningLog,
  metadata: FileMetadata = new Map(),
  keysOf = schemaKeys,
): AsyncGenerator<Uint8Array, RowGroup[]> {
  const { compression = 'snappy', rowGroupSize = 2 ** 17, maxMemoryBytes = Infinity } = settings;
  const compressor = await COMPRESSORS[compression]();
  const geo = new GeoFooter();
  const engine = takeParquetEngine(newBudget({ maxMemoryBytes }));
  const magic = new Uint8Array(Uint32Array.of(MAGIC).buffer);
  let file: OpenParquet | undefined;

  function fileOf(given: StructType) {
    if (!file) {
      const schema = typeWithPlaceholders(given) as StructType;
      const { elements, nodes } = toParquetSchema(schema, warnings);
      const division = new Division(engine, { schema, nodes }, compressor, settings);
      file = { schema, elements, division, groups: new RowGroups(division, magic.length, maxMemoryBytes) };
    }
    return file;
  }

  function limitsOf(schema: StructType) {
    const { elements, groups } = fileOf(schema);
    return {
      maxRows: rowGroupSize - groups.length,
      maxBytes: Math.min(stepBytes(elements.length), maxMemoryBytes / 16),
    };
  }

  async function* endGroup(groups: RowGroups, isLast: boolean): AsyncGenerator<Uint8Array> {
    if (groups.written.length === 0) yield magic;
    yield* groups.finish(isLast);
  }

  try {
    for await (const step of groupsOf(geo.watch(parts), limitsOf, freePart)) {
      const { elements, groups } = fileOf(step.schema);
      if (step.length > 0) await groups.add(step);
      const isFull =
        groups.length === rowGroupSize ||
        groups.bytes >= Math.min(groupBytes(elements.length), maxMemoryBytes / 4) ||
        groups.encodedBytes >= Math.min(MAX_ENCODED_BYTES, maxMemoryBytes / 4);
      if (isFull) yield* endGroup(groups, false);
    }
    if (!file) return [];
    yield* endGroup(file.groups, true);
  } finally {
    file?.division.close();
    returnParquetEngine(engine);
  }
  const { written } = file.groups;
  const given = Array.from(metadata, ([key, value]) => ({ key, value }));
  yield footerBytes(file.elements, written, [...keysOf(file.schema), ...geo.keys(file.schema), ...given]);
  return written;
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
