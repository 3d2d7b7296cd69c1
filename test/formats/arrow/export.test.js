import { tableFromIPC as flechetteFromIPC } from '@uwdata/flechette';
import { tableFromIPC, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { createDataFrame, Session, StructType } from 'rowforge';
import { expect, test } from 'vitest';
import { contentsOf } from '../../../ts/frame/data-frame.js';
import { everyType, schema } from '../../stored/table.js';
import { dropRows, exact, frames } from './frames.js';

const spark = new Session();

test('toArrow shares the buffers of the frame, and createDataFrame shares them back', () => {
  const df = createDataFrame(
    [
      [1.5, 'one', [1, 2]],
      [null, 'two', [3]],
    ],
    'x double, s string, xs array<int>',
  );
  const buffersOf = ([x, s, xs]) => [x.values, x.validity ?? x.nullBitmap, s.values, xs.children[0].values];
  const ours = buffersOf(contentsOf(df).batches[0].columns);
  const table = df.toArrow();
  for (const columns of [table.data[0].children, contentsOf(createDataFrame(table)).batches[0].columns]) {
    for (const [index, view] of buffersOf(columns).entries()) {
      expect(view.buffer).toBe(ours[index].buffer);
      expect(view.byteOffset).toBe(ours[index].byteOffset);
    }
  }
});

test("types and child names are Spark's", () => {
  const fields = Object.fromEntries(
    everyType()
      .toArrow()
      .schema.fields.map((field) => [field.name, field]),
  );
  const outline = ({ name, nullable, type }) => [name, nullable, ...(type.children ?? []).map(outline)];
  expect(outline(fields.tags)).toEqual(['tags', false, ['element', false]]);
  expect(outline(fields.byDay)).toEqual(['byDay', true, ['entries', false, ['key', false], ['value', true]]]);
  expect(['instant', 'wall', 'span', 'd9', 'day', 'text'].map((name) => String(fields[name].type))).toEqual([
    'Timestamp<MICROSECOND, UTC>',
    'Timestamp<MICROSECOND>',
    'Duration<MICROSECOND>',
    'Decimal[9e+2]',
    'Date32<DAY>',
    'Utf8',
  ]);
  expect(JSON.parse(fields.id.metadata.get('SPARK::metadata::json'))).toEqual({ comment: 'The key', limits: [1, 4] });
});

test('a vector holds its own values and no more', () => {
  const df = createDataFrame([1, 2, 3, 4], 'int').limit(2);
  expect([...df.toArrow().getChild('value').toArray()]).toEqual([1, 2]);
});

const SHAPES = {
  'every type': everyType,
  'no rows': () => createDataFrame([], schema),
  'a slice': () => dropRows(everyType(), 1).limit(2),
  'several batches': () => everyType().union(everyType()),
  'no columns': () => createDataFrame([[], [], []], new StructType([])),
  'nothing at all': () => createDataFrame([], new StructType([])),
  'a struct of no fields': () => createDataFrame([[{}], [null]], 's struct<>'),
  'columns that share their buffers': () =>
    createDataFrame(
      [
        [1, 2],
        [3, 4],
      ],
      'a long, b long',
    )
      .select('a', 'a')
      .toDF('x', 'y'),
  'two columns of one name': () => createDataFrame([[1, 'x']], ['a', 'a']),
};

test.each(Object.keys(SHAPES))('%s survives a Table and both kinds of IPC', async (shape) => {
  const df = SHAPES[shape]();
  expect(exact(createDataFrame(df.toArrow()))).toEqual(exact(df));
  for (const format of ['stream', 'file']) {
    const bytes = df.toIPC({ format });
    expect(exact(await spark.read.arrow(bytes))).toEqual(exact(df));
    expect(exact(await spark.read.arrow(tableToIPC(df.toArrow(), format)))).toEqual(exact(df));
    expect(flechetteFromIPC(bytes).names).toEqual(df.columns);
  }
});

test('a file holds a whole stream, for readers that never see the footer', async () => {
  const [stream, file] = ['stream', 'file'].map((format) => everyType().toIPC({ format }));
  expect(file.subarray(8, 8 + stream.length)).toEqual(stream);
});

test("any frame survives IPC, through our reader and through apache-arrow's", async () => {
  const property = fc.asyncProperty(frames, fc.constantFrom('stream', 'file'), async (df, format) => {
    const bytes = df.toIPC({ format });
    expect(exact(await spark.read.arrow(bytes))).toEqual(exact(df));
    expect(exact(createDataFrame(tableFromIPC(bytes)))).toEqual(exact(df));
  });
  await fc.assert(property, { seed: 6, numRuns: 80 });
});

test('IPC has the bytes that apache-arrow writes for the same table', () => {
  const isSame = (df) => {
    // From a slice, apache-arrow writes the bitmaps of a list's elements on to their end. A copy has none to spare.
    const table = tableFromIPC(df.toIPC());
    expect(Buffer.from(df.toIPC()).equals(tableToIPC(table))).toBe(true);
    expect(table.schema.fields.map(String)).toEqual(df.toArrow().schema.fields.map(String));
  };
  isSame(everyType());
  // It also writes -1 for the count of a list's elements of type void.
  const comparable = frames.filter((df) => !df.isEmpty() && !df.schema.simpleString().includes('void'));
  fc.assert(fc.property(comparable, isSame), { seed: 8, numRuns: 40 });
});

test('a frame that is given new names has the rows of its Table', () => {
  const property = fc.property(frames, (df) => {
    const names = df.columns.map((name) => `new ${name}`);
    const options = { byPosition: true };
    expect(exact(createDataFrame(df, names, options))).toEqual(exact(createDataFrame(df.toArrow(), names, options)));
  });
  fc.assert(property, { seed: 9, numRuns: 30 });
});

test('any slice of a Table has the rows of that slice', () => {
  const property = fc.property(frames, fc.nat(20), fc.nat(40), (df, start, length) => {
    const end = Math.min(start + length, df.count());
    fc.pre(start < end);
    const { columns } = exact(createDataFrame(df.toArrow().slice(start, end)));
    expect(columns).toEqual(exact(df).columns.map((values) => values.slice(start, end)));
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
});
