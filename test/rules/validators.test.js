import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { createDataFrame, Row, Session } from 'rowforge';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { thrownBy } from '../ingest/loops.js';
import { bytesOf, csvOf, DROP, faultsOf, plain } from './fixtures.js';

const spark = new Session({ onWarning() {} });
const one = (field, values, options) =>
  spark.createDataFrame(
    values.map((n) => ({ n })),
    z.object({ n: field }),
    { ...DROP, ...options },
  );

describe('types', () => {
  test('come from the output side', () => {
    const schema = z.object({
      id: z.int().describe('The key'),
      score: z.number().nullable(),
      at: z.date(),
      big: z.bigint().optional(),
      day: z.iso.date(),
      seen: z.iso.datetime(),
      seats: z.int().default(5),
      tags: z.array(z.enum(['a', 'b'])),
      home: z.object({ city: z.string() }).optional(),
      scores: z.record(z.string(), z.number()),
    });
    const ddl =
      "id bigint not null comment 'The key', score double, at timestamp not null, big bigint, day date not null, seen timestamp not null, seats bigint not null";
    for (const validator of [schema, schema.refine(() => true)]) {
      const { fields } = createDataFrame([], validator).schema;
      expect(fields.slice(0, 7)).toEqual(createDataFrame([], ddl).schema.fields);
      expect(fields.slice(7).map(({ dataType }) => dataType.jsonValue())).toMatchObject([
        { containsNull: false },
        { fields: [{ nullable: false }] },
        { type: 'map', valueContainsNull: false },
      ]);
    }
  });

  test('a date and a bigint are a timestamp and a long in each library, and in JSON and CSV', async () => {
    const validators = [
      z.object({ at: z.date(), n: z.bigint() }),
      z.object({ at: z.date(), n: z.bigint() }).refine(({ n }) => n > 1n),
      toStandardJsonSchema(v.object({ at: v.date(), n: v.bigint() })),
      type({ at: 'Date', n: 'bigint' }),
    ];
    for (const schema of validators) {
      const frames = [
        await spark.read.json(bytesOf('{"at":"2026-01-02T03:04:05.678901Z","n":9007199254740993}'), { schema }),
        await spark.read.csv(bytesOf('at,n\n2026-01-02T03:04:05.678901Z,9007199254740993'), schema),
      ];
      for (const df of frames) expect(await csvOf(df)).toBe('at,n\n2026-01-02T03:04:05.678901Z,9007199254740993\n');
    }
  });

  test('a value with no one type is refused, with a remedy that works', () => {
    const schema = z.object({ n: z.string().transform((text) => text.toUpperCase()) });
    const error = thrownBy(() => createDataFrame([{ n: 'a' }], schema));
    expect(error).toMatchObject({ code: 'UNSUPPORTED_JSON_SCHEMA', path: 'n' });
    expect(plain(createDataFrame([{ n: 'a' }], schema, error.remedies[0].options))).toEqual([{ n: 'A' }]);
    const inValibot = toStandardJsonSchema(v.object({ n: v.pipe(v.string(), v.transform(Number)) }));
    expect(thrownBy(() => createDataFrame([], inValibot)).path).toBe('n');
  });

  test('a hint gives the stored type, and a value that it cannot hold is a fault', () => {
    for (const field of [z.int(), z.int().refine(() => true)]) {
      const df = one(field, [1, 300], { schemaHints: 'n tinyint' });
      expect([df.schema.toDDL(), plain(df), df.rejects.samples]).toMatchObject([
        'n TINYINT NOT NULL',
        [{ n: 1 }],
        [{ row: 1, code: 'VALUE_OUT_OF_BOUNDS', path: 'n' }],
      ]);
    }
    expect(plain(one(z.iso.date(), ['2026-01-02'], { schemaHints: 'n string' }))).toEqual([{ n: '2026-01-02' }]);
  });

  test('a transform of the whole row takes its columns from the hints', () => {
    const schema = z.object({ a: z.int() }).transform(({ a }) => ({ twice: 2 * a, lost: 1 }));
    const df = spark.createDataFrame([{ a: 2 }], schema, { schemaHints: 'twice int' });
    expect([plain(df), df.warnings.map(({ code, path }) => [code, path])]).toEqual([
      [{ twice: 4 }],
      [['FIELDS_IGNORED', 'lost']],
    ]);
  });

  test('a validator that gives no JSON Schema is refused, unless one is given beside it', () => {
    const schema = v.object({ n: v.pipe(v.number(), v.minValue(2)) });
    expect(thrownBy(() => createDataFrame([], schema)).message).toMatch(
      /UNSUPPORTED_JSON_SCHEMA.*toStandardJsonSchema/s,
    );
    const jsonSchema = { type: 'object', properties: { n: { type: 'integer' } } };
    expect(plain(createDataFrame([{ n: 1 }, { n: 2 }], schema, { jsonSchema, ...DROP }))).toEqual([{ n: 2 }]);
    expect(createDataFrame([{ n: 1 }, { n: 2 }], mini.object({ n: mini.int().check(mini.gte(2)) }), DROP).count()).toBe(
      1,
    );
  });
});

describe('verdicts', () => {
  test('4.35 is a multiple of 0.01, and 4.355 is not', () => {
    expect(plain(one(z.number().multipleOf(0.01), [4.35, 4.355, 0.1 + 0.2]))).toEqual([{ n: 4.35 }, { n: 0.1 + 0.2 }]);
  });

  test('a fault of type hides no fault of a rule', async () => {
    for (const field of [
      z.int().min(3),
      z
        .int()
        .min(3)
        .refine(() => true),
    ]) {
      for (const df of [
        one(field, [1, 5, 5.5]),
        await spark.read.csv(bytesOf('n\n1\n5\n5.5'), { schema: z.object({ n: field }), ...DROP }),
      ]) {
        expect(plain(df)).toEqual([{ n: 5 }]);
        expect(faultsOf(df).map((fault) => fault.slice(0, 4))).toEqual([
          [0, 'CHECK_CONSTRAINT_VIOLATION', 'n', 'minimum'],
          [2, 'FIELD_DATA_TYPE_UNACCEPTABLE', 'n', undefined],
        ]);
      }
    }
  });

  test('the kernels judge alone where the definition shows everything', () => {
    const schema = z.object({
      id: z.int().min(1),
      email: z.email(),
      plan: z.enum(['a']).default('a'),
      n: z.coerce.number(),
    });
    const run = vi.spyOn(schema._zod, 'run');
    expect(
      createDataFrame(
        [
          { id: 1, email: 'a@b.co', n: 1 },
          { id: 0, email: 'a', n: 1 },
        ],
        schema,
        DROP,
      ).count(),
    ).toBe(1);
    expect(run).not.toHaveBeenCalled();
    expect(createDataFrame([{ id: 1, email: 'a@b.co', n: '7' }], schema).first().n).toBe(7);
    expect(run).toHaveBeenCalledOnce();
  });

  test('what a JSON Schema does not show still counts', () => {
    expect(plain(one(z.string().trim().min(1), [' a ', ' ']))).toEqual([{ n: 'a' }]);
    expect(plain(one(z.string().regex(/^a$/i), ['A', 'b']))).toEqual([{ n: 'A' }]);
    expect(plain(one(z.string().regex(/a/g), ['a', 'a', 'b']))).toHaveLength(2);
    expect(plain(one(z.url(), [' https://a.example ', 'a']))).toEqual([{ n: 'https://a.example' }]);
    expect(plain(one(z.int().catch(0), ['x']))).toEqual([{ n: 0 }]);
    expect(plain(one(z.string().min(2, { when: () => false }), ['a']))).toHaveLength(1);
    expect(
      plain(
        one(
          z.date().max(new Date(5)).min(new Date(4)),
          [3, 4, 5, 6].map((n) => new Date(n)),
        ),
      ),
    ).toHaveLength(2);
  });

  test('a default is applied, and one that is a function is called for each row', async () => {
    let next = 0;
    const schema = z.object({
      n: z.int().default(5),
      id: z.int().default(() => ++next),
      home: z.object({ zip: z.string().default('0') }).optional(),
    });
    expect(plain(createDataFrame([{}, { n: 1, home: {} }, { n: undefined }], schema))).toEqual([
      { n: 5, id: 1, home: null },
      { n: 1, id: 2, home: { zip: '0' } },
      { n: 5, id: 3, home: null },
    ]);
    const df = await spark.read.csv(bytesOf('x,n\n1,\n2,7'), {
      schema: z.object({ x: z.int(), n: z.int().default(5), m: z.int().default(6) }),
    });
    expect([plain(df), df.warnings]).toEqual([
      [
        { x: 1, n: 5, m: 6 },
        { x: 2, n: 7, m: 6 },
      ],
      [],
    ]);
  });

  test('a cell is given as text to what takes text', async () => {
    const schema = z.object({
      price: z.preprocess((text) => Number(text.slice(1)), z.number()),
      ok: z.stringbool(),
      n: z.int().catch(16),
    });
    expect(plain(await spark.read.csv(bytesOf('price,ok,n\n$5,yes,0x10'), { schema }))).toEqual([
      { price: 5, ok: true, n: 16 },
    ]);
  });

  test('a long number of JSON reaches the validator whole', async () => {
    const schema = z.object({ id: z.coerce.string(), any: z.any() });
    const df = await spark.read.json(bytesOf('{"id":12345678901234567891,"any":0.12345678901234567891}'), {
      schema,
      schemaHints: 'any string',
    });
    expect(plain(df)).toEqual([{ id: '12345678901234567891', any: '0.12345678901234567891' }]);
  });

  test('an async refinement is refused, and one that throws names its row', () => {
    expect(
      thrownBy(() =>
        one(
          z.int().refine(async () => true),
          [1],
        ),
      ).message,
    ).toMatch(/UNSUPPORTED_FEATURE.*async/);
    const cause = new Error('no');
    const throwing = z.int().refine((n) => {
      if (n === 2) throw cause;
      return true;
    });
    expect(thrownBy(() => one(throwing, [1, 2]))).toMatchObject({ code: 'FAILED_EXECUTE_UDF', row: 1, cause });
  });

  test("a fault has the validator's own message", () => {
    for (const field of [
      z.int().min(3, 'Too few').max(5),
      z
        .int()
        .min(3, 'Too few')
        .max(5)
        .refine(() => true),
    ])
      expect(one(field, [1, 6]).rejects.samples.map(({ errors }) => errors[0].message)).toEqual([
        'Too few',
        'Too big: expected number to be <=5',
      ]);
  });

  test('a Row is read by its names, and a tuple only when asked', () => {
    const schema = z.object({ a: z.int(), b: z.string().optional() });
    expect(plain(createDataFrame([Row({ a: 1 })], schema))).toEqual([{ a: 1, b: null }]);
    expect(createDataFrame([[1, 'x']], schema, DROP).count()).toBe(0);
    expect(plain(createDataFrame([[1, 'x']], schema, { byPosition: true }))).toEqual([{ a: 1, b: 'x' }]);
  });
});

describe.each([
  ['the kernels', (schema) => schema],
  ['the validator', (schema) => schema.refine(() => true)],
])('judged by %s', (_, judged) => {
  const schema = judged(z.object({ a: z.int(), home: z.object({ zip: z.string() }).optional() }));
  const rows = [{ a: 1, b: 2, home: { zip: '1', city: 'x' } }];

  test('keys that are stripped are reported or rescued', async () => {
    const readings = (options) =>
      Promise.all([
        spark.createDataFrame(rows, schema, options),
        spark.read.json(bytesOf(JSON.stringify(rows)), { schema, ...options }),
        spark.createDataFrame(rows).to(schema, options),
      ]);
    for (const df of await readings({})) expect(df.warnings.map(({ path }) => path).sort()).toEqual(['b', 'home.city']);
    for (const df of await readings({ rescuedDataColumn: 'rest' }))
      expect(JSON.parse(df.first().rest)).toEqual({ b: 2, home: { city: 'x' } });
    expect(
      faultsOf(spark.createDataFrame(rows, schema, { extraFields: 'error', ...DROP })).map(([, code]) => code),
    ).toEqual(['UNEXPECTED_FIELD', 'UNEXPECTED_FIELD']);
  });

  test('a strict object rescues nothing', async () => {
    const strict = judged(z.strictObject({ a: z.int() }));
    expect(faultsOf(spark.createDataFrame([{ a: 1, b: 2 }], strict, { rescuedDataColumn: 'rest', ...DROP }))).toEqual([
      [0, 'UNEXPECTED_FIELD', 'b', undefined, 2],
    ]);
    const error = await spark.read.csv(bytesOf('a,b\n1,2'), { schema: strict }).catch((thrown) => thrown);
    expect(error.code).toBe('UNEXPECTED_FIELD');
    expect(plain(await spark.read.csv(bytesOf('a,b\n1,2'), { schema: strict, ...error.remedies[0].options }))).toEqual([
      { a: 1 },
    ]);
  });

  test('PERMISSIVE nulls a bad field that may be null, and drops a row whose field may not', () => {
    const loose = judged(z.object({ a: z.int().min(1), b: z.int().max(5).optional(), c: z.string().nullable() }));
    const df = createDataFrame([{ a: 1, b: 9, c: 1 }, { a: 0, b: 1, c: 'x' }, { a: 2, b: 2, c: 'y' }, 7], loose, {
      mode: 'PERMISSIVE',
    });
    expect([plain(df), df.rejects.count]).toEqual([
      [
        { a: 1, b: null, c: null },
        { a: 2, b: 2, c: 'y' },
      ],
      3,
    ]);
  });

  test('a fault within an array has its index, and is counted without', () => {
    const df = createDataFrame(
      [{ items: [] }, { items: [{ n: 1 }, { n: -1 }, { n: 'x' }] }],
      judged(z.object({ items: z.array(z.object({ n: z.int().min(0) })) })),
      DROP,
    );
    expect(
      faultsOf(df)
        .map(([, , path, , value]) => [path, value])
        .sort(),
    ).toEqual([
      ['items[1].n', -1],
      ['items[2].n', 'x'],
    ]);
    expect(df.rejects.counts.map(({ path }) => path)).toEqual(['items[].n', 'items[].n']);
  });
});

test('a union of objects has the fields of all, and a key that its option strips is reported', () => {
  const schema = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('a'), x: z.int() }),
    z.object({ kind: z.literal('b'), y: z.string() }),
  ]);
  const df = spark.createDataFrame([{ kind: 'a', x: 1 }, { kind: 'b', y: 'q', x: 2 }, { kind: 'c' }], schema, DROP);
  expect(plain(df)).toEqual([
    { kind: 'a', x: 1, y: null },
    { kind: 'b', x: null, y: 'q' },
  ]);
  expect(df.warnings).toMatchObject([{ code: 'FIELDS_IGNORED', path: 'x', row: 1 }]);
});

describe.each([
  ['the kernels', (shape) => z.object(shape)],
  ['the validator', (shape) => z.object(shape).refine(() => true)],
])('no value is made up or cut when %s judges', (_, objectOf) => {
  const read = (format, text, shape, options) =>
    spark.read[format]({ text }, { schema: objectOf(shape), ...DROP, ...options });
  const codesOf = (df) => faultsOf(df).map(([row, code, path, , value]) => [row, code, path, value]);
  const UNACCEPTABLE = 'FIELD_DATA_TYPE_UNACCEPTABLE';

  test('a cell is not coerced', async () => {
    const shape = { s: z.coerce.string(), at: z.coerce.date(), n: z.coerce.number(), ok: z.coerce.boolean() };
    const df = await read('csv', 's,at,n,ok,x\n,,,no,1\na,2026-01-02,1,false,1', shape);
    expect(plain(df)).toEqual([{ s: 'a', at: new Date('2026-01-02'), n: 1, ok: false }]);
    expect(codesOf(df)).toEqual([
      ...['s', 'at', 'n'].map((path) => [0, 'FIELD_NOT_NULLABLE', path, null]),
      [0, UNACCEPTABLE, 'ok', 'no'],
    ]);
    expect(df.rejects.samples[0].errors[0].message).toMatch('the cell is empty');
  });

  test('a format reads a value, and what it cannot read is one fault', async () => {
    for (const a of [z.number().min(1), z.coerce.number()]) {
      const options = { formats: { a: 'currency' } };
      const frames = [
        await read('csv', 'a\n$1\nabc', { a }, options),
        await read('json', '{"a":"$1"}\n{"a":"abc"}', { a }, options),
        spark.createDataFrame([{ a: '$1' }, { a: 'abc' }], objectOf({ a }), { ...options, ...DROP }),
      ];
      for (const df of frames) expect([plain(df), codesOf(df)]).toEqual([[{ a: 1 }], [[1, UNACCEPTABLE, 'a', 'abc']]]);
    }
  });

  test('a format reads an ISO date that is written otherwise', async () => {
    const shape = { day: z.iso.date().regex(/^2026/) };
    for (const options of [{ formats: { day: 'dd/MM/yyyy' } }, { dateFormat: 'dd/MM/yyyy' }]) {
      for (const df of [
        await read('csv', 'day\n02/01/2026\n02/01/2025\n02/13/2026', shape, options),
        await read('json', '{"day":"02/01/2026"}\n{"day":"02/01/2025"}\n{"day":"02/13/2026"}', shape, options),
      ])
        expect([plain(df), codesOf(df)]).toEqual([
          [{ day: new Date('2026-01-02') }],
          [
            [1, 'CHECK_CONSTRAINT_VIOLATION', 'day', '2025-01-02'],
            [2, UNACCEPTABLE, 'day', '02/13/2026'],
          ],
        ]);
    }
  });

  test('a number is not rounded, and a time keeps its microseconds', async () => {
    for (const a of [z.number(), z.coerce.number()])
      for (const df of [
        await read('json', '{"a":505874924095815681}', { a }),
        await read('csv', 'a\n505874924095815681', { a }),
      ])
        expect(codesOf(df)).toEqual([[0, 'VALUE_OUT_OF_BOUNDS', 'a', 505874924095815681n]]);
    const text = 'at\n2026-01-02T03:04:05.123456Z\n';
    expect(await csvOf(await read('csv', text, { at: z.coerce.date() }))).toBe(text);
  });
});

test('an empty cell is absent under any name', async () => {
  const df = await spark.read.csv(
    { text: 'constructor,n\n,1' },
    { schema: z.object({ constructor: z.string().optional(), n: z.int() }) },
  );
  expect(df.count()).toBe(1);
});
