import { type FileFormat, readOnFirstUse } from '../file-format.js';
import { JSON_RULES, type JsonOptions } from './options.js';
import type { JsonWriteOptions } from './write.js';

export const JSON_FORMAT: FileFormat<JsonOptions, JsonWriteOptions> = {
  extension: /\.(json|jsonl|ndjson|geojson)$/i,
  readRules: JSON_RULES,
  read: readOnFirstUse<JsonOptions>(async () => {
    const [{ jsonFiles }, { readJson }] = await Promise.all([import('./files.js'), import('./read.js')]);
    return (inputs, settings) => readJson(jsonFiles(inputs, settings), settings);
  }),
  stores: 'kinds',
  async readSchema(inputs, settings) {
    return (await import('../text/describe.js')).describeText(JSON_FORMAT.read(inputs, settings));
  },
  async encoder(options) {
    const { JSON_WRITE_RULES, jsonChunks } = await import('./write.js');
    return { rules: JSON_WRITE_RULES, encode: (parts) => jsonChunks(parts, options) };
  },
};
