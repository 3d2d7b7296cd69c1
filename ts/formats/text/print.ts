// Turns a range of a column into cells: the address and the length of each value's text, in the engine's memory.
import type { Column } from '../../columns/column.js';
import type { Address } from '../../wasm/kernels.js';
import { PrintLayout } from '../../wasm/print-abi.js';
import type { PrintEngine } from '../../wasm/print-engine.js';
import { endOfPresent, firstPresent, type Keys, type Printer } from './printer.js';

/** Some text in the engine's memory. */
export interface Text {
  readonly address: Address;
  readonly length: number;
}

/** Values `start` to `end` of a column, and where their cells go. */
export interface Values {
  readonly column: Column;
  readonly start: number;
  readonly end: number;
  readonly cells: Address;
}

type PrintedElsewhere = 'void' | 'boolean' | 'string' | 'binary' | 'array' | 'map' | 'struct';

const { CellBytes } = PrintLayout;
const NULL = new TextEncoder().encode('null');
/** Once nested values have taken this much memory, all but their finished text is freed. */
const LARGE_BYTES = 2 ** 19;

/** The bytes for `count` cells. A kernel may set one more, and an odd number of cache lines keeps columns from colliding. */
export const strideOf = (count: number): number => (Math.ceil(((count + 1) * CellBytes) / 64) | 1) * 64;

/** An engine's last run keeps the optimised code of the class between calls, as ts/ingest/hidden-classes.ts explains. */
const lastRuns = new WeakMap<PrintEngine, Run>();

/** The printing of one run of rows, which lasts until the engine is reset. */
export class Run {
  readonly engine: PrintEngine;
  readonly #null: Text;

  constructor(engine: PrintEngine) {
    this.engine = engine;
    this.#null = this.textOf(NULL);
    lastRuns.set(engine, this);
  }

  textOf(bytes: Uint8Array): Text {
    return { address: this.engine.copyIn(bytes), length: bytes.length };
  }

  /** Sets the cells of some values. If `mayBeBare`, JSON's strings may lack their quotes, and then the result is true. */
  print(printer: Printer, values: Values, nullText = this.#null, mayBeBare = false): boolean {
    const { kernels } = this.engine;
    const { column, start, end } = values;
    const { address, length } = nullText;
    const first = printer.type.kind === 'void' ? end : firstPresent(column, start, end);
    if (first > start) kernels.fillCells(values.cells, Math.min(first, end) - start, address, length);
    if (first >= end) return false;
    const last = endOfPresent(column, end);
    const cells = values.cells + (first - start) * CellBytes;
    const validity = column.validity ? this.#bitsOf(column.validity, first, last) : 0;
    const isBare = this.#printAll(
      printer,
      { column, start: first, end: last, cells },
      validity,
      mayBeBare && !validity,
    );
    if (validity) kernels.markNulls(cells, last - first, validity, first & 7, address, length);
    if (last < end) kernels.fillCells(cells + (last - first) * CellBytes, end - last, address, length);
    return isBare;
  }

  /** Writes the values of a struct one after another, up to the engine's top. Returns where they start. */
  printObjects({ children, keys: names }: Printer, { column, start, end, cells }: Values, validity: Address): Address {
    const { engine } = this;
    const { kernels } = engine;
    const { text, lengths } = names as Keys;
    const width = children.length;
    const keys = engine.allocate(width + 1, CellBytes);
    kernels.placeKeys(keys, width, engine.copyIn(lengths), engine.copyIn(text));
    const stride = strideOf(end - start);
    const fields = engine.allocate(width, stride);
    for (let at = 0; at < width; at++) {
      const values = { column: column.children[at], start, end, cells: fields + at * stride };
      if (this.print(children[at], values, this.#null, true)) kernels.addQuotes(keys, at);
    }
    const { top } = engine;
    kernels.joinObjects(cells, end - start, fields, stride, width, keys, validity, start & 7);
    return top;
  }

  /** May set the cells of nulls to anything. */
  #printAll(printer: Printer, values: Values, validity: Address, mayBeBare: boolean): boolean {
    const { engine } = this;
    const { kernels } = engine;
    const { type, isJson } = printer;
    const { column, start, end, cells } = values;
    const count = end - start;
    if (!column.values) {
      const mark = engine.top;
      const text = printer.keys ? this.printObjects(printer, values, validity) : this.#printLists(printer, values);
      if (text - mark > LARGE_BYTES) kernels.moveDown(cells, count, text, mark);
    } else if (column.offsets) {
      const offsets = this.#offsetsOf(values);
      const first = column.offsets[start];
      const bytes = engine.copyInRange(column.values, first, column.offsets[end]) - first;
      if (type.kind === 'binary') kernels.printBinaries(cells, count, offsets, bytes, isJson);
      else if (isJson) return !!kernels.printJsonStrings(cells, count, offsets, bytes, mayBeBare);
      else kernels.printCsvStrings(cells, count, offsets, bytes, validity, start & 7);
    } else if (type.kind === 'boolean') {
      kernels.printBooleans(cells, count, this.#bitsOf(column.values, start, end), start & 7);
    } else {
      this.#printNumbers(
        printer,
        cells,
        count,
        engine.copyInRange(column.values, start * printer.width, end * printer.width),
      );
    }
    return false;
  }

  #printNumbers({ type, isJson, width }: Printer, cells: Address, count: number, numbers: Address): void {
    const { kernels } = this.engine;
    const { kind } = type;
    if (kind === 'double') kernels.printDoubles(cells, count, numbers, isJson);
    else if (kind === 'float') kernels.printFloats(cells, count, numbers, isJson);
    else if (kind === 'decimal') kernels.printDecimals(cells, count, numbers, type.scale);
    else if (kind === 'date') kernels.printDates(cells, count, numbers, isJson);
    else if (kind === 'time') kernels.printTimes(cells, count, numbers, isJson);
    else if (kind === 'timestamp') kernels.printTimestamps(cells, count, numbers, isJson, true);
    else if (kind === 'timestamp_ntz') kernels.printTimestamps(cells, count, numbers, isJson, false);
    else if (kind === 'interval') kernels.printIntervals(cells, count, numbers, isJson);
    else {
      // A new type does not compile until it has a kernel.
      kind satisfies 'byte' | 'short' | 'integer' | 'long' | PrintedElsewhere;
      kernels.printIntegers(cells, count, numbers, width);
    }
  }

  /** Writes arrays or maps one after another, up to the engine's top. Returns where they start. */
  #printLists({ children }: Printer, values: Values): Address {
    const { engine } = this;
    const { column, cells } = values;
    const offsets = this.#offsetsOf(values);
    const start = (column.offsets as Int32Array)[values.start];
    const end = (column.offsets as Int32Array)[values.end];
    const cellsOf = (at: number) => {
      const cells = engine.allocate(end - start + 1, CellBytes);
      this.print(children[at], { column: column.children[at], start, end, cells });
      return cells;
    };
    const keys = children.length > 1 ? cellsOf(0) : 0;
    if (keys && children[0].type.kind !== 'string') engine.kernels.quoteJsonCells(keys, end - start);
    const items = cellsOf(children.length - 1);
    const { top } = engine;
    engine.kernels.joinLists(cells, values.end - values.start, offsets, items, keys);
    return top;
  }

  #bitsOf(bits: ArrayBufferView, start: number, end: number): Address {
    return this.engine.copyInRange(bits, start >> 3, (end + 7) >> 3);
  }

  #offsetsOf({ column, start, end }: Values): Address {
    return this.engine.copyInRange(column.offsets as Int32Array, 4 * start, 4 * (end + 1));
  }
}
