import type { Settings } from '../../options.js';
import { Fault, Role } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import type { Lane } from './lane.js';

/** A value that is at fault, by its place in the batch. */
export interface Misfit {
  readonly lane: Lane;
  readonly index: number;
  readonly fault: Fault;
  /** The value, when the lane does not hold it. */
  readonly value?: unknown;
  /** The key at fault, below the lane. */
  readonly key?: string;
  /** The place, when the lane does not tell it. */
  readonly path?: string;
  readonly reason?: string;
  readonly cause?: unknown;
  /** Where in the text a scanner found the fault. */
  readonly at?: Address;
  readonly length?: number;
  /** The row that a scanner was in. If the value is no longer that row's, it was taken back. */
  readonly row?: number;
  /** The field in which a record stopped being well formed. */
  readonly field?: Lane;
}

/** The row of the batch that a misfit is in, or -1 if a scanner has taken its value back. */
export function rowOf({ lane, index, row }: Misfit): number {
  const found = lane.rowOf(index);
  return found === (row ?? found) ? found : -1;
}

/** With `verifySchema: false`, a value that does not fit turns into null without a word, where it may be null. */
export function isExcused(settings: Settings, { lane, fault }: Misfit): boolean {
  const isValue = lane.role !== Role.Root && fault !== Fault.ExtraField && fault < Fault.TooDeep;
  return !settings.verifySchema && lane.nullable && isValue;
}
