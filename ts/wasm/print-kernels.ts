import type { Address } from './kernels.js';
import type { CsvCase } from './print-abi.js';

/** An argument that the kernels take as a `bool`, or as 1 or 0. */
type Flag = boolean;

/** The exports of assembly/print/index.ts, where each is described. A buffer that is absent has the address 0. */
export interface PrintKernels {
  readonly memory: WebAssembly.Memory;
  heapBase(): Address;
  reset(room: number): void;
  allocate(count: number, size: number): Address;
  getTop(): Address;

  fillCells(cells: Address, count: number, text: Address, length: number): void;
  markNulls(cells: Address, count: number, validity: Address, first: number, text: Address, length: number): void;
  moveDown(cells: Address, count: number, from: Address, to: Address): void;

  printBooleans(cells: Address, count: number, bits: Address, first: number): void;
  printIntegers(cells: Address, count: number, values: Address, width: number): void;
  printDecimals(cells: Address, count: number, values: Address, scale: number): void;
  printDoubles(cells: Address, count: number, values: Address, quotes: Flag): void;
  printFloats(cells: Address, count: number, values: Address, quotes: Flag): void;
  printDates(cells: Address, count: number, values: Address, quotes: Flag): void;
  printTimes(cells: Address, count: number, values: Address, quotes: Flag): void;
  printTimestamps(cells: Address, count: number, values: Address, quotes: Flag, zone: Flag): void;
  printIntervals(cells: Address, count: number, values: Address, quotes: Flag): void;
  printBinaries(cells: Address, count: number, offsets: Address, bytes: Address, quotes: Flag): void;

  printJsonStrings(cells: Address, count: number, offsets: Address, bytes: Address, mayBeBare: Flag): number;
  quoteJsonCells(cells: Address, count: number): void;
  placeKeys(keys: Address, width: number, lengths: Address, text: Address): void;
  addQuotes(keys: Address, field: number): void;
  joinLists(cells: Address, count: number, offsets: Address, items: Address, keys: Address): void;
  joinObjects(
    cells: Address,
    count: number,
    fields: Address,
    stride: number,
    width: number,
    keys: Address,
    validity: Address,
    first: number,
  ): void;

  startCsv(separator: number, nullText: Address, nullLength: number, escapeFormulas: Flag): void;
  printCsvStrings(
    cells: Address,
    count: number,
    offsets: Address,
    bytes: Address,
    validity: Address,
    first: number,
  ): void;
  quoteCsvCells(cells: Address, count: number): void;
  joinLines(count: number, columns: Address, stride: number, width: number, isCrLf: Flag): void;
  takeCases(kind: CsvCase): number;
  firstCase(kind: CsvCase): number;
}
