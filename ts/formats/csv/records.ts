import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records, RowOrigin } from '../../ingest/records.js';
import type { Member, SourceValue } from '../../ingest/rescue/source-value.js';
import type { Cases } from '../../ingest/warnings/flags.js';
import { Fault } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import type { TextChunk } from '../text/text-chunk.js';
import { readColumns, type WaitingCell } from './cells.js';
import type { CsvHead, CsvSettings } from './csv-file.js';
import { tallyDayOrders } from './day-order.js';
import type { Dialect } from './dialect.js';
import { noteCells } from './notes.js';
import { CsvSample, SampleRow } from './scan-sample.js';
import { stateOf } from './state.js';

/** The rows of CSV in a chunk. A position is the offset of a byte. */
export class CsvRecords implements Records {
  next = 0;
  readonly annotate: Records['annotate'];
  readonly #textChunk: TextChunk;
  readonly #prepare: (tree: LaneTree) => void;
  readonly #settings: CsvSettings;
  readonly #head: CsvHead;
  readonly #waiting: WaitingCell[] = [];
  /** The cells of each column that is in doubt, as the scanner left them. */
  #saved: readonly { readonly lane: Lane; readonly copy: Address }[] = [];
  #mayHaveMore = true;

  constructor(textChunk: TextChunk, prepare: (tree: LaneTree) => void, settings: CsvSettings, head: CsvHead) {
    this.#textChunk = textChunk;
    this.#prepare = prepare;
    this.#settings = settings;
    this.#head = head;
    this.annotate =
      settings.inferSchema !== false
        ? (tree, firstRow) => noteCells(tree, this, firstRow, this.#waiting.splice(0))
        : undefined;
  }

  hasMore(): boolean {
    return this.#mayHaveMore;
  }

  fill(tree: LaneTree, position: number, limit: number, wanted?: (row: number) => boolean): number {
    const { kernels } = tree.engine;
    const { root } = tree;
    const start = this.#textChunk.load(tree);
    this.#prepare(tree);
    const rows = kernels.scanCsv(root.address, start + position, this.#textChunk.isFinal, limit);
    this.next = kernels.scannedTo() - start;
    this.#mayHaveMore = rows === limit;
    tree.seal(rows);
    if (tree.settings.rescuedDataColumn !== undefined && stateOf(root).columns.includes(undefined)) {
      for (let index = 0; index < rows; index++) tree.sourceFaults.push({ lane: root, index, fault: Fault.ExtraCells });
    }
    tree.keepOnly(wanted);
    this.#saved = root.fields
      .filter((lane) => lane.isInDoubt)
      .map((lane) => ({ lane, copy: kernels.saveCells(lane.address) }));
    for (const cell of readColumns(tree, this.#settings, this.#head)) this.#waiting.push(cell);
    return rows;
  }

  restoreText(): void {
    for (const { lane, copy } of this.#saved) {
      if (!lane.isInDoubt) continue;
      const { kernels } = lane.engine;
      kernels.restoreCells(lane.address, copy);
      lane.kinds = kernels.infer(lane.address);
    }
  }

  tally(tree: LaneTree): readonly Cases[] {
    return tallyDayOrders(tree, this);
  }

  sourceValueOf({ root, engine }: LaneTree, row: number): SourceValue {
    const start = root.spanStart(row);
    const { dialect, names } = this.#head;
    return rowValue(engine.bytes.subarray(start, start + root.spanLength(row)), dialect, names, stateOf(root).columns);
  }

  keep(): void {
    this.#textChunk.keep();
  }

  originOf(tree: LaneTree, row: number, at?: Address): RowOrigin {
    return this.#textChunk.originOf(tree, row, at);
  }
}

const cellValue = (text: string): SourceValue => ({
  json: () => JSON.stringify(text),
  member: () => undefined,
  entry: () => undefined,
});

/** A row whose columns have `names` and go to `lanes`. The scanner splits it again, since numbers have lost their text. */
function rowValue(
  bytes: Uint8Array,
  dialect: Dialect,
  names: readonly string[],
  lanes: readonly (Lane | undefined)[],
): SourceValue {
  const sample = new CsvSample(bytes, true, Infinity);
  try {
    const row = new SampleRow(sample, dialect, 0);
    const { cells } = row;
    const memberAt = (column: number): Member => [
      lanes[column]?.name ?? names[column] ?? `_c${column}`,
      cellValue(cells[column]),
    ];
    return {
      json: () => undefined,
      entry: () => undefined,
      member(name) {
        const column = lanes.findIndex((lane) => lane?.name === name);
        return column in cells ? memberAt(column) : undefined;
      },
      surplus: () =>
        cells.flatMap((cell, column) => (lanes[column] || (!cell && !row.isQuoted(column)) ? [] : [memberAt(column)])),
    };
  } finally {
    sample.close();
  }
}
