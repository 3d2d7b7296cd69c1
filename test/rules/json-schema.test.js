import { Type } from '@sinclair/typebox';
import { createDataFrame, DataType, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { thrownBy } from '../ingest/loops.js';
import { bytesOf, Customer, DROP, faultsOf, plain } from './fixtures.js';

const spark = new Session({ onWarning() {} });
const rowOf = (n, more) => ({ type: 'object', properties: { n }, ...more });
const kept = (n, values, options) =>
  plain(
    spark.createDataFrame(
      values.map((n) => ({ n })),
      null,
      { jsonSchema: rowOf(n), ...DROP, ...options },
    ),
  ).map((row) => row.n);

test('the types are those of DataType.fromJsonSchema, which still takes no constraint', () => {
  const jsonSchema = z.toJSONSchema(Customer.extend({ day: z.iso.date().optional(), tags: z.array(z.string()) }));
  const types = DataType.fromJsonSchema(jsonSchema);
  expect(createDataFrame([], null, { jsonSchema }).schema).toEqual(types);
  expect(createDataFrame([{ id: 0, email: '', plan: '', seats: 1, tags: [] }], types).count()).toBe(1);
});

test('a multiple is one of decimals', () => {
  expect(kept({ type: 'number', multipleOf: 0.01 }, [4.35, 4.355, 19.99, 1e21, 0.1 + 0.2, NaN])).toEqual([
    4.35, 19.99, 1e21,
  ]);
  expect(kept({ type: 'integer', multipleOf: 2 }, [2n ** 60n, 2n ** 60n + 1n])).toEqual([2n ** 60n]);
});

test('1, 5 and 5.5 under an integer of at least 3', () => {
  expect(kept({ type: 'integer', minimum: 3 }, [1, 5, 5.5])).toEqual([5]);
});

test('a default is applied at any depth, and one of the wrong type is refused', () => {
  const jsonSchema = rowOf({ type: 'integer', default: 5 }, { required: ['n'] });
  expect(plain(createDataFrame([{}], null, { jsonSchema }))).toEqual([{ n: 5 }]);
  expect(kept({ ...rowOf({ type: 'string', default: 'x' }), default: {} }, [undefined, {}])).toEqual([
    { n: 'x' },
    { n: 'x' },
  ]);
  expect(thrownBy(() => kept({ type: 'integer', default: 'x' }, []))).toMatchObject({
    code: 'UNSUPPORTED_JSON_SCHEMA',
    path: 'n',
  });
});

test('a date is judged as text and stored as a date', async () => {
  const df = await spark.read.csv(bytesOf('n\n2024-02-29\n2023-02-29\n2024-1-2'), {
    jsonSchema: rowOf({ type: 'string', format: 'date' }),
    ...DROP,
  });
  expect([df.dtypes, df.first().n, df.rejects.counts]).toEqual([
    [['n', 'date']],
    new Date('2024-02-29'),
    [{ code: 'CHECK_CONSTRAINT_VIOLATION', path: 'n', rule: 'format', count: 2 }],
  ]);
});

test('columns of dates and times meet their formats', () => {
  const source = createDataFrame([['2026-01-02', '2026-01-02T03:04:05.000006Z']], 'day date, at timestamp');
  const jsonSchema = {
    properties: { day: { type: 'string', format: 'date' }, at: { type: 'string', format: 'date-time' } },
  };
  for (const df of [
    createDataFrame(source, null, { jsonSchema }),
    source.to(z.object({ day: z.iso.date(), at: z.iso.datetime() })),
  ])
    expect([df.dtypes, df.collect()]).toEqual([source.dtypes, source.collect()]);
});

test("TypeBox's unions, records, dates and bigints", () => {
  const jsonSchema = Type.Object({
    plan: Type.Union([Type.Literal('free'), Type.Literal('pro')]),
    scores: Type.Record(Type.String(), Type.Number({ minimum: 0 })),
    at: Type.Optional(Type.Date()),
    n: Type.Union([Type.BigInt(), Type.Null()]),
  });
  const df = createDataFrame(
    [
      { plan: 'pro', scores: { a: 1 }, at: new Date(0), n: 1n },
      { plan: 'x', scores: { a: 1, b: -1 }, n: null },
    ],
    null,
    { jsonSchema, ...DROP },
  );
  expect(df.schema.simpleString()).toBe('struct<plan:string,scores:map<string,double>,at:timestamp,n:bigint>');
  expect(faultsOf(df)).toEqual([
    [1, 'CHECK_CONSTRAINT_VIOLATION', 'plan', 'enum', 'x'],
    [1, 'CHECK_CONSTRAINT_VIOLATION', 'scores[1].value', 'minimum', -1],
  ]);
});

test('alternatives of one type', () => {
  expect(kept({ type: 'string', anyOf: [{ format: 'email' }, { maxLength: 0 }] }, ['a@b.co', '', 'a'])).toEqual([
    'a@b.co',
    '',
  ]);
  expect(kept({ type: 'integer', oneOf: [{ multipleOf: 2 }, { multipleOf: 3 }] }, [2, 3, 5, 6])).toEqual([2, 3]);
});

test('a value without one type needs a hint, and keeps to its types', () => {
  expect(thrownBy(() => kept({ type: 'object' }, [])).remedies[0].options).toEqual({ schemaHints: 'n string' });
  expect(kept({ type: ['object', 'number'] }, [{ a: [1] }, 2, 'x'], { schemaHints: 'n string' })).toEqual([
    '{"a":[1]}',
    '2',
  ]);
});

test.each([
  [{ type: 'string', not: { const: 'a' } }, /keyword not/],
  [{ type: 'array', items: { type: 'string' }, contains: {} }, /keyword contains/],
  [{ type: 'string', format: 'iban' }, /format 'iban'/],
  [{ type: 'string', pattern: '(' }, /pattern '\('/],
  [{ type: 'integer', minimun: 1 }, /minimun.*Did you mean minimum/s],
  [{ type: 'integer', minimum: '1' }, /minimum '1'/],
  [{ type: ['string', 'integer'], minimum: 1 }, /minimum without one type/],
  [{ $ref: 'https://example.org/n.json' }, /\$ref/],
  [{ type: 'array', items: { $ref: '#' } }, /recursive/],
  [{ ...rowOf({ type: 'string' }), minProperties: 1 }, /minProperties beside/],
  [{ ...rowOf({ type: 'string' }), additionalProperties: { type: 'string' } }, /additionalProperties beside/],
  [{ anyOf: [rowOf({ type: 'string' }), rowOf({ type: 'integer' })] }, /anyOf/],
])('%j is refused by name', (n, message) => {
  const error = thrownBy(() => kept(n, [], { schemaHints: 'n string' }));
  expect([error.code, error.message]).toEqual(['UNSUPPORTED_JSON_SCHEMA', expect.stringMatching(message)]);
});

test('notes are passed over', () => {
  const notes = {
    title: 'N',
    examples: [1],
    $comment: '',
    'x-unit': 'm',
    deprecated: true,
    example: 1,
    readOnly: true,
    errorMessage: '',
    id: 'n',
    name: 'n',
    unit: 'm',
  };
  expect(kept({ type: 'integer', ...notes }, [1])).toEqual([1]);
});

test('wrong options are refused', () => {
  const jsonSchema = rowOf({ type: 'string' });
  for (const [schema, options] of [
    ['n int', { jsonSchema }],
    [null, { jsonSchema: '{}' }],
    [null, { jsonSchema: Customer }],
    [Customer, { verifySchema: false }],
  ])
    expect(thrownBy(() => createDataFrame([], schema, options)).code).toBe('INVALID_OPTION');
  expect(thrownBy(() => createDataFrame([], z.string())).code).toBe('UNSUPPORTED_JSON_SCHEMA');
});
