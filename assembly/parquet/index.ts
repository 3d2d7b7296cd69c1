// The Parquet kernels: a module of their own, which is loaded on first use.
//
// Each is a function of the buffers that it is given. TypeScript allocates those, with `BufferLayout.Padding` bytes after
// each. Counts and the sizes of buffers are trusted; every length, offset and index that comes out of a page is checked.

export { countLevel, packLevels, unpackBits } from './bits';
export { crc32 } from './crc32';
export { decodeAlp } from './read/alp';
export {
  decodePlainBytes,
  gatherBytes,
  isUtf8,
  joinPrefixes,
  measureGathered,
  measurePrefixed,
} from './read/byte-arrays';
export {
  convertInt96s,
  convertIntervals,
  convertToMicros,
  fitsPrecision,
  formatUuids,
  narrowIntegers,
  reverseDecimals,
  widenDecimals,
} from './read/convert';
export { decodeDeltas } from './read/delta';
export { gather, joinStreams } from './read/fixed';
export { areRunsOf, decodeIndices, decodeLevels } from './read/hybrid';
export { readSlots, spread, spreadOffsets } from './read/slots';
export { compressSnappy } from './snappy/compress';
export { decompressSnappy } from './snappy/decompress';
export { compressSnappyWords } from './snappy/words';
export { findByteBounds, findNumberBounds } from './statistics';
export { indexSpans, indexWords, lookUp } from './write/dictionary';
export { countRuns, encodeHybrid, encodeRun } from './write/hybrid';
export { appendBits, countEntries, enterLists, findDefinitions, shiftOffsets, stopAtNulls } from './write/shred';
export { encodeSpans, fixedSpans, measureSpans, moveSpans, offsetSpans } from './write/spans';
export { compact, narrowDecimals, widenIntegers } from './write/values';
export { decompressZstd } from './zstd/frames';

/** Where the constants and tables end, and TypeScript's buffers may begin. */
export function heapBase(): usize {
  return __heap_base;
}
