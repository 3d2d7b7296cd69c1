import type { ColumnChunk, RowGroup } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { Contents } from '../../../columns/contents.js';
import type { StructType } from '../../../types/index.js';
import { groupsOf } from '../../columnar/groups.js';
import { MAGIC } from '../format.js';
import type { ParquetWriteOptions } from '../options.js';
import { encodeChunk } from './chunk.js';
import { planSchema, schemaKeys } from './schema.js';
import { Scratch } from './scratch.js';
import { shred } from './shred.js';

/** Finished groups wait for a full garbage collection, so the peak memory of a stream is several times this. */
const ROW_GROUP_BYTES = 2 ** 23;

/** The bytes of a Parquet file, a column chunk at a time. One row group is held, and the footer so far. */
export async function* parquetChunks(
  parts: AsyncIterable<Contents>,
  { compression = 'snappy', rowGroupSize = 2 ** 17 }: ParquetWriteOptions,
): AsyncGenerator<Uint8Array> {
  const codec = compression === 'snappy' ? 'SNAPPY' : 'UNCOMPRESSED';
  const rowGroups: RowGroup[] = [];
  let file: (ReturnType<typeof planSchema> & { readonly schema: StructType }) | undefined;
  const scratch = new Scratch();
  let position = 4;

  for await (const { schema, batches, length } of groupsOf(parts, rowGroupSize, ROW_GROUP_BYTES)) {
    if (!file) {
      file = { schema, ...planSchema(schema) };
      yield new Uint8Array(Uint32Array.of(MAGIC).buffer);
    }
    if (length === 0) continue;
    const start = position;
    const columns: ColumnChunk[] = [];
    for (const [index, plan] of file.plans.entries()) {
      scratch.reset();
      const pieces = batches.map((batch) => batch.columns[index]);
      for (const leaf of shred(plan, pieces, scratch)) {
        const { bytes, chunk } = encodeChunk(leaf, codec, position, scratch);
        columns.push(chunk);
        position += bytes.length;
        yield bytes;
      }
    }
    rowGroups.push({
      columns,
      num_rows: BigInt(length),
      file_offset: BigInt(start),
      total_compressed_size: BigInt(position - start),
      total_byte_size: columns.reduce((sum, chunk) => sum + (chunk.meta_data?.total_uncompressed_size ?? 0n), 0n),
    });
  }
  if (!file) return;

  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 1,
    created_by: 'rowforge',
    schema: file.elements,
    num_rows: rowGroups.reduce((sum, group) => sum + group.num_rows, 0n),
    row_groups: rowGroups,
    key_value_metadata: schemaKeys(file.schema),
    metadata_length: 0,
  } as Parameters<typeof writeMetadata>[1]);
  footer.appendUint32(MAGIC);
  yield footer.getBytes();
}
