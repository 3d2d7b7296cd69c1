import type { MessageInitShape } from '@bufbuild/protobuf';
import { invalidArgument } from '../argument.js';
import { readValues } from '../columns/read.js';
import { ingestRows } from '../ingest/index.js';
import { DEFAULT_SETTINGS } from '../options.js';
import type { AnyType } from '../types/index.js';
import type { ExpressionSchema, LiteralSchema } from './spark.generated.js';

/** Values for a statement's markers: an object for `:name`, an array for `?`. */
export type SqlParameters = Readonly<Record<string, unknown>> | readonly unknown[];

type Expression = MessageInitShape<typeof ExpressionSchema>;

/** A session's lenient `mode` or `verifySchema` must not turn a parameter into null. */
const STRICT = { ...DEFAULT_SETTINGS, fieldOrder: 'source' } as const;
const AS_STORED = { longs: 'bigint', times: 'count', structs: 'tuple', maps: 'entries' } as const;

/** Turns parameters into literals, each of the type that `createDataFrame` infers for it. They never become SQL text. */
export function bind(parameters: SqlParameters) {
  if (Array.isArray(parameters)) {
    return { posArguments: Array.from(parameters, (value, index) => parameter(`?${index + 1}`, value)) };
  }
  if (Object.prototype.toString.call(parameters) !== '[object Object]') {
    throw invalidArgument('parameters', 'an object or an array', parameters);
  }
  const named = Object.entries(parameters).map(([name, value]) => [name, parameter(`:${name}`, value)] as const);
  return { namedArguments: Object.fromEntries(named) };
}

function parameter(marker: string, given: unknown): Expression {
  const { schema, batches } = ingestRows([[given]], [marker], STRICT);
  const type = schema.fields[0].dataType;
  const [value] = readValues(type, batches[0].columns[0], 0, 1, AS_STORED);
  // As in SQL text, a small whole number is an int. LIMIT and many functions refuse a bigint.
  if (typeof given === 'number' && Object.is(given, given | 0)) return { literal: { integer: given } };
  return expression(type, value);
}

function expression(type: AnyType, value: unknown): Expression {
  if (value === null) return { literal: { null: { kind: { case: 'null', value: {} } } } };
  const items = value as unknown[];
  switch (type.kind) {
    case 'array':
      return call('array', items, (element) => [expression(type.elementType, element)]);
    case 'map':
      return call('map', items as unknown[][], ([key, item]) => [
        expression(type.keyType, key),
        expression(type.valueType, item),
      ]);
    case 'struct':
      return call('named_struct', type.fields, ({ name, dataType }, index) => [
        { literal: { string: name } },
        expression(dataType, items[index]),
      ]);
    default:
      return { literal: literal(type, value) };
  }
}

function call<Item>(
  functionName: string,
  items: readonly Item[],
  argumentsOf: (item: Item, index: number) => Expression[],
): Expression {
  return { unresolvedFunction: { functionName, arguments: items.flatMap(argumentsOf) } };
}

function literal(type: AnyType, value: unknown): MessageInitShape<typeof LiteralSchema> {
  switch (type.kind) {
    case 'decimal':
      return { decimal: { value: value as string, precision: type.precision, scale: type.scale } };
    case 'timestamp_ntz':
      return { timestampNtz: value as bigint };
    case 'interval':
      return { dayTimeInterval: value as bigint };
    default:
      // The other fields of a literal are named as our kinds are.
      return { [type.kind]: value };
  }
}
