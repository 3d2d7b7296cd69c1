import type { Contents } from '../../columns/contents.js';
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
  async encoder({ format }, { isNamed }) {
    return {
      rules: ARROW_WRITE_RULES,
      encode: (parts, _, metadata) => ipcChunks(parts, format ?? (isNamed ? 'file' : 'stream'), metadata),
    };
  },
};

/** One chunk per batch, so memory does not grow with the table. Only a file's footer does, by 24 bytes a batch. */
async function* ipcChunks(
  parts: AsyncIterable<Contents>,
  format: IpcFormat,
  metadata?: ReadonlyMap<string, string>,
): AsyncGenerator<Uint8Array> {
  let writer: IpcWriter | undefined;
  for await (const { schema, batches } of parts) {
    writer ??= new IpcWriter(schema, format, metadata);
    for (const batch of batches) yield writer.write([batch]);
  }
  if (writer) yield writer.write([], true);
}
