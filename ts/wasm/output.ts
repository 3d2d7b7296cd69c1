import type { Column, Values } from '../columns/column.js';
import { Packed, Target } from './abi.js';
import type { Engine } from './engine.js';
import type { LaneMemory } from './lane-memory.js';

type ValuesClass = { new (buffer: ArrayBuffer, offset: number, length: number): Values; BYTES_PER_ELEMENT: number };

function valuesClass(target: Target): ValuesClass {
  switch (target) {
    case Target.Boolean:
    case Target.String:
    case Target.Binary:
      return Uint8Array;
    case Target.Byte:
      return Int8Array;
    case Target.Short:
      return Int16Array;
    case Target.Int:
    case Target.Date:
      return Int32Array;
    case Target.Float:
      return Float32Array;
    case Target.Double:
      return Float64Array;
    case Target.Decimal:
      return Uint32Array;
    default:
      return BigInt64Array;
  }
}

/** Where a packed column's buffers lie in the batch's output. */
export class Placement {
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

  columnIn(output: ArrayBuffer, children: readonly Column[]): Column {
    const { length, nullCount, validity, offsets, values } = this;
    const View = valuesClass(this.target);
    return {
      length,
      nullCount,
      validity: validity < 0 ? null : new Uint8Array(output, validity, (length + 7) >> 3),
      offsets: offsets < 0 ? null : new Int32Array(output, offsets, length + 1),
      values: values < 0 ? null : new View(output, values, this.valueBytes / View.BYTES_PER_ELEMENT),
      children,
    };
  }
}

/** Copies all that was packed for this batch into memory that JavaScript owns. */
export function takeOutput({ kernels, bytes }: Engine): ArrayBuffer {
  const start = kernels.outputStart();
  return bytes.slice(start, start + kernels.outputLength()).buffer;
}
