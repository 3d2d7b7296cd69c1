// A column may be bad in every row. Past the faults that will be reported, only their rows are kept, and no object is made.
import type { BadValue } from '../ingest/lanes/bad-value.js';
import type { Lane } from '../ingest/lanes/lane.js';
import { Fault, Kind } from '../wasm/abi.js';
import type { Address } from '../wasm/kernels.js';

export class Surplus {
  readonly #kept: number;
  /** By lane, and then by fault. */
  readonly #rows = new Map<Lane, number[][]>();

  /** `room` is the number of bad rows that will be reported. */
  constructor(room: number) {
    this.#kept = Math.max(room, 1);
  }

  /** For a field of the row that has no parts: adds the first faults of each kind in `mask` to `badValues`, and keeps the others. */
  collect(lane: Lane, mask: Address, badValues: BadValue[]): void {
    const { bytes, kernels } = lane.engine;
    const byFault: number[][] = [];
    for (let index = 0, length = kernels.lengthOf(lane.address); index < length; index++) {
      const fault: Fault = bytes[mask + index];
      if (fault === Fault.None) continue;
      byFault[fault] ??= [];
      if (byFault[fault].push(index) <= this.#kept) badValues.push({ lane, index, fault });
    }
    this.#rows.set(
      lane,
      byFault.map((rows) => rows.slice(this.#kept)),
    );
  }

  /** The other rows that have the same fault as a bad value. */
  rowsLike({ lane, fault, flag }: BadValue): readonly number[] {
    return (!flag && this.#rows.get(lane)?.[fault]) || [];
  }

  get rows(): number[] {
    return [...this.#rows.values()].flat(2);
  }

  /** Makes each of the values null. */
  erase(): void {
    for (const [lane, byFault] of this.#rows)
      for (const rows of byFault.filter(Boolean))
        for (let at = 0; at < rows.length; at++) lane.putDouble(rows[at], Kind.Null, 0);
  }
}
