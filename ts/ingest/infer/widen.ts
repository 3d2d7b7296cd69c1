import {
  type AnyType,
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  MapType,
  ShortType,
  StringType,
  StructField,
  StructType,
  TimestampNTZType,
  TimestampType,
} from '../../types/index.js';
import { Role, Route, Target } from '../../wasm/abi.js';
import { COMPOSITES, mergeKinds, RULES, STRINGS, type TypeName } from '../kinds.js';
import { type Lane, VOID } from '../lanes/lane.js';
import type { OpenTree } from '../lanes/open-tree.js';

const ATOMIC_TYPES = new Map<TypeName, AnyType>(
  [
    VOID,
    new BooleanType(),
    new ByteType(),
    new ShortType(),
    new IntegerType(),
    new LongType(),
    new FloatType(),
    new DoubleType(),
    new DecimalType(38, 0),
    new StringType(),
    new BinaryType(),
    new DateType(),
    new TimestampType(),
    new TimestampNTZType(),
    new DayTimeIntervalType(),
  ].map((type) => [type.kind, type]),
);

/**
 * Gives a lane and those below it the types that their censuses call for. A conflict is a string for now, since a
 * later string may yet settle it. A lane that must turn verbatim spoils the batch, which lacks the text.
 */
export function widen(tree: OpenTree, lane: Lane = tree.root): AnyType {
  const { kinds } = lane.census;
  let name: TypeName = lane.role === Role.Root ? 'struct' : (mergeKinds(kinds) ?? 'string');
  // A map's keys cannot be void, and an empty column of CSV is text like any other.
  if (name === 'void' && (!lane.nullable || tree.medium === 'csv')) name = 'string';
  const needsText = name === 'decimal' || (name === 'string' && (kinds & ~STRINGS) !== 0);
  if (needsText && !lane.verbatim) tree.reform(lane, true, Route.Whole);

  // Cells that were read as decimals have lost the spaces around them.
  if (name === 'string' && lane.target === Target.Decimal) tree.spoiled = true;

  const [target, merges] = RULES[name];
  lane.target = target;
  lane.accepts = lane.verbatim ? merges | COMPOSITES : merges;
  if (name === 'array') {
    lane.columns = [tree.elementsOf(lane)];
    lane.type = new ArrayType(widen(tree, lane.columns[0]));
  } else if (name === 'map') {
    lane.columns = tree.entriesOf(lane).fields;
    lane.type = new MapType(widen(tree, lane.columns[0]), widen(tree, lane.columns[1]));
  } else if (name === 'struct') {
    lane.columns = orderedFields(lane, tree.settings.fieldOrder === 'sorted');
    lane.type = new StructType(lane.columns.map((field) => new StructField(field.name, widen(tree, field))));
  } else {
    if (lane.columns.length > 0) lane.columns = [];
    lane.type = ATOMIC_TYPES.get(name) as AnyType;
  }
  return lane.type;
}

/** Fields whose order the source gives come first, then the keys of objects. */
function orderedFields({ fields }: Lane, sorted: boolean): Lane[] {
  const place = ({ census }: Lane): number => census.rank || fields.length + 1;
  return fields
    .filter(({ census }) => census.present || census.rank)
    .sort((a, b) => place(a) - place(b) || (sorted ? byCodePoint(a.name, b.name) : 0));
}

/** JavaScript compares UTF-16 units, which puts emoji before the end of the basic plane. */
function byCodePoint(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
