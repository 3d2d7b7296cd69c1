// Which kinds of value go with which type. A set of kinds is a number with one bit for each.
import {
  type AnyType,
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
  NullType,
  ShortType,
  StringType,
  TimestampNTZType,
  TimestampType,
  type TypeName,
} from '../types/index.js';
import {
  BOOLEANS,
  COMPOSITES,
  I64_NUMBERS,
  isNumber,
  Kind,
  NO_VALUE,
  NULL_WORDS,
  Target,
  TEXT_NUMBERS,
} from '../wasm/abi.js';

export const setOf = (...kinds: Kind[]): number => kinds.reduce((set, kind) => set | (1 << kind), 0);

export { BOOLEANS, COMPOSITES, NO_VALUE, NULL_WORDS };
export const STRINGS = setOf(Kind.String);
const SHORTS = setOf(Kind.Byte, Kind.Short);
const SAFE_INTEGERS = SHORTS | setOf(Kind.Int, Kind.Integer);
const LONGS = SAFE_INTEGERS | I64_NUMBERS;
/** The kinds that a JavaScript number may have. */
export const DOUBLES = SAFE_INTEGERS | setOf(Kind.Float, Kind.Double);
export const LONG_DECIMALS = setOf(Kind.Decimal);
export const NUMBERS = LONGS | DOUBLES | TEXT_NUMBERS;
const TIMES = STRINGS | setOf(Kind.Millis, Kind.Date, Kind.Timestamp, Kind.TimestampNtz);
const ATOMS = ~(NO_VALUE | COMPOSITES);

export const VOID = new NullType();
export const MAX_PRECISION = 38;

/** What an error advises for text that is no value of the type. */
interface TextForm {
  /** Without its full stop. */
  readonly unreadable?: string;
}

interface Rule {
  readonly target: Target;
  /** The kinds that merge into the type without a change of value. */
  readonly merges: number;
  /** The kinds that the type accepts when it is declared. */
  readonly accepts: number;
  /** The type as inference gives it, unless it has children or is never inferred. */
  readonly inferred?: AnyType;
  readonly advice?: TextForm;
}

const rule = (target: Target, merges: number, accepts: number, inferred?: AnyType, advice?: TextForm): Rule => ({
  target,
  merges,
  accepts,
  inferred,
  advice,
});

const USE_BASE64: TextForm = { unreadable: 'In text, bytes are base64' };
const USE_DATE: TextForm = {
  unreadable: 'Time is ISO 8601, such as 2024-03-04T10:30:00Z, unless formats gives its pattern',
};
const USE_TIME: TextForm = { unreadable: 'A time of day is from 00:00 to 23:59:59.999999999, with no date or offset' };
const USE_DURATION: TextForm = { unreadable: 'An interval is ISO 8601 without years or months, such as P1DT2H30M' };

/** From narrow to wide: a field has the first type that all its kinds merge into. */
// biome-ignore format: a row to a line
export const RULES: Readonly<Record<TypeName, Rule>> = {
  void: rule(Target.Void, 0, 0, VOID),
  boolean: rule(Target.Boolean, BOOLEANS, BOOLEANS, new BooleanType()),
  byte: rule(Target.Byte, setOf(Kind.Byte), NUMBERS, new ByteType()),
  short: rule(Target.Short, SHORTS, NUMBERS, new ShortType()),
  integer: rule(Target.Int, SHORTS | setOf(Kind.Int), NUMBERS, new IntegerType()),
  long: rule(Target.Long, LONGS, NUMBERS, new LongType()),
  float: rule(Target.Float, SHORTS | setOf(Kind.Float), NUMBERS, new FloatType()),
  double: rule(Target.Double, DOUBLES | setOf(Kind.Long), NUMBERS, new DoubleType()),
  decimal: rule(Target.Decimal, LONGS | setOf(Kind.BigInteger), NUMBERS | STRINGS, new DecimalType(MAX_PRECISION, 0)),
  binary: rule(Target.Binary, setOf(Kind.Binary), setOf(Kind.Binary), new BinaryType(), USE_BASE64),
  date: rule(Target.Date, setOf(Kind.Date), TIMES, new DateType(), USE_DATE),
  time: rule(Target.Time, 0, STRINGS, undefined, USE_TIME),
  timestamp: rule(Target.Timestamp, setOf(Kind.Millis, Kind.Date, Kind.Timestamp), TIMES, new TimestampType(), USE_DATE),
  timestamp_ntz: rule(Target.TimestampNtz, setOf(Kind.TimestampNtz), TIMES, new TimestampNTZType(), USE_DATE),
  interval: rule(Target.Interval, setOf(Kind.Interval), STRINGS | setOf(Kind.Interval), new DayTimeIntervalType(), USE_DURATION),
  array: rule(Target.List, setOf(Kind.List), setOf(Kind.List)),
  map: rule(Target.Map, setOf(Kind.Map), setOf(Kind.Map)),
  struct: rule(Target.Struct, setOf(Kind.Struct), setOf(Kind.Struct)),
  string: rule(Target.String, ATOMS, ATOMS, new StringType()),
};

const BY_WIDTH = Object.entries(RULES).map(([name, { merges }]) => ({ name: name as TypeName, merges }));

/** The type of a field with this set of kinds, or undefined for a conflict. Only a string makes a field a string. */
export function mergeKinds(kinds: number): TypeName | undefined {
  if (kinds & NULL_WORDS) return mergeKinds(kinds & ~NULL_WORDS || STRINGS);
  if (kinds & LONG_DECIMALS && (kinds & ~NUMBERS) === 0) {
    // What conflicts without such a number still does with it, so the order of the rows cannot matter.
    return mergeKinds(kinds & ~LONG_DECIMALS) && 'decimal';
  }
  for (const { name, merges } of BY_WIDTH) {
    if ((kinds & ~merges) === 0) return name !== 'string' || kinds & STRINGS ? name : undefined;
  }
  return undefined;
}

/** The type that inference gives to the values of two integer or float types together, if they are such types. */
export function widerNumber(...names: TypeName[]): TypeName | undefined {
  const rules = names.map((name) => RULES[name]);
  if (!rules.every(({ target }) => isNumber(target))) return undefined;
  // Whether a double would round a long shows only in the values, so the cast checks it.
  return mergeKinds(rules.reduce((kinds, { merges }) => kinds | merges, 0) & ~setOf(Kind.InexactLong));
}

/** A kind as users know it: by the type that it has alone. */
export function kindName(kind: Kind): string {
  if (kind === Kind.NullWord) return 'blank or null word';
  return kind === Kind.Null ? 'null' : (mergeKinds(1 << kind) ?? 'number out of range');
}
