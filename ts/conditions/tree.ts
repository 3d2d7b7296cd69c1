// A condition that is bound to a schema. Every name is resolved, and every literal is in the form that its column stores,
// so code that walks the tree needs no rule of Spark's about types.
//
// A tree is true, false or null for a row. A leaf is null where an operand is, except for `isNull`, which never is.
// `not` keeps a null, and `and` and `or` are SQL's.
//
//   age > 20.5               range(age, min 21)
//   name < 'b'               not(range(name, min 'b'))
//   plan <> 'free'           not(set(plan, 'free'))
//   n in (1, null)           or(set(n, 1), constant(null))
//   n <=> 1                  and(not(isNull(n)), set(n, 1))
//   active                   set(active, 1)
//   score = 'NaN'            not(range(score, max Infinity))
import type { AnyType } from '../types/index.js';

/**
 * A value as a column stores it.
 *
 * | Type | Value |
 * |---|---|
 * | boolean | `0n` or `1n` |
 * | byte, short, integer, long | A bigint |
 * | decimal | A bigint without the point: 1.5 is `150n` at a scale of 2 |
 * | date, time | A bigint of days since 1970, or of nanoseconds since midnight |
 * | timestamp, timestamp_ntz, interval | A bigint of microseconds |
 * | float, double | A number that the type holds exactly, and never NaN. Zero stands for -0 too |
 * | string, binary | Bytes, which are ordered as unsigned. Those of a string are UTF-8 |
 */
export type Stored = bigint | number | Uint8Array;

export type FunctionName = 'length' | 'size' | 'lower' | 'upper' | 'trim';

/** One thing that is done to a value of the type `from`. */
export type OperandStep = { readonly from: AnyType } & (
  | { readonly kind: FunctionName }
  /** The value of a map under a key. */
  | { readonly kind: 'key'; readonly key: string }
  /** A field of a struct that came out of a map. */
  | { readonly kind: 'field'; readonly index: number }
);

/** What a leaf tests: a field, or something made from one. It is null where a struct above the field is. */
export interface Operand {
  /** The index of a top-level field, and then of a field in each struct on the way down. */
  readonly path: readonly number[];
  /** The names of those fields. */
  readonly names: readonly string[];
  /** Empty if the leaf tests the field itself. Only then do the field's statistics say anything about the leaf. */
  readonly steps: readonly OperandStep[];
  /** The type after the steps. */
  readonly type: AnyType;
}

/**
 * True from `min` to `max`, both included, and `min` is not above `max`. An absent bound is no bound. NaN is above every
 * number, so it is in the range exactly if there is no `max`.
 */
export interface RangeLeaf {
  readonly kind: 'range';
  readonly operand: Operand;
  readonly min?: Stored;
  readonly max?: Stored;
}

/** True for these values, which ascend and differ. There may be none. */
export interface SetLeaf {
  readonly kind: 'set';
  readonly operand: Operand;
  readonly values: readonly Stored[];
}

export interface LikeLeaf {
  readonly kind: 'like';
  readonly operand: Operand;
  /** UTF-8, with the bytes of `Wildcard` (ts/wasm/rules-abi.ts) for `%` and `_`. */
  readonly pattern: Uint8Array;
  /** What every match starts with. It may be empty. */
  readonly prefix: Uint8Array;
}

/** Two operands of one row. Their types may differ, and `timeZone` places a date or a wall clock beside a timestamp. */
export interface CompareLeaf {
  readonly kind: 'compare';
  readonly operator: '=' | '<';
  readonly left: Operand;
  readonly right: Operand;
  readonly timeZone: string;
}

export type Leaf =
  | RangeLeaf
  | SetLeaf
  | LikeLeaf
  | CompareLeaf
  | { readonly kind: 'isNull'; readonly operand: Operand }
  | { readonly kind: 'rlike'; readonly operand: Operand; readonly pattern: RegExp };

export type Tree =
  | Leaf
  | { readonly kind: 'constant'; readonly value: boolean | null }
  | { readonly kind: 'not'; readonly part: Tree }
  /** It has two parts or more. */
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Tree[] };

/** Below zero if `a` comes first, and zero if they are equal. Both are of one type. A NaN is above every other number. */
export function compareStored(a: Stored, b: Stored): number {
  if (a instanceof Uint8Array || b instanceof Uint8Array) return compareBytes(a as Uint8Array, b as Uint8Array);
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}

export const constant = (value: boolean | null): Tree => ({ kind: 'constant', value });

export function not(part: Tree): Tree {
  if (part.kind === 'constant') return constant(part.value === null ? null : !part.value);
  return part.kind === 'not' ? part.part : { kind: 'not', part };
}

/** An `and` or an `or`, without the constants that change nothing. In an `and`, neighbouring ranges of one operand become one. */
export function join(kind: 'and' | 'or', given: readonly Tree[]): Tree {
  const decisive = kind === 'or';
  const parts: Tree[] = [];
  for (const part of given.flatMap((part) => (part.kind === kind ? part.parts : [part]))) {
    if (part.kind === 'constant' && part.value === decisive) return part;
    if (part.kind === 'constant' && part.value !== null) continue;
    const last = parts.at(-1);
    if (kind === 'and' && part.kind === 'range' && last?.kind === 'range' && last.operand === part.operand) {
      parts[parts.length - 1] = overlap(last, part);
    } else parts.push(part);
  }
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? constant(!decisive));
}

function overlap(a: RangeLeaf, b: RangeLeaf): Tree {
  const tighter = (x: Stored | undefined, y: Stored | undefined, sign: number) =>
    x === undefined || (y !== undefined && sign * compareStored(y, x) > 0) ? y : x;
  return range(a.operand, tighter(a.min, b.min, 1), tighter(a.max, b.max, -1));
}

/** A range, or a set if that would hold one value or none. */
export function range(operand: Operand, min: Stored | undefined, max: Stored | undefined): Tree {
  const order = min === undefined || max === undefined ? -1 : compareStored(min, max);
  if (order < 0) return { kind: 'range', operand, min, max };
  return { kind: 'set', operand, values: order === 0 ? [min as Stored] : [] };
}
