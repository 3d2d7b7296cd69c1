import type { Address } from './kernels.js';

/** An argument that the kernels take as a `bool`. */
type Flag = boolean;

/** The exports of assembly/parquet/index.ts, where each is described. A buffer that is absent has the address 0. */
export interface ParquetKernels {
  readonly memory: WebAssembly.Memory;
  heapBase(): Address;

  crc32(at: Address, size: number): number;
  compressSnappy(at: Address, size: number, out: Address): number;
  compressSnappyWords(at: Address, size: number, out: Address): number;
  decompressSnappy(at: Address, size: number, out: Address, outSize: number): void;
  decompressZstd(at: Address, size: number, out: Address, outSize: number, scratch: Address): void;
  countLevel(levels: Address, count: number, level: number): number;
  packLevels(levels: Address, count: number, level: number, out: Address): number;
  unpackBits(bits: Address, count: number, out: Address): void;
  findNumberBounds(values: Address, count: number, width: number, areFloats: Flag, out: Address): void;
  findByteBounds(spans: Address, count: number, areSigned: Flag, out: Address): void;

  decodeLevels(at: Address, size: number, count: number, highest: number, out: Address): number;
  areRunsOf(at: Address, size: number, count: number, level: number): number;
  decodeIndices(at: Address, size: number, count: number, dictionarySize: number, out: Address): void;
  decodeDeltas(at: Address, size: number, count: number, width: number, out: Address): number;
  decodeAlp(at: Address, size: number, count: number, width: number, out: Address): void;
  decodePlainBytes(at: Address, size: number, count: number, offsets: Address, bytes: Address): void;
  joinStreams(streams: Address, width: number, count: number, out: Address): void;
  gather(dictionary: Address, width: number, indices: Address, count: number, out: Address): void;
  measureGathered(dictionaryOffsets: Address, indices: Address, count: number, offsets: Address): number;
  gatherBytes(
    dictionaryOffsets: Address,
    dictionary: Address,
    indices: Address,
    count: number,
    total: number,
    out: Address,
  ): void;
  measurePrefixed(
    prefixes: Address,
    suffixes: Address,
    count: number,
    tailSize: number,
    width: number,
    offsets: Address,
  ): number;
  joinPrefixes(prefixes: Address, suffixes: Address, count: number, tails: Address, out: Address): void;
  isUtf8(offsets: Address, count: number, bytes: Address): number;
  readSlots(
    definitions: Address,
    repetitions: Address,
    entries: number,
    slotDefinition: number,
    slotRepetition: number,
    definition: number,
    length: number,
    validity: Address,
    offsets: Address,
  ): number;
  spread(values: Address, width: number, validity: Address, length: number, out: Address): void;
  spreadOffsets(offsets: Address, validity: Address, length: number, out: Address): void;
  narrowIntegers(values: Address, count: number, width: number, areSigned: Flag): void;
  widenDecimals(values: Address, count: number, width: number, out: Address): void;
  reverseDecimals(bytes: Address, offsets: Address, count: number, width: number, out: Address): void;
  fitsPrecision(values: Address, count: number, boundLow: bigint, boundHigh: bigint): number;
  convertInt96s(values: Address, count: number, toNanos: Flag, truncates: Flag, out: Address): number;
  convertToMicros(values: Address, count: number, areNanos: Flag, out: Address): number;
  convertIntervals(values: Address, count: number, out: Address): number;
  formatUuids(values: Address, count: number, offsets: Address, out: Address): void;

  appendBits(bits: Address, start: number, count: number, fill: Flag, out: Address, length: number): void;
  shiftOffsets(offsets: Address, count: number, shift: number): void;
  stopAtNulls(positions: Address, count: number, validity: Address, level: number, out: Address): void;
  countEntries(positions: Address, count: number, offsets: Address): number;
  enterLists(
    positions: Address,
    repetitions: Address,
    count: number,
    offsets: Address,
    level: number,
    repetition: number,
    outPositions: Address,
    outRepetitions: Address,
  ): void;
  findDefinitions(positions: Address, count: number, highest: number, out: Address): void;
  widenIntegers(values: Address, count: number, width: number, out: Address): void;
  narrowDecimals(values: Address, count: number, width: number): void;
  compact(values: Address, width: number, positions: Address, count: number): void;
  offsetSpans(offsets: Address, count: number, bytes: Address, out: Address): void;
  fixedSpans(values: Address, count: number, width: number, out: Address): void;
  measureSpans(spans: Address, count: number): number;
  moveSpans(spans: Address, count: number, out: Address): void;
  encodeSpans(spans: Address, count: number, prefixSize: number, size: number, out: Address): void;
  indexWords(
    values: Address,
    count: number,
    width: number,
    table: Address,
    bits: number,
    dictionary: Address,
    size: number,
    out: Address,
  ): number;
  indexSpans(
    spans: Address,
    count: number,
    table: Address,
    bits: number,
    dictionary: Address,
    size: number,
    out: Address,
  ): number;
  lookUp(dictionary: Address, width: number, indices: Address, count: number, out: Address): void;
  countRuns(numbers: Address, count: number): number;
  encodeRun(value: number, count: number, width: number, out: Address): number;
  encodeHybrid(numbers: Address, count: number, width: number, out: Address): number;
}
