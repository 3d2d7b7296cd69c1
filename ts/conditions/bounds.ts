// Where a literal falls among the values that a column can store. Spark casts the column and the literal to one type, and
// compares them there. Every such cast keeps the order, so the same rows are found by comparing stored values with bounds.
import { bytesPerValue } from '../columns/atomic-types.js';
import type { AnyType } from '../types/index.js';
import { booleanLiteral, exactLiteral, ingestedLiteral, integerLiteral, type Literal, timeLiteral } from './literal.js';
import { DAY, floorDivide, instantOf, wallClockOf } from './times.js';

/** Types of one family can be compared with each other. */
export type Family = 'number' | 'bytes' | 'moment' | 'boolean' | 'time' | 'interval';

const FAMILIES: Readonly<Record<AnyType['kind'] | Literal['type'], Family | undefined>> = {
  void: undefined,
  boolean: 'boolean',
  byte: 'number',
  short: 'number',
  integer: 'number',
  long: 'number',
  float: 'number',
  double: 'number',
  decimal: 'number',
  exact: 'number',
  string: 'bytes',
  binary: 'bytes',
  date: 'moment',
  timestamp: 'moment',
  timestamp_ntz: 'moment',
  time: 'time',
  interval: 'interval',
  array: undefined,
  map: undefined,
  struct: undefined,
};

export const familyOf = (kind: keyof typeof FAMILIES): Family | undefined => FAMILIES[kind];

export const isFloating = ({ kind }: AnyType): boolean => kind === 'float' || kind === 'double';

export const scaleOf = (type: AnyType): number => (type.kind === 'decimal' ? type.scale : 0);

/** The least and the greatest value of a type that is stored as an integer. */
export function extremesOf(type: AnyType): [least: bigint, greatest: bigint] {
  if (type.kind === 'boolean') return [0n, 1n];
  const half = 1n << BigInt(8 * bytesPerValue(type) - 1);
  return [-half, half - 1n];
}

const TRUE_WORDS = ['t', 'true', 'y', 'yes', '1'];
const FALSE_WORDS = ['f', 'false', 'n', 'no', '0'];

/** A string beside a value of another type, as Spark casts it. Nothing, if the cast fails. */
export function castString(text: string, isArgument: boolean, type: AnyType, timeZone: string): Literal | undefined {
  const word = text.trim().toLowerCase();
  switch (type.kind) {
    case 'boolean':
      return [...TRUE_WORDS, ...FALSE_WORDS].includes(word) ? booleanLiteral(TRUE_WORDS.includes(word)) : undefined;
    case 'date':
    case 'time':
    case 'timestamp':
    case 'timestamp_ntz':
      return timeLiteral(type.kind, text, timeZone);
    case 'interval':
      return ingestedLiteral(text, type);
    case 'decimal':
      // Spark compares them as doubles. But a frame hands out its decimals as strings, which must find their own rows.
      return isArgument ? exactLiteral(word) : doubleOfString(word);
    case 'float':
    case 'double':
      return doubleOfString(word);
    default: {
      const value = /^[+-]?\d{1,400}$/.test(word) ? BigInt(word) : undefined;
      return value !== undefined && value === BigInt.asIntN(64, value) ? integerLiteral(value) : undefined;
    }
  }
}

function doubleOfString(word: string): Literal | undefined {
  if (word === 'nan') return { type: 'double', value: Number.NaN };
  if (/^[+-]?inf(inity)?$/.test(word)) return { type: 'double', value: word[0] === '-' ? -Infinity : Infinity };
  const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[fd]?$/.test(word);
  return isNumber ? { type: 'double', value: Number.parseFloat(word) } : undefined;
}

/** The double nearest to `value` over 10 to the power of `scale`. */
export const nearestDouble = (value: bigint, scale: number): number => Number(scale ? `${value}e-${scale}` : value);

/** A literal of the family `number`, as a double. */
export function doubleOf(literal: Literal): number {
  return literal.type === 'exact' ? nearestDouble(literal.value, literal.scale) : (literal as { value: number }).value;
}

/** The least stored value that is not below a literal, and the greatest that is not above it. */
export type Bounds<Value> = readonly [atLeast: Value, atMost: Value];

/** For a type that is stored as an integer, and a literal of its family. A bound may lie outside the type's range. */
export function integerBounds(type: AnyType, literal: Literal, timeZone: string): Bounds<bigint> {
  if (literal.type === 'double') {
    const { value } = literal;
    const order = (stored: bigint): number => {
      const double = nearestDouble(stored, scaleOf(type));
      return double === value ? 0 : double > value ? 1 : -1;
    };
    return search(...extremesOf(type), order);
  }
  if (literal.type === 'exact') {
    const [scaled, divisor] = [literal.value * 10n ** BigInt(scaleOf(type)), 10n ** BigInt(literal.scale)];
    return [-floorDivide(-scaled, divisor), floorDivide(scaled, divisor)];
  }
  const { value } = literal as { value: bigint };
  if (literal.type === type.kind) return [value, value];
  if (literal.type !== 'timestamp') {
    const wallClock = literal.type === 'date' ? value * DAY : value;
    if (type.kind === 'date') return [-floorDivide(-wallClock, DAY), floorDivide(wallClock, DAY)];
    const stored = type.kind === 'timestamp' ? instantOf(wallClock, timeZone) : wallClock;
    return [stored, stored];
  }
  const wallClock = wallClockOf(value, timeZone);
  if (type.kind === 'date') {
    const day = floorDivide(wallClock, DAY);
    // A Date means the day that a date column would store for it.
    if (literal.isArgument) return [day, day];
    return search(day - 2n, day + 2n, (stored) => Number(instantOf(stored * DAY, timeZone) - value));
  }
  if (instantOf(wallClock, timeZone) === value) return [wallClock, wallClock];
  // No wall clock means an instant in the second of two hours that the clocks show alike.
  return search(wallClock - DAY, wallClock + DAY, (stored) => Number(instantOf(stored, timeZone) - value));
}

/** Bisects from `least` to `greatest`. `order` is below zero for a value below the literal, and zero for an equal one. */
function search(least: bigint, greatest: bigint, order: (stored: bigint) => number): Bounds<bigint> {
  const first = (isPast: (stored: bigint) => boolean): bigint => {
    let [low, high] = [least, greatest + 1n];
    while (low < high) {
      const middle = (low + high) >> 1n;
      if (isPast(middle)) high = middle;
      else low = middle + 1n;
    }
    return low;
  };
  return [first((stored) => order(stored) >= 0), first((stored) => order(stored) > 0) - 1n];
}

/** For a float or a double, and a value that is not NaN. */
export function floatingBounds(type: AnyType, value: number): Bounds<number> {
  // Adding zero turns -0 into 0.
  const near = (type.kind === 'float' ? Math.fround(value) : value) + 0;
  return [near < value ? neighbour(type, near, 1) : near, near > value ? neighbour(type, near, -1) : near];
}

/** The next value of the type above (1) or below (-1) `value`, which is not the infinity on that side. */
export function neighbour(type: AnyType, value: number, direction: 1 | -1): number {
  const isFloat = type.kind === 'float';
  if (value === 0) return direction * (isFloat ? 2 ** -149 : Number.MIN_VALUE);
  const values = isFloat ? Float32Array.of(value) : Float64Array.of(value);
  // Read as an integer, the bits of a number count away from zero.
  const step = direction * Math.sign(value);
  if (isFloat) new Int32Array(values.buffer)[0] += step;
  else new BigInt64Array(values.buffer)[0] += BigInt(step);
  return values[0] + 0;
}
