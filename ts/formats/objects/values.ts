import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records, RowOrigin } from '../../ingest/records.js';
import type { SourceValue } from '../../ingest/rescue/source-value.js';
import { Kind } from '../../wasm/abi.js';
import { Gatherer } from './gatherer.js';
import { putPlainValue } from './plain-value.js';
import { objectValue } from './source-value.js';

/** The values of one column, each read as a tuple of one. A position is the index of a value. */
export class ValueRecords implements Records {
  next = 0;
  readonly #values: Float64Array | readonly unknown[];
  #first = 0;

  constructor(values: Float64Array | readonly unknown[]) {
    this.#values = values;
  }

  hasMore(position: number): boolean {
    return position < this.#values.length;
  }

  fill(tree: LaneTree, first: number, limit: number): number {
    const { root } = tree;
    const values = this.#values;
    const count = Math.min(values.length - first, limit);
    const [field] = tree.positionsFor(root, 1);
    root.reserve(count);
    let i = 0;
    if (values instanceof Float64Array && !field.verbatim) {
      field.putDoubles(0, Kind.Number, values.subarray(first, first + count), count);
      i = count;
    }
    const gatherer = new Gatherer(tree);
    for (; i < count; i++) {
      const value = values[first + i];
      if (putPlainValue(field, i, value ?? null)) continue;
      if (tree.isFull) break;
      gatherer.putRow(i, [value]);
    }
    tree.engine.bytes.fill(Kind.Struct, root.tags, root.tags + i);
    tree.seal(i);
    this.#first = first;
    this.next = first + i;
    return i;
  }

  sourceValueOf(tree: LaneTree, row: number): SourceValue {
    return objectValue(this.originOf(tree, row).record, tree.settings.maxDepth);
  }

  originOf(_tree: LaneTree, row: number): RowOrigin {
    return { record: [this.#values[this.#first + row]] };
  }
}
