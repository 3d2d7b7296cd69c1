import { valuesLayout } from '../columns/atomic-types.js';
import type { Column } from '../columns/column.js';
import type { AnyType } from '../types/index.js';
import { Packed, type Target } from './abi.js';
import { copyOut } from './buffers.js';
import type { Engine } from './engine.js';
import type { LaneMemory } from './lane-memory.js';

/** The typed array of each target's values, once it has been looked up. */
const views: (NonNullable<ReturnType<typeof valuesLayout>>[0] | false)[] = [];

/** Where a packed column's buffers lie in the batch's output. */
export class PackedLane {
  readonly target: Target;
  readonly length: number;
  readonly nullCount: number;
  readonly validity: number;
  readonly offsets: number;
  readonly values: number;
  readonly valueBytes: number;

  /** Packs a verified lane. */
  constructor({ engine, address }: LaneMemory, target: Target, nullable: boolean) {
    const at = engine.kernels.pack(address, target, nullable) >> 2;
    const { words } = engine;
    this.target = target;
    this.length = engine.kernels.lengthOf(address);
    this.nullCount = words[at + Packed.NullCount];
    this.validity = words[at + Packed.Validity];
    this.offsets = words[at + Packed.Offsets];
    this.values = words[at + Packed.Values];
    this.valueBytes = words[at + Packed.ValueBytes];
  }

  columnIn(output: ArrayBuffer, type: AnyType, children: readonly Column[]): Column {
    const { length, nullCount, validity, offsets, values } = this;
    views[this.target] ??= valuesLayout(type)?.[0] ?? false;
    const View = views[this.target];
    return {
      length,
      nullCount,
      validity: validity < 0 ? null : new Uint8Array(output, validity, (length + 7) >> 3),
      offsets: offsets < 0 ? null : new Int32Array(output, offsets, length + 1),
      values: View ? new View(output, values, this.valueBytes / View.BYTES_PER_ELEMENT) : null,
      children,
    };
  }
}

/** Copies all that was packed for this batch into memory that JavaScript owns. */
export function takeOutput(engine: Engine): ArrayBuffer {
  const { kernels, account } = engine;
  account?.budget.check(kernels.outputLength());
  return copyOut(engine, kernels.outputStart(), kernels.outputLength()).buffer;
}
