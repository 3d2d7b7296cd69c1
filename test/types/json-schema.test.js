import { createDataFrame, DataType } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';

const Address = z.object({ city: z.string() }).meta({ id: 'Address' });
const Order = z.object({
  id: z.int().describe('Primary key'),
  price: z.number(),
  paid: z.boolean().default(false),
  note: z.string().optional(),
  coupon: z.email().nullable(),
  state: z.enum(['open', 'closed']),
  version: z.literal(2),
  day: z.iso.date(),
  at: z.iso.datetime(),
  tags: z.array(z.string().nullable()),
  stock: z.record(z.string(), z.int()),
  from: Address,
  to: Address.nullish(),
});

describe("Zod's export", () => {
  test.each(['draft-2020-12', 'draft-7', 'openapi-3.0'])('to %s becomes a schema', (target) => {
    const schema = DataType.fromJsonSchema(z.toJSONSchema(Order, { target }));
    expect(schema.toDDL().split(',')).toEqual([
      "id BIGINT NOT NULL COMMENT 'Primary key'",
      'price DOUBLE NOT NULL',
      'paid BOOLEAN NOT NULL',
      'note STRING',
      'coupon STRING',
      'state STRING NOT NULL',
      'version DOUBLE NOT NULL',
      'day DATE NOT NULL',
      'at TIMESTAMP NOT NULL',
      'tags ARRAY<STRING> NOT NULL',
      'stock MAP<STRING',
      ' BIGINT> NOT NULL',
      'from STRUCT<city: STRING NOT NULL> NOT NULL',
      'to STRUCT<city: STRING NOT NULL>',
    ]);
    expect([schema.fields[9].dataType.containsNull, schema.fields[10].dataType.valueContainsNull]).toEqual([
      true,
      false,
    ]);
  });

  test('verifies the rows that Zod parses', () => {
    const schema = DataType.fromJsonSchema(z.toJSONSchema(Order));
    const order = Order.parse({
      id: 1,
      price: 2,
      coupon: null,
      state: 'open',
      version: 2,
      day: '2024-02-29',
      at: '2024-02-29T12:00:00Z',
      tags: [null],
      stock: { k: 3 },
      from: { city: 'Oslo' },
    });
    expect(createDataFrame([order], schema).toObjects()).toEqual([
      { ...order, note: null, to: null, day: new Date(order.day), at: new Date(order.at), stock: new Map([['k', 3]]) },
    ]);
    expect(() => createDataFrame([{ ...order, from: {} }], schema)).toThrow(/FIELD_NOT_NULLABLE.*from\.city/);
  });

  const Tree = z.object({
    get children() {
      return z.array(Tree);
    },
  });

  test.each([
    ['a value of any type', z.any()],
    ['string and double', z.union([z.string(), z.number()])],
    [
      'oneOf of struct',
      z.discriminatedUnion('k', [z.object({ k: z.literal('a'), a: z.int() }), z.object({ k: z.literal('b') })]),
    ],
    ['prefixItems', z.tuple([z.string(), z.int()])],
    ['allOf', z.intersection(z.string(), z.string().min(1))],
    ['properties together with additionalProperties', z.object({ a: z.int() }).catchall(z.string())],
    ['a recursive $ref', Tree],
  ])('is refused by name and place for %s', (what, field) => {
    const translate = () => DataType.fromJsonSchema(z.toJSONSchema(z.object({ outer: z.object({ field }) })));
    expect(translate).toThrow(what);
    expect(translate).toThrow(/^\[UNSUPPORTED_JSON_SCHEMA\] field outer\.field/);
  });
});

test.each([
  [{ type: ['integer', 'null'] }, 'bigint'],
  [{ type: 'integer', format: 'int32' }, 'int'],
  [{ anyOf: [{ type: 'null' }, { type: 'integer' }, { type: 'number' }] }, 'double'],
  [{ enum: ['a', null] }, 'string'],
  [{ const: 1 }, 'bigint'],
  [{ type: 'null' }, 'void'],
  [{ allOf: [{ type: 'boolean' }] }, 'boolean'],
  [{ $ref: '#/$defs/a~1b%20c', $defs: { 'a/b c': { type: 'string' } } }, 'string'],
  [JSON.parse('{"properties":{"__proto__":{"type":"string"}}}'), 'struct<__proto__:string>'],
])('%j is %s', (schema, type) => {
  expect(DataType.fromJsonSchema(schema).simpleString()).toBe(type);
});

test.each([
  [{ $ref: 'other.json#/a' }, "the $ref 'other.json#/a'"],
  [{ $ref: '#/constructor' }, "the $ref '#/constructor'"],
  [{ type: 'object', patternProperties: {} }, 'patternProperties'],
  [{ type: 'object' }, 'any type'],
  [{ type: 'array', items: [{ type: 'string' }] }, 'a tuple'],
  [{ type: 'text' }, "the type 'text'"],
  [{ anyOf: [] }, 'an empty anyOf'],
  [{ properties: { a: null } }, 'null'],
  ['{}', "'{}'"],
])('%j is refused for %s', (schema, what) => {
  expect(() => DataType.fromJsonSchema(schema)).toThrow(what);
});

test('references that double at each level meet a limit', () => {
  for (const pair of [(a) => ({ properties: { a, b: a } }), (a) => ({ anyOf: [a, a] })]) {
    const $defs = Array.from({ length: 40 }, (_, level) => pair({ $ref: `#/$defs/${level + 1}` }));
    expect(() => DataType.fromJsonSchema({ $ref: '#/$defs/0', $defs: [...$defs, { type: 'string' }] })).toThrow(
      'maxFields',
    );
  }
});
