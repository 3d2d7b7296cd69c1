// The parts of a condition that name no column, such as `:plan is null` or `lower(:name)`. They are computed once, when it is bound.
import { type AnyType, DataType, DecimalType, LongType } from '../types/index.js';
import { doubleOf } from './bounds.js';
import { bytesOf, compareWith, type Ordering } from './comparison.js';
import { integerLiteral, type Literal } from './literal.js';
import { compareStored, type FunctionName, type RangeLeaf, type Stored, type Tree } from './tree.js';

const MAX_DIGITS = 38;

/** The type of a column that could hold the literal. */
export function typeOfLiteral(literal: Literal): AnyType {
  if (literal.type !== 'exact')
    return DataType.fromDDL(literal.type === 'interval' ? 'interval day to second' : literal.type);
  const { value, scale } = literal;
  if (scale === 0 && value === BigInt.asIntN(64, value)) return new LongType();
  const fits = scale <= MAX_DIGITS && value === BigInt.asIntN(128, value);
  return fits ? new DecimalType(MAX_DIGITS, scale) : DataType.fromDDL('double');
}

/** `literal` is a string, or for `length` it may be bytes. */
export function callOn(name: FunctionName, literal: Literal): Literal {
  if (literal.type !== 'string') return integerLiteral(bytesOf(literal).length);
  const { value } = literal;
  if (name === 'length') return integerLiteral(Array.from(value).length);
  if (name !== 'trim') return { ...literal, value: name === 'lower' ? value.toLowerCase() : value.toUpperCase() };
  let [start, end] = [0, value.length];
  while (value[start] === ' ') start++;
  while (end > start && value[end - 1] === ' ') end--;
  return { ...literal, value: value.slice(start, end) };
}

/** Compares two literals of one family, as if a column held the left one. */
export function compareLiterals(left: Literal, operator: Ordering, right: Literal, timeZone: string): boolean {
  const type = typeOfLiteral(left);
  const isBytes = type.kind === 'string' || type.kind === 'binary';
  const stored = isBytes ? bytesOf(left) : type.kind === 'double' ? doubleOf(left) : (left as { value: bigint }).value;
  return holds(compareWith({ path: [], names: [], steps: [], type }, operator, right, timeZone), stored);
}

/** `tree` is a range, a set, or the `not` of one. */
function holds(tree: Tree, stored: Stored): boolean {
  if (tree.kind === 'not') return !holds(tree.part, stored);
  if (tree.kind === 'set') return tree.values.some((value) => compareStored(value, stored) === 0);
  const { min = stored, max = stored } = tree as RangeLeaf;
  return compareStored(min, stored) <= 0 && compareStored(stored, max) <= 0;
}
