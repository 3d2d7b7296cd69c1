// Inference from every row in flat memory, for a source that can be read again. The first pass counts every batch and
// keeps none. While the schema stays that of the first rows it may also hand the batches on, and if it stays so to the
// end there is no second pass.
import { asStruct } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { IN_COLUMNS, sizeOf } from '../../columns/size.js';
import type { StructType } from '../../types/index.js';
import type { WarningLog } from '../../warnings.js';
import { returnEngine } from '../../wasm/pool.js';
import { type Finished, finishBatch, replay } from '../batch.js';
import type { SchemaPlan } from '../lanes/fixed-tree.js';
import { tuning } from '../tuning.js';
import type { Inference, ProvisionalBatch } from './inference.js';
import type { NameSource } from './names.js';
import { type Upgrade, upgraderTo } from './upgrade.js';

/** All that inference concludes. */
export interface InferredSchema {
  readonly plan: SchemaPlan;
  readonly evidence: Contents['evidence'];
  /** What a list of names would meet, unless tuples have taken it already. */
  readonly nameSource: NameSource | undefined;
}

/** The state that the passes over one source share. It must be closed. */
export class SchemaScan {
  /** Made by the first pass, and used again by any pass that has to count anew. */
  inference: Inference | undefined;
  /** Set once a pass has reached the end with nothing left to count. */
  result: InferredSchema | undefined;
  /** Whether this pass has handed on every row so far, under a schema that still holds. */
  isComplete = true;
  /** The schema of the first rows, once there are too many to hold. */
  firstSchema: StructType | undefined;
  /** Gets the warnings of inference itself, which no later pass gives again. */
  readonly warnings: WarningLog;
  readonly #handsOnEarly: boolean;
  /** What more the files may have, and their columns may take, if all the rows are to be held. */
  #textRoom: number;
  #columnRoom = tuning.heldBytes;
  #batchesMeasured = 0;

  /** With `mayHoldAll`, files that are small enough are kept as columns, so that they need no second pass. */
  constructor(warnings: WarningLog, handsOnEarly: boolean, mayHoldAll = false) {
    this.warnings = warnings;
    this.#handsOnEarly = handsOnEarly;
    this.#textRoom = mayHoldAll && !handsOnEarly ? tuning.heldBytes : -1;
  }

  /** Precedes each file. It has no `size` if its text would have to be held too. */
  expectFile(size = Infinity): void {
    this.#textRoom -= size;
  }

  #hasRoomFor({ provisionalBatches }: Inference): boolean {
    if (this.#textRoom < 0) return false;
    for (const { packed } of provisionalBatches.slice(this.#batchesMeasured))
      this.#columnRoom -= packed
        ? sizeOf(IN_COLUMNS, packed.schema, asStruct(packed.batch), 0, packed.batch.length)
        : Infinity;
    this.#batchesMeasured = provisionalBatches.length;
    return this.#columnRoom >= 0;
  }

  /** Lets go of the batches that inference has counted, and gives `keep` those that are fit to hand on. */
  advance(inference: Inference, keep: (finished: Finished, firstRow: number) => void): void {
    if (!this.firstSchema) {
      const { budget } = inference.tree.settings;
      if (inference.rows < tuning.heldRows ? !budget?.isTight : !budget && this.#hasRoomFor(inference)) return;
      this.firstSchema = inference.tree.root.type as StructType;
      this.isComplete = this.#handsOnEarly;
    }
    const { tree } = inference;
    const upgrade = upgraderTo(tree.root.type as StructType, tree, () => tree);
    for (const batch of inference.provisionalBatches.splice(0))
      this.isComplete &&= this.#handOn(inference, batch, upgrade, keep);
    inference.onlyCounts = !this.isComplete;
  }

  #handOn(
    inference: Inference,
    batch: ProvisionalBatch,
    upgrade: Upgrade,
    keep: (finished: Finished, firstRow: number) => void,
  ): boolean {
    const { tree } = inference;
    const schema = tree.root.type as StructType;
    if (!inference.packsEarly || tree.reshaped) return false;
    if (schema !== this.firstSchema && !schema.equals(this.firstSchema)) return false;
    this.firstSchema = schema;
    const upgraded = batch.packed && upgrade(batch, batch.packed);
    if (upgraded) {
      keep(upgraded, batch.firstRow);
      return true;
    }
    let isClean = true;
    replay(tree, batch, undefined, (firstRow) => {
      const finished = isClean ? finishBatch(tree, batch.records, firstRow) : undefined;
      if (finished) keep(finished, firstRow);
      else isClean = false;
    });
    return isClean;
  }

  close(): void {
    if (this.inference) returnEngine(this.inference.tree.engine);
    this.inference = undefined;
  }
}
