import type { Contents } from '../columns/contents.js';
import { keepFreedMemory } from '../columns/free.js';
import { rowCount } from '../columns/join.js';
import { fileSystem } from './file-system.js';

const LARGE_FRAME_VALUES = 2 ** 18;
let largeFrames = 0;

/**
 * A program on a server that has made two large frames is likely to make more. From then on freed memory is kept, so that each
 * frame need not wait for the system to supply what the last one gave back.
 */
export function noteFrame(contents: Contents, { maxMemoryBytes }: { readonly maxMemoryBytes: number }): void {
  const isLarge = rowCount(contents) * contents.schema.fields.length >= LARGE_FRAME_VALUES;
  if (isLarge && fileSystem && maxMemoryBytes === Infinity && ++largeFrames === 2) keepFreedMemory(62 * 2 ** 20);
}
