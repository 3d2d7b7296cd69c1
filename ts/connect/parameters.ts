// Spark binds a parameter by writing its literal into the statement, and gets three things wrong in doing so:
//
// - after a minus, a negative number makes `--`, which comments out the rest of the line;
// - a timestamp is written without its offset, so the second 01:30 of a night that has two becomes the first;
// - the field names of a struct are not escaped.
//
// So a marker is parted from a minus, and timestamps and structs are bound in a form that is safe and then cast back.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { invalidArgument } from '../argument.js';
import { readValues } from '../columns/read.js';
import { timestampText } from '../columns/text.js';
import { withWarnings } from '../columns/with-warnings.js';
import { ingestRows } from '../formats/objects/read.js';
import { DEFAULT_SETTINGS, type Settings } from '../options.js';
import { type AnyType, childTypes, StringType } from '../types/index.js';
import type { WarningOptions } from '../warnings.js';
import { rewriteMarkers } from './markers.js';
import { quoteName } from './names.js';
import { plainType } from './plain-schema.js';
import { typeToWire } from './schema.js';
import type { LiteralSchema, Relation_SqlSchema } from './spark.generated.js';

/** Values for a statement's markers: an object for `:name`, an array for `?`. */
export type SqlParameters = Readonly<Record<string, unknown>> | readonly unknown[];

type Literal = MessageInitShape<typeof LiteralSchema>;

/** A session's lenient `mode` or `verifySchema` must not turn a parameter into null. */
const FAIL_FAST = { ...DEFAULT_SETTINGS, fieldOrder: 'source' } as const;
const AS_STORED = { longs: 'bigint', times: 'count', structs: 'tuple', maps: 'entries' } as const;

/** Gives each parameter the type that `createDataFrame` infers for it. No value enters the statement's text. */
export function bind(
  text: string,
  parameters: SqlParameters,
  { onWarning, strict, ignoreWarnings }: WarningOptions = {},
): MessageInitShape<typeof Relation_SqlSchema> {
  const isList = Array.isArray(parameters);
  if (!isList && Object.prototype.toString.call(parameters) !== '[object Object]') {
    throw invalidArgument('parameters', 'an object or an array', parameters);
  }
  const given = Object.entries(isList ? Array.from(parameters) : parameters);
  if (given.length === 0) return { query: text };
  const settings = { ...FAIL_FAST, onWarning, strict, ignoreWarnings };
  const bound = new Map(
    given.map(([key, value]) => [key, parameter(isList ? `?${Number(key) + 1}` : `:${key}`, value, settings)]),
  );

  const query = rewriteMarkers(text, (marker, key, at) => {
    const castTo = bound.get(key)?.castTo;
    if (castTo) return ` CAST(${marker} AS ${castTo}) `;
    return text[at - 1] === '-' ? ` ${marker}` : marker;
  });
  const literals = Array.from(bound, ([key, { literal }]) => [key, { literal }] as const);
  return isList
    ? { query, posArguments: literals.map(([, literal]) => literal) }
    : { query, namedArguments: Object.fromEntries(literals) };
}

function parameter(marker: string, given: unknown, settings: Settings): { literal: Literal; castTo?: string } {
  // As in SQL text, a small whole number is an int. LIMIT and many functions refuse a bigint.
  if (typeof given === 'number' && Object.is(given, given | 0)) return { literal: { integer: given } };
  const { schema, batches } = withWarnings(settings, (logged) =>
    ingestRows([[given]], [marker], { ...logged, hasNoOptions: true }),
  );
  const type = schema.fields[0].dataType;
  const [value] = readValues(type, batches[0].columns[0], 0, 1, AS_STORED);
  return { literal: literalOf(type, value), castTo: needsCast(type) ? sqlType(type) : undefined };
}

const needsCast = (type: AnyType): boolean =>
  type.kind === 'timestamp' || type.kind === 'struct' || childTypes(type).some(needsCast);

const safeType = (type: AnyType) =>
  typeToWire(plainType(type, (atomic) => (atomic.kind === 'timestamp' ? new StringType() : atomic)));

function sqlType(type: AnyType): string {
  // A bare `timestamp` means whichever kind the session prefers.
  if (type.kind === 'timestamp') return 'timestamp_ltz';
  if (type.kind === 'array' || type.kind === 'map') return `${type.kind}<${childTypes(type).map(sqlType)} >`;
  if (type.kind !== 'struct') return type.simpleString();
  return `struct<${type.fields.map(({ name, dataType }) => `${quoteName([name])} ${sqlType(dataType)}`)} >`;
}

function literalOf(type: AnyType, value: unknown): Literal {
  if (value === null) return { null: safeType(type) };
  const items = value as unknown[];
  switch (type.kind) {
    case 'array':
      return { dataType: safeType(type), array: { elements: items.map((item) => literalOf(type.elementType, item)) } };
    case 'map': {
      const keys = (items as unknown[][]).map(([key]) => literalOf(type.keyType, key));
      const values = (items as unknown[][]).map(([, item]) => literalOf(type.valueType, item));
      return { dataType: safeType(type), map: { keys, values } };
    }
    case 'struct': {
      const elements = type.fields.map(({ dataType }, index) => literalOf(dataType, items[index]));
      return { dataType: safeType(type), struct: { elements } };
    }
    case 'decimal':
      return { decimal: { value: value as string, precision: type.precision, scale: type.scale } };
    case 'timestamp':
      return { string: `${timestampText(value as bigint)}Z` };
    case 'timestamp_ntz':
      return { timestampNtz: value as bigint };
    case 'interval':
      return { dayTimeInterval: value as bigint };
    default:
      // The other fields of a literal are named as our kinds are.
      return { [type.kind]: value };
  }
}
