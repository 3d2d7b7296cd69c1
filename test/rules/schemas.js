// Random schemas of a row, each written for Zod, Valibot and ArkType and as a JSON Schema, and rows that nearly meet them.
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const PLANS = ['free', 'pro', '', 'é😀'];

const atom = fc.oneof(
  fc.record({
    kind: fc.constantFrom('integer', 'number'),
    min: maybe(fc.constantFrom(-1, 0, 1)),
    max: maybe(fc.constantFrom(4, 5, 100)),
    isExclusive: fc.boolean(),
    step: maybe(fc.constantFrom(1, 2, 0.25, 0.01)),
  }),
  fc.record({
    kind: fc.constant('string'),
    min: maybe(fc.constantFrom(1, 2)),
    max: maybe(fc.constantFrom(2, 3, 20)),
    pattern: maybe(fc.constantFrom(/^[a-z]+$/, /^[a-z]+$/i, /\d/)),
    isEmail: fc.constantFrom(false, false, false, true),
    trims: fc.constantFrom(false, false, false, false, true),
  }),
  fc.record({ kind: fc.constantFrom('boolean', 'enum', 'enum', 'date', 'bigint') }),
);

const DEFAULTS = { integer: 2, number: 2, boolean: true, enum: 'pro' };

const withPresence = (arbitrary) =>
  fc
    .tuple(arbitrary, fc.constantFrom('', '', 'optional', 'default'), fc.constantFrom(false, false, true))
    .map(([shape, presence, nullable]) => ({
      ...shape,
      nullable,
      presence: presence === 'default' && !(shape.kind in DEFAULTS) ? 'optional' : presence,
    }));

const objectOf = (field) =>
  fc.record({
    kind: fc.constant('object'),
    fields: fc.array(field, { minLength: 1, maxLength: 3 }).map((all) => all.map((one, at) => ['abc'[at], one])),
    isStrict: fc.constantFrom(false, false, true),
  });

const nested = (inner) =>
  fc.oneof(
    { weight: 4, arbitrary: atom },
    fc.record({ kind: fc.constant('array'), items: inner, max: maybe(fc.constant(2)) }),
    fc.record({ kind: fc.constant('record'), items: inner }),
    objectOf(withPresence(inner)),
  );

export const flatRows = objectOf(withPresence(atom));
export const nestedRows = objectOf(withPresence(nested(nested(atom))));

export const usesKind = (shape, test) =>
  test(shape) ||
  (shape.fields?.map(([, field]) => field) ?? (shape.items ? [shape.items] : [])).some((one) => usesKind(one, test));

const VALUES = {
  integer: [2, 2, 4, 2, 4, 0, -0, 1, 3, 5, -1, 100, 101, 2.5],
  number: [2, 2, 4, 2.5, 0, 1, 4.35, 4.355, 0.07, 5, -1, 100, 1e15, 1e-7],
  string: ['ab', 'ab', 'ab', 'a1', 'AB', '', ' ab ', 'abcd', '😀', '😀😀', 'é', 'a@b.co', 'a@b.co', 'a,"b"\nc'],
  boolean: [true, false],
  enum: [...PLANS, 'pro', 'pro', 'Pro', 'gold'],
  date: [new Date(0), new Date('2026-03-04T05:06:07.008Z')],
  bigint: [1n, -5n, 2n ** 62n + 1n],
};

const JSON_STRAYS = [null, undefined, 'x', '2', 2, true, [], {}, [1], { a: 1 }];
const OTHER_STRAYS = [
  NaN,
  Infinity,
  2n,
  2 ** 53,
  new Date(5),
  new Date(NaN),
  new Set([2]),
  new Map(),
  Object('ab'),
  Object(2),
  () => 1,
  new Uint8Array(1),
  { toJSON: () => 'ab' },
];

export const STRAYS = {
  json: JSON_STRAYS,
  objects: [...JSON_STRAYS, ...OTHER_STRAYS],
  plain: [...JSON_STRAYS, NaN, 2n],
  cells: [null, null, 'x'],
};

export function valuesOf(shape, strays, isRow = true) {
  const inner = (child) => valuesOf(child, strays, false);
  let usual;
  if (shape.kind === 'array') usual = fc.array(inner(shape.items), { maxLength: 3 });
  else if (shape.kind === 'record')
    usual = fc.dictionary(fc.constantFrom('k', 'l m'), inner(shape.items), { noNullPrototype: true });
  else if (shape.kind !== 'object') usual = fc.constantFrom(...VALUES[shape.kind]);
  else {
    const entries = shape.fields.map(([name, field]) =>
      fc.tuple(inner(field), fc.nat(7)).map(([value, n]) => (n ? [[name, value]] : [])),
    );
    const extra = fc.nat(strays === STRAYS.cells ? 0 : 9).map((n) => (n === 9 ? [['z', 1]] : []));
    usual = fc.tuple(...entries, extra).map((all) => Object.fromEntries(all.flat()));
  }
  const odd = isRow ? strays.filter((stray) => stray === null && strays !== STRAYS.cells) : strays;
  return odd.length > 0 ? fc.oneof({ weight: 12, arbitrary: usual }, fc.constantFrom(...odd)) : usual;
}

const mapFields = ({ fields }, make) => Object.fromEntries(fields.map(([name, field]) => [name, make(field)]));
const given = (steps) => steps.filter(([value]) => value !== undefined && value !== false);

export function zodOf(shape) {
  const { kind, min, max, isExclusive, step, pattern, isEmail, trims } = shape;
  const bare = {
    integer: () => z.int(),
    number: () => z.number(),
    string: () => (isEmail ? z.email() : z.string()),
    boolean: () => z.boolean(),
    enum: () => z.enum(PLANS),
    date: () => z.date(),
    bigint: () => z.bigint(),
    array: () => z.array(zodOf(shape.items)),
    record: () => z.record(z.string(), zodOf(shape.items)),
    object: () => (shape.isStrict ? z.strictObject : z.object)(mapFields(shape, zodOf)),
  }[kind]();
  const steps = [
    [trims, 'trim'],
    [min, isExclusive ? 'gt' : 'min'],
    [max, isExclusive ? 'lt' : 'max'],
    [step, 'multipleOf'],
    [pattern, 'regex'],
    [shape.nullable, 'nullable'],
    [shape.presence === 'optional', 'optional'],
    [shape.presence === 'default' ? DEFAULTS[kind] : undefined, 'default'],
  ];
  return given(steps).reduce((schema, [value, method]) => schema[method](value), bare);
}

function valibotPart(shape) {
  const { kind, min, max, isExclusive, step, pattern, isEmail, trims, presence } = shape;
  const bare = {
    integer: () => v.pipe(v.number(), v.safeInteger()),
    number: () => v.number(),
    string: () => v.string(),
    boolean: () => v.boolean(),
    enum: () => v.picklist(PLANS),
    date: () => v.date(),
    bigint: () => v.bigint(),
    array: () => v.array(valibotPart(shape.items)),
    record: () => v.record(v.string(), valibotPart(shape.items)),
    object: () => (shape.isStrict ? v.strictObject : v.object)(mapFields(shape, valibotPart)),
  }[kind]();
  const [least, most] = /string|array/.test(kind)
    ? [v.minLength, v.maxLength]
    : isExclusive
      ? [v.gtValue, v.ltValue]
      : [v.minValue, v.maxValue];
  const steps = [
    [trims, () => v.trim()],
    [isEmail, () => v.email()],
    [min, least],
    [max, most],
    [step, v.multipleOf],
    [pattern, v.regex],
  ];
  const checked = v.pipe(bare, ...given(steps).map(([value, action]) => action(value)));
  const schema = shape.nullable ? v.nullable(checked) : checked;
  return presence ? v.optional(schema, presence === 'default' ? DEFAULTS[kind] : undefined) : schema;
}

export const valibotOf = (shape) => toStandardJsonSchema(valibotPart(shape));

export function arkTypeOf(shape) {
  const { kind, min, max, isExclusive, step, pattern, isEmail, trims } = shape;
  const member = (field) => {
    const schema = arkTypeOf(field);
    return field.presence === 'optional' || (field.presence && !schema.allows(DEFAULTS[field.kind]))
      ? schema.optional()
      : field.presence
        ? schema.default(DEFAULTS[field.kind])
        : schema;
  };
  const bare = {
    integer: () => type('number.integer & number.safe'),
    number: () => type('number'),
    string: () => type(isEmail ? 'string.email' : 'string'),
    boolean: () => type('boolean'),
    enum: () => type.enumerated(...PLANS),
    date: () => type('Date'),
    bigint: () => type('bigint'),
    array: () => arkTypeOf(shape.items).array(),
    record: () => type({ '[string]': arkTypeOf(shape.items) }),
    object: () => type({ ...mapFields(shape, member), ...(shape.isStrict && { '+': 'reject' }) }),
  }[kind]();
  const [least, most] = /string|array/.test(kind)
    ? ['atLeastLength', 'atMostLength']
    : isExclusive
      ? ['moreThan', 'lessThan']
      : ['atLeast', 'atMost'];
  const steps = [
    [min, least],
    [max, most],
    [Number.isInteger(step) && step, 'divisibleBy'],
    [pattern, 'matching'],
  ];
  const checked = given(steps).reduce((schema, [value, method]) => schema[method](value), bare);
  const schema = trims ? type('string.trim').to(checked) : checked;
  return shape.nullable ? schema.or('null') : schema;
}

export function jsonSchemaOf(shape) {
  const { kind, min, max, isExclusive, step, pattern, presence } = shape;
  const own = {
    integer: () => ({
      [isExclusive ? 'exclusiveMinimum' : 'minimum']: min,
      [isExclusive ? 'exclusiveMaximum' : 'maximum']: max,
      multipleOf: step === 0.01 ? undefined : step,
    }),
    number: () => ({ minimum: min, exclusiveMaximum: max }),
    string: () => ({ minLength: min, maxLength: max, pattern: pattern?.source }),
    boolean: () => ({}),
    enum: () => ({ type: undefined, enum: PLANS }),
    array: () => ({ items: jsonSchemaOf(shape.items), maxItems: max, uniqueItems: shape.items.kind === 'enum' }),
    record: () => ({ type: 'object', additionalProperties: jsonSchemaOf(shape.items) }),
    object: () => ({
      properties: mapFields(shape, jsonSchemaOf),
      required: shape.fields.filter(([, field]) => !field.presence).map(([name]) => name),
      additionalProperties: !shape.isStrict,
    }),
  }[kind]();
  const schema = { type: kind, ...own };
  const whole = shape.nullable ? { anyOf: [schema, { type: 'null' }] } : schema;
  const hasDefault = presence === 'default' && kind !== 'integer' && kind !== 'number';
  return JSON.parse(JSON.stringify({ ...whole, default: hasDefault ? DEFAULTS[kind] : undefined }));
}
