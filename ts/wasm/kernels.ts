import type { Fault, Kind, Layout, Role, Route, Target } from './abi.js';

/** A place in WASM memory. That is capped at 2 GiB, so an address is never negative. */
export type Address = number;
/** What WASM takes for a `bool`. It gives back 0 or 1. */
type Flag = boolean | number;

/** The exports of assembly/index.ts, where each is described. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  reset(): void;
  seedHashes(low: number, high: number): void;
  configure(utc: Flag, text: Flag, maxDepth: number, maxRecordBytes: number): void;
  useDecimalMark(mark: number): void;
  usePatterns(date: Address, timestamp: Address): void;

  allocate(size: number): Address;
  borrow(size: number): Address;
  giveBack(unused: Address): void;

  createLane(id: number, parent: Address, role: Role, depth: number): Address;
  routeLane(lane: Address, verbatim: Flag, onObject: Route, onArray: Route): void;
  usePositions(lane: Address, positions: Address, width: number): void;
  reserve(lane: Address, count: number): void;
  prune(lane: Address): void;
  tagsOf(lane: Address): Address;
  slotsOf(lane: Address): Address;
  lengthOf(lane: Address): number;
  capacityOf(lane: Address): number;
  beginBatch(root: Address, shrink: Flag): void;
  seal(lane: Address, length: number): void;
  locateText(lane: Address, text: Address, length: number, ascii: Flag): void;
  fillNullRows(root: Address): void;
  erase(lane: Address, index: number): void;
  drop(lane: Address, index: number): void;
  compact(root: Address): void;

  infer(lane: Address): number;
  countKind(lane: Address, kind: Kind): number;
  findKind(lane: Address, kind: Kind): number;
  findNull(lane: Address, parent: Address): number;
  countDistinctKeys(keys: Address): number;

  verify(
    lane: Address,
    parent: Address,
    target: Target,
    accepts: number,
    nullable: Flag,
    precision: number,
    scale: number,
  ): Address;
  verifyDistinctKeys(maps: Address, spans: Flag, narrowed: Flag): Address;

  pack(lane: Address, target: Target, nullable: Flag): Address;
  outputStart(): Address;
  outputLength(): number;

  openInput(size: number): Address;
  countLines(start: Address, end: Address): number;
  findNonAscii(start: Address, end: Address): Address;
  findInvalidUtf8(start: Address, end: Address): Address;
  scannedTo(): Address;
  nameField(parent: Address, field: Address, name: Address, length: number): void;
  scanJson(root: Address, wrapper: Address, layout: Layout, start: Address, final: Flag, limit: number): number;
  skipJson(start: Address, overLines: Flag): Address;
  jsonFault(): Fault;
  jsonFaultAt(): Address;
  brokeOff(): number;
  isCutShort(): number;
  droppedEntries(): number;
  useDialect(separator: number, quote: number, escaper: number, comment: number, skipEmptyRows: Flag): void;
  useNullValues(values: Address): void;
  scanCsv(root: Address, start: Address, final: Flag, limit: number): number;
  inferCells(lane: Address, untilText: Flag): void;
  readCells(lane: Address, target: Target): void;
}
