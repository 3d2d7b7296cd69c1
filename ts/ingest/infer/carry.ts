import type { Column } from '../../columns/column.js';
import { nullColumn } from '../../columns/nulls.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';

/** Gives a column of an earlier type under a wider one. */
export type Carry = (column: Column) => Column;

const same: Carry = (column) => column;

/**
 * How to carry columns that were packed before the schema widened, where that only adds nulls: void to anything, and
 * new fields. Otherwise undefined, and their rows are packed again.
 */
export function carrier(from: AnyType, to: AnyType): Carry | undefined {
  if (from === to) return same;
  if (from.kind === 'void') return blanks(to);
  if (from.kind !== to.kind) return undefined;
  const sources = childTypes(from);
  const places = to.kind === 'struct' ? placesIn(from as StructType, to) : [...sources.keys()];
  const carries = childTypes(to).map((type, at) =>
    places[at] < 0 ? blanks(type) : carrier(sources[places[at]], type),
  );
  if (!carries.every((carry) => carry !== undefined) || places.filter((at) => at >= 0).length < sources.length) {
    return undefined;
  }
  return (column) => ({
    ...column,
    children: carries.map((carry, at) => carry(column.children[places[at]] ?? column)),
  });
}

/** Nulls as long as the column given. Batches are mostly of one length, and then share them. */
function blanks(type: AnyType): Carry {
  let blank: Column | undefined;
  return ({ length }) => {
    if (blank?.length !== length) blank = nullColumn(type, length);
    return blank;
  };
}

/** Where each of `to`'s fields is in `from`, or -1. Fields of one name keep their order. */
function placesIn(from: StructType, to: StructType): number[] {
  const places = new Map<string, number[]>();
  for (const [at, { name }] of from.fields.entries()) places.set(name, [...(places.get(name) ?? []), at]);
  return to.fields.map(({ name }) => places.get(name)?.shift() ?? -1);
}
