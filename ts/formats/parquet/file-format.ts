import type { FileFormat } from '../file-format.js';
import {
  PARQUET_READ_RULES,
  PARQUET_WRITE_RULES,
  type ParquetReadOptions,
  type ParquetWriteOptions,
} from './options.js';

export const PARQUET_FORMAT: FileFormat<ParquetReadOptions, ParquetWriteOptions> = {
  extension: /\.(parquet|pq)$/i,
  signature: { extension: /\.(parquet|parq|pq)(\.gz)?$/i, magic: /^PAR[1E]|PAR[1E]$/ },
  readRules: PARQUET_READ_RULES,
  async *read(inputs, settings) {
    yield* (await import('./index.js')).readParquet(inputs, settings);
  },
  stores: 'types',
  async readSchema(inputs, settings) {
    return (await import('../columnar/files.js')).describeFile(inputs, settings, (await import('./index.js')).readFile);
  },
  async encoder(options, { isAppended }) {
    const { appendedChunks, parquetChunks } = await import('./index.js');
    const chunks = isAppended ? appendedChunks : parquetChunks;
    return {
      rules: PARQUET_WRITE_RULES,
      encode: (parts, warnings, metadata) => chunks(parts, options, warnings, metadata),
      threadTask: options.threads === 1 ? undefined : 'encodeColumns',
    };
  },
};
