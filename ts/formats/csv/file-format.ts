import { type FileFormat, readOnFirstUse } from '../file-format.js';
import { CSV_RULES, type CsvOptions } from './options.js';
import type { CsvWriteOptions } from './write.js';

export const CSV_FORMAT: FileFormat<CsvOptions, CsvWriteOptions> = {
  extension: /\.(csv|tsv|tab|psv)$/i,
  readRules: CSV_RULES,
  read: readOnFirstUse<CsvOptions>(async () => {
    const [{ csvFiles }, { readCsv }] = await Promise.all([import('./files.js'), import('./read.js')]);
    return (inputs, settings) => readCsv(csvFiles(inputs, settings), settings);
  }),
  // A decimal mark, and the order of day and month.
  learnsAcrossFiles: ({ decimal, detectFormats }) => decimal === undefined || detectFormats !== false,
  stores: 'names',
  async readSchema(inputs, settings) {
    const parts = settings.header === false ? [] : CSV_FORMAT.read(inputs, settings);
    return (await import('../text/describe.js')).describeText(parts);
  },
  async encoder(options) {
    const { CSV_WRITE_RULES, csvChunks } = await import('./write.js');
    return { rules: CSV_WRITE_RULES, encode: (parts, warnings) => csvChunks(parts, options, warnings) };
  },
};
