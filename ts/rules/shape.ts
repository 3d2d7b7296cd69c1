// What a validator or a JSON Schema says of a value, and the types that it is read and stored as.
import { advise, offer } from '../advice.js';
import { RowforgeError } from '../errors.js';
import { formatsOf } from '../ingest/formats/parse.js';
import type { Settings } from '../options.js';
import { applyHints, type Hint, hintsOf, hintText, withHint } from '../types/hints.js';
import {
  type AnyType,
  ArrayType,
  DataType,
  fieldPath,
  MapType,
  NullType,
  StringType,
  StructField,
  StructType,
} from '../types/index.js';
import { ATOMIC_TYPES } from '../types/json-schema.js';
import { FormatKind } from '../wasm/abi.js';
import type { Constraint, ValueType } from './constraints.js';

export interface Shape {
  /** What the value may be, besides null. Anything, if there is no list. */
  readonly types?: readonly ValueType[];
  readonly nullable: boolean;
  /** Whether it may be absent. */
  readonly optional: boolean;
  readonly makeDefault?: () => unknown;
  readonly format?: string;
  readonly comment?: string;
  readonly constraints: readonly Constraint[];
  /** The values of an `enum` or a `const`, which one of the constraints holds it to. */
  readonly choices?: readonly unknown[];
  /** The fields of a struct. */
  readonly fields?: ReadonlyMap<string, Shape>;
  /** Whether a struct refuses other keys. */
  readonly isClosed?: boolean;
  /** Whether a struct has the fields of several, of which a value is one. */
  readonly isUnion?: boolean;
  /** The elements of an array. */
  readonly items?: Shape;
  /** The keys and the values of a map. */
  readonly keys?: Shape;
  readonly values?: Shape;
  /** Whether the validator converts a value of another type. */
  readonly coerces?: boolean;
}

export const ANYTHING: Shape = { nullable: true, optional: false, constraints: [] };

const STRING = /* @__PURE__ */ new StringType();
const KEY: Shape = { ...ANYTHING, types: ['string'], nullable: false };

/** Whether no one type holds the value. It is read as text, and only a hint gives it a column. */
export const isUntyped = ({ types, fields, values }: Shape): boolean =>
  !types || types.length > 1 || (types[0] === 'object' && !fields && !values);

/** The shapes within a value, in the order of `Column.children`. */
export function childShapes(shape: Shape): Shape[] {
  const [type] = isUntyped(shape) ? [] : (shape.types ?? []);
  if (type === 'array') return [shape.items ?? ANYTHING];
  if (type !== 'object') return [];
  return shape.fields ? [...shape.fields.values()] : [shape.keys ?? KEY, shape.values as Shape];
}

export const someShape = (shape: Shape, test: (shape: Shape) => boolean): boolean =>
  test(shape) || childShapes(shape).some((child) => someShape(child, test));

const mayBeStoredAsNull = ({ nullable, optional, makeDefault }: Shape): boolean =>
  nullable || (optional && !makeDefault);

type Steps = readonly (string | undefined)[];

interface Typing {
  isNullable(shape: Shape): boolean;
  /** The type of a value that is hinted or has no children. */
  typeOf(shape: Shape, hint: Hint | undefined, steps: Steps): AnyType | undefined;
}

function typeOf(shape: Shape, hint: Hint | undefined, steps: Steps, typing: Typing): AnyType {
  const own = typing.typeOf(shape, hint, steps);
  if (own) return own;
  const [first, second] = childShapes(shape);
  if (shape.types?.[0] === 'array')
    return new ArrayType(typeOf(first, hint?.element, [...steps, undefined], typing), typing.isNullable(first));
  if (!shape.fields) return new MapType(STRING, typeOf(second, undefined, steps, typing), typing.isNullable(second));
  const fields = [...shape.fields].map(([name, field]) => {
    const type = typeOf(field, hint?.fields?.get(name), [...steps, name], typing);
    return new StructField(name, type, typing.isNullable(field), field.comment ? { comment: field.comment } : null);
  });
  return new StructType(fields);
}

const OTHER_TYPES: Readonly<Record<string, string>> = { bigint: 'long', Date: 'timestamp' };

function atomicType(type: ValueType | undefined, format?: string): AnyType | undefined {
  if (!type) return new NullType();
  const name = ATOMIC_TYPES.get(`${type} ${format}`) ?? ATOMIC_TYPES.get(type) ?? OTHER_TYPES[type];
  return name ? DataType.fromDDL(name) : undefined;
}

/** Whether a string that holds a date is read as a date, because the options say how it is written. It is judged as ISO 8601. */
export const isReadAsTime = ({ types }: Shape, { kind }: AnyType): boolean =>
  types?.length === 1 && types[0] === 'string' && kind !== 'string';

export type TimeFormats = Pick<Settings, 'formats'> & {
  readonly dateFormat?: unknown;
  readonly timestampFormat?: unknown;
};

/**
 * The schema that rows are read under. Without one of `formats`, a date in a string is still text. With `hint`, a value that has
 * no type is read as the hinted one.
 */
export function readingSchema(
  row: Shape,
  { formats, dateFormat, timestampFormat }: TimeFormats,
  hint?: Hint,
): StructType {
  function hasFormat({ format }: Shape, steps: Steps): boolean {
    const node = steps.reduce((around, step) => around?.children?.get(step ?? 'element'), formatsOf(formats));
    const isNamed = (node?.format?.kind ?? FormatKind.None) !== FormatKind.None;
    return isNamed || (format === 'date' ? dateFormat : timestampFormat) !== undefined;
  }
  return typeOf(row, hint, [], {
    isNullable: ({ nullable, optional }) => nullable || optional,
    typeOf(shape, hint, steps) {
      if (isUntyped(shape)) return hint?.field?.dataType ?? STRING;
      const [type] = shape.types ?? [];
      return atomicType(type, type !== 'string' || hasFormat(shape, steps) ? shape.format : undefined);
    },
  }) as StructType;
}

/** The schema of the rows that pass, under any hints. */
export function storedSchema(row: Shape, settings: Settings): StructType {
  const hints = hintsOf(settings);
  if (isUntyped(row) && hints) return applyHints(new StructType(), hints);
  const schema = typeOf(row, hints, [], {
    isNullable: mayBeStoredAsNull,
    typeOf(shape, hint, steps) {
      if (hint?.field) return hint.field.dataType;
      if (isUntyped(shape)) throw untyped(steps, settings);
      return atomicType(shape.types?.[0], shape.format);
    },
  }) as StructType;
  // A hint gives a type, and the rules still say what may be null.
  const hinted = applyHints(schema, hints).fields.map((field, at) => {
    const { nullable = true, metadata } = schema.fields[at] ?? field;
    return new StructField(field.name, field.dataType, nullable && field.nullable, metadata);
  });
  return new StructType(hinted);
}

function untyped(steps: Steps, settings: Settings): RowforgeError {
  const path = steps.reduce<string>(
    (around, step) => (step === undefined ? `${around}[]` : fieldPath(around, step)),
    '',
  );
  const hints = steps.length > 0 && withHint(settings, steps, hintText(steps, 'string'));
  const hint = hints ? offer('schemaHints', 'schemaHints', hints) : 'schemaHints';
  const reason = `no one type is known for ${path ? 'this value' : 'the row'}, as after a transform or in a union.`;
  return new RowforgeError('UNSUPPORTED_JSON_SCHEMA', reason, {
    path: path || undefined,
    advice: advise`Give it a type in the schema, as Zod's .pipe(z.string()) does, or in ${hint}.`,
  });
}
