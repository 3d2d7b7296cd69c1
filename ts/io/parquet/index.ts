import type { Contents } from '../../columns/contents.js';
import { type FileSettings, readFiles } from '../columnar/files.js';
import type { Input } from '../source.js';
import { readFile } from './read/file.js';

export { parquetChunks } from './write/file.js';

export function readParquet(inputs: AsyncIterable<Input>, settings: FileSettings): AsyncGenerator<Contents> {
  return readFiles(inputs, settings, readFile);
}
