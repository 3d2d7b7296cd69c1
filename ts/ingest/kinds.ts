// Which kinds of value go with which type. A set of kinds is a number with one bit for each.
import type { AnyType } from '../types/index.js';
import { Kind, Target } from '../wasm/abi.js';

export type TypeName = AnyType['kind'];

export const setOf = (...kinds: Kind[]): number => kinds.reduce((set, kind) => set | (1 << kind), 0);

export const NO_VALUE = setOf(Kind.Missing, Kind.Null, Kind.Dropped);
export const STRINGS = setOf(Kind.String);
export const BOOLEANS = setOf(Kind.False, Kind.True);
export const COMPOSITES = setOf(Kind.List, Kind.Map, Kind.Struct);
const SHORTS = setOf(Kind.Byte, Kind.Short);
const SAFE_INTEGERS = SHORTS | setOf(Kind.Int, Kind.Integer);
const LONGS = SAFE_INTEGERS | setOf(Kind.Long, Kind.InexactLong);
/** The kinds that a JavaScript number may have. */
export const DOUBLES = SAFE_INTEGERS | setOf(Kind.Float, Kind.Double);
const NUMBERS = LONGS | DOUBLES | setOf(Kind.BigInteger);
const TIMES = STRINGS | setOf(Kind.Millis, Kind.Date, Kind.Timestamp, Kind.TimestampNtz);
const ATOMS = ~(NO_VALUE | COMPOSITES);

type Rule = readonly [
  target: Target,
  /** The kinds that merge into the type without a change of value. */
  merges: number,
  /** The kinds that the type accepts when it is declared. */
  accepts: number,
];

/** From narrow to wide: a field has the first type that all its kinds merge into. */
export const RULES: Readonly<Record<TypeName, Rule>> = {
  void: [Target.Void, 0, 0],
  boolean: [Target.Boolean, BOOLEANS, BOOLEANS],
  byte: [Target.Byte, setOf(Kind.Byte), NUMBERS],
  short: [Target.Short, SHORTS, NUMBERS],
  integer: [Target.Int, SHORTS | setOf(Kind.Int), NUMBERS],
  long: [Target.Long, LONGS, NUMBERS],
  float: [Target.Float, SHORTS | setOf(Kind.Float), NUMBERS],
  double: [Target.Double, DOUBLES | setOf(Kind.Long), NUMBERS],
  decimal: [Target.Decimal, LONGS | setOf(Kind.BigInteger), NUMBERS | STRINGS],
  binary: [Target.Binary, setOf(Kind.Binary), setOf(Kind.Binary)],
  date: [Target.Date, setOf(Kind.Date), TIMES],
  timestamp: [Target.Timestamp, setOf(Kind.Millis, Kind.Date, Kind.Timestamp), TIMES],
  timestamp_ntz: [Target.TimestampNtz, setOf(Kind.TimestampNtz), TIMES],
  interval: [Target.Interval, setOf(Kind.Interval), STRINGS | setOf(Kind.Interval)],
  array: [Target.List, setOf(Kind.List), setOf(Kind.List)],
  map: [Target.Map, setOf(Kind.Map), setOf(Kind.Map)],
  struct: [Target.Struct, setOf(Kind.Struct), setOf(Kind.Struct)],
  string: [Target.String, ATOMS, ATOMS],
};

const BY_WIDTH = Object.entries(RULES).map(([name, [, merges]]) => ({ name: name as TypeName, merges }));

/** The type of a field with this set of kinds, or undefined for a conflict. Only a string makes a field a string. */
export function mergeKinds(kinds: number): TypeName | undefined {
  for (const { name, merges } of BY_WIDTH) {
    if ((kinds & ~merges) === 0) return name !== 'string' || kinds & STRINGS ? name : undefined;
  }
  return undefined;
}

/** A kind as users know it: by the type that it has alone. */
export function kindName(kind: Kind): string {
  return kind === Kind.Null ? 'null' : (mergeKinds(1 << kind) as TypeName);
}
