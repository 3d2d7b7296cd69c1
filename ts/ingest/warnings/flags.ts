import type { Settings } from '../../options.js';
import { isInteger, Kind, Role, RowWarning, Target, TEXT_NUMBERS, TEXT_TIMES } from '../../wasm/abi.js';
import type { Address } from '../../wasm/kernels.js';
import { NO_VALUE, STRINGS } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { Wording } from '../names.js';

/** A value that is taken with a warning, by its place in the batch. */
export interface Flag {
  readonly lane: Lane;
  readonly index: number;
  readonly cause: RowWarning;
  /** The row that a scanner was in. If the value is no longer that row's, it was taken back. */
  readonly row?: number;
  /** The value or the key. If it is text in WASM memory, `at` and `length` say where instead. */
  readonly value?: unknown;
  readonly at?: Address;
  readonly length?: number;
  /** How many values it stands for, of which it is the first. Default 1. */
  readonly count?: number;
  /** A flag for each of those values, for a batch that has lost rows. */
  readonly each?: () => readonly Flag[];
}

/** The cases of one warning in one field, and the first of them. It survives a structured clone. */
export interface Cases {
  readonly cause: RowWarning;
  readonly path: string;
  readonly count: number;
  /** Counted from the batch's first, until the cases are added to a `CaseLog`. */
  readonly row?: number;
  readonly line?: number;
  readonly file?: string;
  readonly wording: Wording;
  /** For a tally: how many other values were read as these few say. */
  readonly among?: number;
  /** For ignored keys: the first few, and the fields that the struct has. */
  readonly keys?: { readonly ignored: readonly string[]; readonly fields: readonly string[] };
}

export function flaggedValue({ lane, value, at, length = 0 }: Flag): unknown {
  return at ? lane.engine.decode(at, length) : value;
}

/** The flag for a kernel's warning, if the value merits it. Without `at`, the value is still in its slot. */
export function flagFromKernel(flag: Flag): Flag | undefined {
  const { lane, index, cause, at } = flag;
  // Whoever declares a fraction expects exponents.
  if (cause === RowWarning.BareExponent && lane.declared && !isInteger(lane.target)) return undefined;
  if (at || cause === RowWarning.RepeatedKey) return flag;
  const kind = lane.tag(index);
  if ((1 << kind) & (TEXT_NUMBERS | TEXT_TIMES | STRINGS)) {
    return { ...flag, at: lane.spanStart(index), length: lane.spanLength(index) };
  }
  if (kind !== Kind.Millis) return { ...flag, value: lane.engine.doubles[lane.slots + index] };
  const value = lane.valueAt(index, false) as Date;
  const isLocalMidnight = cause === RowWarning.TimeDropped && new Date(value).setHours(0, 0, 0, 0) === value.getTime();
  return { ...flag, value, cause: isLocalMidnight ? RowWarning.LocalMidnight : cause };
}

/** Whether a flag is about how a cell reads as a number, in a column that has turned out to be text. */
export function isOfTextColumn({ lane, cause }: Flag): boolean {
  return lane.target === Target.String && [RowWarning.BareExponent, RowWarning.DecimalComma].includes(cause);
}

/** Flags the values of an inferred string lane that were something else. */
export function flagMixedKinds(lane: Lane, flagsEach: boolean, add: (flag: Flag) => void): void {
  const others = lane.kinds & lane.accepts & ~(STRINGS | NO_VALUE);
  if (others === 0 || lane.role === Role.Root) return;
  const { bytes, kernels } = lane.engine;
  const flagAt = (index: number, count?: number): void =>
    add({
      lane,
      index,
      count,
      cause: RowWarning.MixedKinds,
      at: lane.spanStart(index),
      length: lane.spanLength(index),
    });
  let [first, count] = [0, 0];
  for (let index = 0, length = kernels.lengthOf(lane.address); index < length; index++) {
    const isOther = (others >> bytes[lane.tags + index]) & 1;
    if (flagsEach && isOther) flagAt(index);
    if (count === 0) first = index;
    count += isOther;
  }
  if (!flagsEach && count > 0) flagAt(first, count);
}

/** Whether the row of a flag may be dropped or refused, so that no one flag can stand for a batch's values. */
export const needsEachFlag = ({ mode, strict }: Pick<Settings, 'mode' | 'strict'>): boolean =>
  mode === 'DROPMALFORMED' || !!strict;

const HALF_A_YEAR = 182 * 86_400_000;

/** Flags the Dates of a lane, unless this machine's clock shows UTC. Drivers give a wall-clock time as a local Date. */
export function flagLocalTimes(lane: Lane, flagsEach: boolean, add: (flag: Flag) => void): void {
  const { kernels } = lane.engine;
  const dateAt = (index: number) => lane.valueAt(index, false) as Date;
  const first = kernels.findKind(lane.address, Kind.Millis);
  const isUtc = [0, HALF_A_YEAR].every((later) => new Date(dateAt(first).getTime() + later).getTimezoneOffset() === 0);
  if (isUtc) return;
  const flagAt = (index: number): Flag => ({ lane, index, cause: RowWarning.LocalTime, value: dateAt(index) });
  if (!flagsEach) add({ ...flagAt(first), count: kernels.countKind(lane.address, Kind.Millis) });
  for (let index = first, length = flagsEach ? kernels.lengthOf(lane.address) : 0; index < length; index++) {
    if (lane.tag(index) === Kind.Millis) add(flagAt(index));
  }
}

export const hasLoneSurrogate = (text: string): boolean => /[\ud800-\udfff]/u.test(text);
