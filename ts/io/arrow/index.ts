import type { Contents } from '../../columns/contents.js';
import { isPath } from '../file-system.js';
import { type Sink, writeToSink } from '../sink.js';
import type { ArrowWriteOptions } from './options.js';
import { ipcChunks } from './write.js';

export function writeArrow(
  parts: AsyncIterable<Contents>,
  sink: Sink,
  options: ArrowWriteOptions & { readonly signal?: AbortSignal },
): Promise<void> {
  const { format = isPath(sink) ? 'file' : 'stream' } = options;
  return writeToSink(sink, ipcChunks(parts, format), options);
}
