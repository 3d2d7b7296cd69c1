// The validator is the judge: a row passes exactly when it says so, and holds what it gives.
import Ajv from 'ajv';
import fc from 'fast-check';
import { Session } from 'rowforge';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { tuning } from '../../ts/ingest/tuning.js';
import {
  arkTypeOf,
  flatRows,
  jsonSchemaOf,
  nestedRows,
  STRAYS,
  usesKind,
  valibotOf,
  valuesOf,
  zodOf,
} from './schemas.js';

const RUNS = { seed: Number(process.env.SEED ?? 2027), numRuns: Number(process.env.RUNS ?? 40), endOnFailure: true };
const spark = new Session({ mode: 'DROPMALFORMED', onWarning() {} });

// Small batches, so that one input has some for the kernels and some for the validator, and a generated loop.
const usual = { ...tuning };
beforeAll(() => void Object.assign(tuning, { minRows: 4, maxRows: 4, warmUpRows: 2, worthCompiling: 0 }));
afterAll(() => void Object.assign(tuning, usual));

/** A value without what a column does not keep: unknown keys, the sign of a whole zero, and null against absent. */
function stored(value, shape) {
  if (value === null || value === undefined) return null;
  if (shape.kind === 'object') return shape.fields.map(([name, field]) => stored(value[name], field));
  if (shape.kind === 'array') return value.map((item) => stored(item, shape.items));
  if (shape.kind === 'record')
    return (value instanceof Map ? [...value] : Object.entries(value)).map(([key, item]) => [
      key,
      stored(item, shape.items),
    ]);
  return shape.kind === 'bigint' ? BigInt(value) : typeof value === 'number' ? value + 0 : value;
}

function expectVerdicts(df, shape, inputs, validate) {
  const verdicts = inputs.map((input) => validate(input));
  const bad = [...verdicts.keys()].filter((row) => verdicts[row].issues);
  expect(df.rejects.samples.map(({ row }) => row)).toEqual(bad);
  const good = verdicts.filter(({ issues }) => !issues).map(({ value }) => stored(value, shape));
  expect(df.collect().map((row) => stored(row, shape))).toEqual(good);
  const faults = df.rejects.samples.flatMap(({ errors }) => errors);
  expect(df.rejects.counts.reduce((sum, { count }) => sum + count, 0)).toBe(faults.length);
  // Arrow's own reader must find the columns whole.
  expect(df.toArrow().numRows).toBe(good.length);
}

const cases = (shapes, strays) =>
  shapes.chain((shape) =>
    fc.tuple(fc.constant(shape), fc.array(valuesOf(shape, strays), { minLength: 12, maxLength: 24 })),
  );

const isJson = (shape) => !usesKind(shape, ({ kind }) => kind === 'date' || kind === 'bigint');
const jsonLines = (rows) => rows.map((row) => JSON.stringify(row)).join('\n');
const bytesOf = (text) => new TextEncoder().encode(text);

const cellOf = (value) =>
  value === null || value === undefined
    ? ''
    : typeof value === 'string'
      ? `"${value.replaceAll('"', '""')}"`
      : (value.toISOString?.() ?? String(value));

/** An empty cell is absent if its field may be, and otherwise null. */
const asCells = (shape, row) =>
  Object.fromEntries(
    shape.fields.flatMap(([name, { presence }]) =>
      (row[name] ?? null) === null && presence ? [] : [[name, row[name] ?? null]],
    ),
  );

/** Valibot and ArkType take an array, or any other object, where a record is wanted. No column does. */
const hasRecordsInPlace = (shape, value) =>
  value === null ||
  typeof value !== 'object' ||
  (/object|record/.test(shape.kind) && Object.getPrototypeOf(value) !== Object.prototype
    ? false
    : Object.entries(value).every(([key, item]) => {
        const inner = shape.items ?? shape.fields?.find(([name]) => name === key)?.[1];
        return !inner || hasRecordsInPlace(inner, item);
      }));

describe.each([
  ['Zod', zodOf, STRAYS.objects],
  ['Zod with a refinement', (shape) => zodOf(shape).refine((row) => row.a !== 4), STRAYS.plain],
  ['Valibot', valibotOf, STRAYS.plain],
  ['ArkType', arkTypeOf, STRAYS.plain],
])('%s', (_, validatorOf, strays) => {
  const judge = (shape) => {
    const schema = validatorOf(shape);
    return [schema, (input) => schema['~standard'].validate(input)];
  };

  test('objects', () => {
    const property = fc.property(cases(nestedRows, strays), ([shape, all]) => {
      const [schema, validate] = judge(shape);
      const rows = all.filter((row) => hasRecordsInPlace(shape, row) || validate(row).issues);
      expectVerdicts(spark.createDataFrame(rows, schema), shape, rows, validate);
    });
    fc.assert(property, RUNS);
  });

  test('JSON', async () => {
    const property = fc.asyncProperty(cases(nestedRows.filter(isJson), STRAYS.json), async ([shape, all]) => {
      const [schema, validate] = judge(shape);
      const rows = JSON.parse(JSON.stringify(all)).filter(
        (row) => hasRecordsInPlace(shape, row) || validate(row).issues,
      );
      expectVerdicts(await spark.read.json(bytesOf(jsonLines(rows)), { schema }), shape, rows, validate);
    });
    await fc.assert(property, RUNS);
  });

  test('CSV', async () => {
    const property = fc.asyncProperty(cases(flatRows, STRAYS.cells), async ([shape, rows]) => {
      const [schema, validate] = judge({ ...shape, isStrict: false });
      const names = shape.fields.map(([name]) => name);
      const lines = [`n,${names}`, ...rows.map((row, n) => [n, ...names.map((name) => cellOf(row[name]))])];
      const df = await spark.read.csv(bytesOf(lines.join('\n')), { schema, sep: ',' });
      expectVerdicts(
        df,
        shape,
        rows.map((row) => asCells(shape, row)),
        validate,
      );
    });
    await fc.assert(property, RUNS);
  });
});

test('a JSON Schema has the verdicts of Ajv, for objects and for JSON', async () => {
  const property = fc.asyncProperty(cases(nestedRows.filter(isJson), STRAYS.json), async ([shape, all]) => {
    const jsonSchema = jsonSchemaOf(shape);
    const check = new Ajv({ useDefaults: true, strict: false }).compile(jsonSchema);
    const rows = JSON.parse(JSON.stringify(all));
    const fill = (value, { fields, items }) => {
      for (const [name, field] of (typeof value === 'object' &&
        value &&
        (fields ?? Object.keys(value).map((key) => [key, items ?? {}]))) ||
        []) {
        const { default: made } = field.presence ? jsonSchemaOf(field) : {};
        if (made !== undefined) value[name] = name in value ? value[name] : made;
        fill(value[name], field);
      }
      return value;
    };
    const validate = (row) =>
      check(structuredClone(row)) ? { value: fill(structuredClone(row), shape) } : { issues: check.errors };
    expectVerdicts(spark.createDataFrame(rows, null, { jsonSchema }), shape, rows, validate);
    expectVerdicts(await spark.read.json(bytesOf(jsonLines(rows)), { jsonSchema }), shape, rows, validate);
  });
  await fc.assert(property, RUNS);
});

test('unique keeps the rows that a Set would', () => {
  const row = fc.record({
    n: fc.constantFrom(0, -0, 1, NaN, null),
    s: fc.constantFrom('', 'a', 'ab', 'b', 'a longer text than one vector holds', null),
    t: fc.constantFrom('', 'b', 'ab', null),
    b: fc.constantFrom(true, false, null),
    id: fc.option(fc.nat(60), { freq: 20 }),
  });
  const keys = fc.array(fc.shuffledSubarray(['n', 's', 't', 'b', 'id'], { minLength: 1 }), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(fc.array(row, { minLength: 40, maxLength: 120 }), keys, (rows, unique) => {
    const seen = new Set();
    const kept = rows.filter((one) => {
      const own = unique.flatMap((key, at) =>
        key.some((name) => one[name] === null) ? [] : `${at}|${key.map((name) => one[name]).join('|')}`,
      );
      if (one.id % 7 === 1 || own.some((key) => seen.has(key))) return false;
      for (const key of own) seen.add(key);
      return true;
    });
    const df = spark.createDataFrame(rows, 'n double, s string, t string, b boolean, id int', {
      unique,
      checks: { odd: ({ id }) => id % 7 !== 1 },
    });
    expect(df.collect().map((one) => ({ ...one }))).toEqual(kept);
  });
  fc.assert(property, RUNS);
});
