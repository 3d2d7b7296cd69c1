// A comparison with literals, as ranges and sets of what the column stores.
import { doubleOf, extremesOf, familyOf, floatingBounds, integerBounds, isFloating, neighbour } from './bounds.js';
import type { Literal } from './literal.js';
import { compareStored, join, not, type Operand, range, type Stored, type Tree } from './tree.js';

export type Ordering = '=' | '<' | '<=' | '>' | '>=';

const encoder = /* @__PURE__ */ new TextEncoder();

/** A literal of the family `bytes`. */
export const bytesOf = (literal: Literal): Uint8Array =>
  literal.type === 'string' ? encoder.encode(literal.value) : (literal as { value: Uint8Array }).value;

const nothing = (operand: Operand): Tree => ({ kind: 'set', operand, values: [] });

/** `literal` is of the operand's family. */
export function compareWith(operand: Operand, operator: Ordering, literal: Literal, timeZone: string): Tree {
  if (familyOf(operand.type.kind) === 'bytes') return compareBytes(operand, operator, bytesOf(literal));
  if (isFloating(operand.type)) return compareFloating(operand, operator, doubleOf(literal));
  const [atLeast, atMost] = integerBounds(operand.type, literal, timeZone);
  const [least, greatest] = extremesOf(operand.type);
  const min = operator === '>' ? atMost + 1n : operator === '>=' || operator === '=' ? atLeast : least;
  const max = operator === '<' ? atLeast - 1n : operator === '<=' || operator === '=' ? atMost : greatest;
  if (min > max || min > greatest || max < least) return nothing(operand);
  if (min === max) return range(operand, min, max);
  return range(operand, min > least ? min : undefined, max < greatest ? max : undefined);
}

function compareBytes(operand: Operand, operator: Ordering, bytes: Uint8Array): Tree {
  if (operator === '<' || operator === '>') return not(compareBytes(operand, operator === '<' ? '>=' : '<=', bytes));
  return range(operand, operator === '<=' ? undefined : bytes, operator === '>=' ? undefined : bytes);
}

function compareFloating(operand: Operand, operator: Ordering, value: number): Tree {
  const { type } = operand;
  const isNumber = range(operand, undefined, Infinity);
  if (Number.isNaN(value)) {
    if (operator === '<' || operator === '>') return operator === '<' ? isNumber : nothing(operand);
    return operator === '<=' ? range(operand, undefined, undefined) : not(isNumber);
  }
  const [atLeast, atMost] = floatingBounds(type, value);
  if (operator === '>')
    return atMost === Infinity ? not(isNumber) : range(operand, neighbour(type, atMost, 1), undefined);
  if (operator === '<') {
    return atLeast === -Infinity ? nothing(operand) : range(operand, undefined, neighbour(type, atLeast, -1));
  }
  return range(operand, operator === '<=' ? undefined : atLeast, operator === '>=' ? undefined : atMost);
}

/** True where the operand equals one of `literals`, which are of its family. */
export function oneOf(operand: Operand, literals: readonly Literal[], timeZone: string): Tree {
  // Spark casts a whole list to one type, so one double makes doubles of all.
  const hasDouble = literals.some(({ type, isArgument }) => type === 'double' && !isArgument);
  const found: Stored[] = [];
  const others: Tree[] = [];
  for (const given of literals) {
    const literal: Literal = hasDouble ? { type: 'double', value: doubleOf(given) } : given;
    const tree = compareWith(operand, '=', literal, timeZone);
    if (tree.kind === 'set') found.push(...tree.values);
    else others.push(tree);
  }
  const values = found.sort(compareStored).filter((value, at) => at === 0 || compareStored(found[at - 1], value) !== 0);
  return join('or', values.length > 0 || others.length === 0 ? [{ kind: 'set', operand, values }, ...others] : others);
}
