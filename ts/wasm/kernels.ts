import type { DecimalMark, Fact, Fault, Kind, Quoting, RecordLayout, Role, Route, Target } from './abi.js';

/** A place in WASM memory. That is capped at 2 GiB, so an address is never negative. */
export type Address = number;
/** What WASM takes for a `bool`. It gives back 0 or 1. */
type Flag = boolean | number;

/** The exports of assembly/index.ts, where each is described. Those that assembly/rows.ts lacks need `loadScanners`. */
export interface Kernels {
  readonly memory: { readonly buffer: ArrayBuffer };
  reset(): void;
  seedHashes(low: number, high: number): void;
  configure(text: Flag, cells: Flag, maxDepth: number, maxRecordBytes: number, allDigits: Flag): void;
  configureTimes(utc: Flag, truncatesNanos: Flag, twoDigitYearMax: number): void;
  watchWarnings(watched: number, refused: number): void;
  usePatterns(format: Address): void;

  allocate(size: number): Address;
  release(block: Address, size: number): void;
  borrow(size: number): Address;
  giveBack(unused: Address): void;

  beginChecksum(): void;
  addToChecksum(start: Address, end: Address): void;
  endChecksum(): number;

  createLane(id: number, parent: Address, role: Role, depth: number): Address;
  routeLane(lane: Address, verbatim: Flag, onObject: Route, onArray: Route): void;
  useDecimalMark(lane: Address, mark: DecimalMark): void;
  useFormat(lane: Address, format: Address): void;
  usePositions(lane: Address, positions: Address, width: number): void;
  reserve(lane: Address, count: number): void;
  prune(lane: Address): void;
  tagsOf(lane: Address): Address;
  slotsOf(lane: Address): Address;
  lengthOf(lane: Address): number;
  lanesMoved(): number;
  isAbsent(lane: Address): number;
  capacityOf(lane: Address): number;
  beginBatch(root: Address, shrink: Flag): void;
  seal(lane: Address, length: number): void;
  locateText(lane: Address, text: Address, length: number, ascii: Flag): number;
  fillNullRows(root: Address): void;
  erase(lane: Address, index: number): void;
  drop(lane: Address, index: number): void;
  compact(root: Address): void;

  loadValues(
    lane: Address,
    count: number,
    source: Target,
    target: Target,
    validity: Address,
    values: Address,
    scale: number,
  ): void;
  loadSpans(lane: Address, count: number, kind: Kind, offsets: Address, first: Address): void;
  findInvalidText(lane: Address, index: number, count: number): number;
  applyValidity(lane: Address, count: number, validity: Address): void;

  unpackBits(bits: Address, shift: number, count: number, out: Address): void;
  packBits(bytes: Address, count: number, out: Address): number;
  addToWords(words: Address, count: number, amount: number): void;
  gatherValues(values: Address, width: number, picks: Address, count: number, out: Address): void;
  gatherOffsets(offsets: Address, valid: Address, picks: Address, count: number, out: Address): number;
  gatherBytes(bytes: Address, offsets: Address, picks: Address, ends: Address, count: number, out: Address): void;
  gatherIndexes(offsets: Address, picks: Address, ends: Address, count: number, out: Address): void;
  splitGroups(
    groups: Address,
    count: number,
    valid: Address,
    offsets: Address,
    values: Address,
    width: number,
    firsts: Address,
  ): number;
  sortByGroup(groups: Address, count: number, groupCount: number, out: Address): Address;

  blankWords(lane: Address, words: Address): void;
  readBooleanWords(lane: Address, takesUsual: Flag): void;
  readAmounts(lane: Address): void;

  infer(lane: Address): number;
  countKind(lane: Address, kind: Kind): number;
  findKind(lane: Address, kind: Kind): number;
  findNull(lane: Address, parent: Address): number;
  countDistinctKeys(keys: Address): number;
  countIdKeys(keys: Address): number;
  measureDigits(lane: Address): number;

  verify(
    lane: Address,
    parent: Address,
    target: Target,
    accepts: number,
    nullable: Flag,
    precision: number,
    scale: number,
    mayRound: Flag,
  ): Address;
  verifyDistinctKeys(maps: Address, spans: Flag, narrowed: Flag): Address;

  pack(lane: Address, target: Target, nullable: Flag): Address;
  outputStart(): Address;
  outputLength(): number;

  openInput(size: number): Address;
  linesBefore(at: Address): number;
  findNonAscii(start: Address, end: Address): Address;
  findInvalidUtf8(start: Address, end: Address): Address;
  longsToDoubles(values: Address, count: number): void;
  encodeUnits(units: Address, count: number, out: Address): number;
  hasReplacement(start: Address, end: Address): number;
  scannedTo(): Address;
  nameField(parent: Address, field: Address, name: Address, length: number): void;
  scanJson(root: Address, wrapper: Address, layout: RecordLayout, start: Address, final: Flag, limit: number): number;
  skipJson(start: Address, overLines: Flag): Address;
  jsonFault(): Fault;
  jsonFaultAt(): Address;
  brokeOff(): number;
  isCutShort(): number;
  droppedEntries(): number;
  useDialect(sep: Address, sepLength: number, quote: number, escaper: number, comment: number, rules: number): void;
  splitRow(start: Address, cells: Address, capacity: number, quoting: Quoting): Address;
  useNullValues(values: Address): void;
  scanCsv(root: Address, start: Address, final: Flag, limit: number): number;
  useFormats(detects: Flag, nullWords: Flag, thousands: number, trueWords: Address, falseWords: Address): void;
  inferCells(lane: Address, facts: number, maxStrings: number, asWritten: Flag): number;
  readCells(lane: Address, facts: number, target: Target, hasPattern: Flag): number;
  tidyCells(lane: Address): void;
  countCommas(lane: Address): number;
  countDates(lane: Address, showingOrder: Flag, most: number): number;
  firstCounted(): number;
  saveCells(lane: Address): Address;
  restoreCells(lane: Address, copy: Address): void;
  firstWaiting(fact: Fact): Address;
  clearNullWords(lane: Address, target: Target, warnsOfEach: Flag): number;
}
