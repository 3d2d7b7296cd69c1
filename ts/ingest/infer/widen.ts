import {
  type AnyType,
  ArrayType,
  DecimalType,
  MapType,
  StructField,
  StructType,
  type TypeName,
} from '../../types/index.js';
import { FormatKind, Kind, Role, Route, Target } from '../../wasm/abi.js';
import { COMPOSITES, LONG_DECIMALS, MAX_PRECISION, mergeKinds, NULL_WORDS, RULES, STRINGS, setOf } from '../kinds.js';
import { assignType } from '../lanes/assign-type.js';
import type { Lane } from '../lanes/lane.js';
import type { OpenTree } from '../lanes/open-tree.js';

/**
 * Gives a lane and those below it the types that their kind counts call for. A conflict is a string for now, since a
 * later string may yet settle it. If a lane must become verbatim, it is filled again, with the text.
 */
export function widen(tree: OpenTree, lane: Lane = tree.root): AnyType {
  if (lane.declared) return lane.type;
  const ofFormat = lane.format?.type;
  if (ofFormat) {
    if (lane.type !== ofFormat) assignType(tree, lane, ofFormat, lane.nullable);
    return ofFormat;
  }
  const { kinds } = lane.kindCounts;
  let name: TypeName = lane.role === Role.Root ? 'struct' : (lane.shape ?? mergeKinds(kinds) ?? 'string');
  if (lane.format?.parsed.kind === FormatKind.Number && !(kinds & ~NULL_WORDS)) name = 'double';
  // A map's keys cannot be void, and an empty column of cells is text like any other.
  if (name === 'void' && (!lane.nullable || tree.traits.hasCells)) name = 'string';
  let decimal: DecimalType | undefined;
  if (name === 'decimal' && kinds & LONG_DECIMALS) {
    decimal = decimalFor(tree, lane);
    if (!decimal) name = mergeKinds((kinds & ~LONG_DECIMALS) | setOf(Kind.Double)) ?? 'string';
  }
  const needsText = name === 'decimal' || (name === 'string' && (kinds & ~(STRINGS | NULL_WORDS)) !== 0);
  if (needsText && !lane.verbatim) tree.reshape(lane, true, Route.Whole);
  // Such a lane is not made verbatim, since a later row may yet give it its type.
  if (lane.isInDoubt && !lane.verbatim) name = 'string';

  // Cells that were read as decimals have lost the spaces around them.
  if (name === 'string' && lane.target === Target.Decimal) tree.needsRefill = true;

  const { target, merges, inferred } = RULES[name];
  lane.target = target;
  lane.accepts = lane.verbatim ? merges | COMPOSITES : merges;
  // A type that has not changed stays the same object, so that its columns are carried over without a look inside.
  const { type } = lane;
  if (name === 'array') {
    lane.columns = [tree.elementsOf(lane)];
    const elementType = widen(tree, lane.columns[0]);
    if (type.kind !== 'array' || type.elementType !== elementType)
      lane.type = new ArrayType(elementType, lane.columns[0].nullable);
  } else if (name === 'map') {
    lane.columns = tree.entriesOf(lane).fields;
    lane.type = new MapType(widen(tree, lane.columns[0]), widen(tree, lane.columns[1]));
  } else if (name === 'struct') {
    lane.columns = orderedFields(lane, tree.settings.fieldOrder === 'sorted');
    const fields = lane.columns.map((field) => {
      const dataType = widen(tree, field);
      if (field.structField?.dataType !== dataType)
        field.structField = new StructField(field.name, dataType, field.nullable, field.hint?.field?.metadata);
      return field.structField;
    });
    const isSame =
      type.kind === 'struct' &&
      type.fields.length === fields.length &&
      fields.every((field, at) => field === type.fields[at]);
    // A new type for the root tells the threads and the generated loop that kinds have changed.
    if (!isSame || lane.role === Role.Root) lane.type = new StructType(fields);
  } else {
    if (lane.columns.length > 0) lane.columns = [];
    lane.type = decimal ?? (inferred as AnyType);
  }
  return lane.type;
}

/** The decimal that holds every number of a lane, with the trailing zeros that there is room for. */
function decimalFor(tree: OpenTree, { kindCounts }: Lane): DecimalType | undefined {
  if (!kindCounts.digits) {
    kindCounts.digits = { whole: 0, fraction: 0, written: 0 };
    // Earlier batches were read as doubles, so their digits are still to be counted.
    tree.reshaped = tree.countsDigits = true;
  }
  const { whole, fraction, written } = kindCounts.digits;
  if (whole + fraction > MAX_PRECISION) return undefined;
  return new DecimalType(MAX_PRECISION, Math.min(written, MAX_PRECISION - whole));
}

/** Fields whose order the source gives come first, then the keys of objects. */
function orderedFields({ fields }: Lane, sorted: boolean): Lane[] {
  const place = ({ kindCounts }: Lane): number => kindCounts.rank || fields.length + 1;
  return fields
    .filter(({ kindCounts, hint }) => kindCounts.present || kindCounts.rank || hint)
    .sort((a, b) => place(a) - place(b) || (sorted ? byCodePoint(a.name, b.name) : 0));
}

/** JavaScript compares UTF-16 units, which puts emoji before the end of the basic plane. */
function byCodePoint(a: string, b: string): number {
  let i = 0;
  while (i < a.length && i < b.length && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  if (i === a.length || i === b.length) return a.length - b.length;
  return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
}
