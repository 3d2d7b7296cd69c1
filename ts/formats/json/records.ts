import { type Advice, advise, option, set } from '../../advice.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records, RowOrigin } from '../../ingest/records.js';
import type { SourceValue } from '../../ingest/rescue/source-value.js';
import { isNull, isNumber, type RecordLayout, Role, Target } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import type { TextChunk } from '../text/text-chunk.js';
import { jsonValue, parseJson } from './source-value.js';
import { findRecords } from './wrapper.js';

/** Records of JSON that follow one another in a chunk. A position is the offset of a byte. */
export class JsonRecords implements Records {
  next = 0;
  leftGaps = false;
  breaksOff = false;
  readonly #textChunk: TextChunk;
  readonly #layout: RecordLayout;
  readonly #prepare: (tree: LaneTree) => void;
  #mayHaveMore = true;

  constructor(textChunk: TextChunk, layout: RecordLayout, prepare: (tree: LaneTree) => void) {
    this.#textChunk = textChunk;
    this.#layout = layout;
    this.#prepare = prepare;
  }

  hasMore(): boolean {
    return this.#mayHaveMore;
  }

  fill(tree: LaneTree, position: number, limit: number): number {
    const { kernels } = tree.engine;
    const textChunk = this.#textChunk;
    const start = textChunk.load(tree);
    this.#prepare(tree);
    const wrapper = tree.wrapper?.address ?? 0;
    const rows = kernels.scanJson(tree.root.address, wrapper, this.#layout, start + position, textChunk.isFinal, limit);
    this.next = kernels.scannedTo() - start;
    this.leftGaps = kernels.droppedEntries() !== 0;
    this.breaksOff = kernels.brokeOff() !== 0;
    this.#mayHaveMore = rows === limit || !(this.breaksOff || tree.hasRoomAfter(rows));
    tree.seal(rows);
    if (tree.root.declared || tree.root.hint) readKeys(tree);
    return rows;
  }

  keep(): void {
    this.#textChunk.keep();
  }

  sourceValueOf({ root }: LaneTree, row: number): SourceValue {
    return jsonValue(root.spanText(row));
  }

  originOf(tree: LaneTree, row: number, at?: Address): RowOrigin {
    return this.#textChunk.originOf(tree, row, at);
  }

  /** A row with none of the declared keys may be a wrapper around the records. */
  adviseOnRow({ root, sourceFaults }: LaneTree, row: number): Advice | undefined {
    if (
      root.fields.some((field) => !isNull(field.tag(row))) ||
      sourceFaults.some((fault) => fault.field && fault.index === row)
    )
      return undefined;
    const key = findRecords(parseJson(root.spanText(row)), (record) =>
      root.fields.some(({ name }) => Object.hasOwn(record, name)),
    );
    return key === undefined
      ? undefined
      : advise`If the records are inside, ${set('recordsAt', key)}; if not, set ${option('extraFields')}.`;
  }
}

/** JSON writes every key as a string, so the keys of a `map<int, …>` are read as cells of CSV are. */
function readKeys({ engine, lanes }: LaneTree): void {
  for (const { role, fields, declared } of lanes) {
    const keys = fields[0];
    if (!declared || role !== Role.Entries) continue;
    const { address, target } = keys;
    if (keys.format?.applies) continue;
    if (isNumber(target) || target === Target.Boolean || target === Target.Void) {
      engine.kernels.useFormats(false, false, 0, 0, 0);
      engine.kernels.readCells(address, 0, target, false);
    }
  }
}
