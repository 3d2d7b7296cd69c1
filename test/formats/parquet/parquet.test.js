import { join } from 'node:path';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { createDataFrame, Session, StructType } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { failureOf, folderWith, VEGA, written } from '../../storage/fixtures.js';
import { exact, exactColumns, frames } from '../arrow/frames.js';
import { alpFile } from './alp.js';

const spark = new Session();
const bytesOf = async (df, options) => new Uint8Array(await written((sink) => df.write.parquet(sink, options)));
const chunksOf = (bytes) => parquetMetadata(bytes).row_groups.flatMap(({ columns }) => columns.map((c) => c.meta_data));
const range = (length, value) => Array.from({ length }, (_, index) => value(index));

test('any frame survives, in row groups of any size', async () => {
  const options = fc.record({
    rowGroupSize: fc.integer({ min: 1, max: 80 }),
    compression: fc.constantFrom('snappy', 'zstd', 'gzip', 'none'),
  });
  const property = fc.asyncProperty(frames, options, async (df, chosen) => {
    expect(exact(await spark.read.parquet(await bytesOf(df, chosen)))).toEqual(exact(df));
  });
  await fc.assert(property, { seed: 6, numRuns: 80 });
});

test('columns of many pages survive, and hyparquet reads the same rows', async () => {
  const rows = range(1500, (i) => ({
    text: i % 7 ? `${i}`.padEnd(400, 'é') : null,
    lists: i % 5 ? range(i % 4, (k) => (k === 2 ? null : `${i}.${k}`.padEnd(400))) : null,
    few: i % 3 ? i % 300 : null,
  }));
  const df = createDataFrame(rows, 'text string, lists array<string>, few int');
  const bytes = await bytesOf(df);
  const back = (await spark.read.parquet(bytes)).toObjects();
  const theirs = await parquetReadObjects({ file: bytes.buffer });
  // Comparing as text is a hundred times faster, and hyparquet gives undefined for a null list.
  const text = (objects) => JSON.stringify(objects, (_, value) => value ?? null);
  expect([text(back) === text(rows), text(theirs) === text(rows)]).toEqual([true, true]);
});

test('a dictionary is used where it pays, and keeps -0 apart from 0', async () => {
  const rows = range(100, (i) => [[0, -0, Number.NaN][i % 3], i]);
  const bytes = await bytesOf(createDataFrame(rows, 'few double, many int'));
  expect(chunksOf(bytes).map((chunk) => [chunk.codec, chunk.encodings.at(-1)])).toEqual([
    ['SNAPPY', 'RLE_DICTIONARY'],
    ['SNAPPY', 'RLE'],
  ]);
  expect(exactColumns(await spark.read.parquet(bytes))[0]).toEqual(rows.map(([few]) => few));
});

test.each([
  ['int', [3, null, -2], -2, 3],
  ['long', [2n ** 62n, -(2n ** 62n), 0n], -(2n ** 62n), 2n ** 62n],
  ['double', [0, 0], -0, 0],
  ['double', [1, Number.NaN], undefined, undefined],
  ['boolean', [true, true], true, true],
  ['string', ['é', 'z', 'zz'], 'z', 'é'],
  ['decimal(5,1)', ['-1.5', '2.5'], -1.5, 2.5],
  ['decimal(30,1)', ['2.5', '-1.5', '0.0'], -1.5, 2.5],
])('the bounds of %s %s are in the footer', async (type, values, min, max) => {
  const [{ statistics }] = chunksOf(await bytesOf(createDataFrame(values, type)));
  expect([statistics.min_value, statistics.max_value]).toEqual([min, max]);
  expect(statistics.null_count).toBe(BigInt(values.filter((value) => value === null).length));
});

test('a column that stops repeating goes on without its dictionary, and keeps its bounds', async () => {
  const texts = range(9000, (i) => (i % 11 ? `${i < 6000 ? i % 50 : i}`.padStart(1000, i % 2 ? 'a' : 'b') : null));
  const bytes = await bytesOf(createDataFrame(texts, 'string'));
  expect(JSON.stringify(exactColumns(await spark.read.parquet(bytes))) === JSON.stringify([texts])).toBe(true);
  const [{ encodings, statistics, total_uncompressed_size }] = chunksOf(bytes);
  expect(encodings).toContain('RLE_DICTIONARY');
  expect(Number(total_uncompressed_size)).toBeGreaterThan(2e6);
  expect(statistics).toMatchObject({ min_value: 'a'.repeat(256), max_value: `${'b'.repeat(255)}c`, null_count: 819n });
});

test.each([
  ['binary', (count) => new Uint8Array(count).fill(255), 256, (bytes) => Uint8Array.of(...bytes.subarray(1), 254, 255)],
  ['string', (count) => '\u{10ffff}'.repeat(count), 64, (text) => `${text.slice(2)}ab\u{10ffff}`],
])(
  '%s that is too long for the footer, and cannot be rounded up, has no bounds',
  async (type, highest, most, lower) => {
    const statisticsOf = async (value) => chunksOf(await bytesOf(createDataFrame([value, null], type)))[0].statistics;
    for (const count of [most + 1, most + 44]) expect(await statisticsOf(highest(count))).toEqual({ null_count: 1n });
    expect((await statisticsOf(highest(most))).max_value).toHaveLength(highest(most).length);
    expect(await statisticsOf(lower(highest(most)))).toMatchObject({ is_max_value_exact: false });
  },
);

test('URLs are their own bounds, and longer text is cut between characters', async () => {
  const urls = [3, 1, 2].map((id) => `https://example.com/${'section/'.repeat(20)}?id=${id}`);
  const [url, long] = chunksOf(
    await bytesOf(
      createDataFrame(
        urls.map((url) => [url, '語'.repeat(99)]),
        ['url', 'long'],
      ),
    ),
  );
  expect(url.statistics).toMatchObject({ min_value: urls[1], max_value: urls[0] });
  expect(long.statistics).toMatchObject({
    min_value: '語'.repeat(85),
    max_value: `${'語'.repeat(84)}${String.fromCodePoint('語'.codePointAt(0) + 1)}`,
    is_min_value_exact: false,
    is_max_value_exact: false,
  });
});

test('bounds are those of the values, wherever they stand', async () => {
  const kinds = [
    ['int', fc.integer()],
    ['long', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
    ['float', fc.float({ noNaN: true }).filter(Boolean)],
    ['double', fc.double({ noNaN: true }).filter(Boolean)],
    ['string', fc.string({ unit: fc.constantFrom('\0', 'a', 'aaaaaaaa', 'é') })],
  ];
  for (const [type, value] of kinds) {
    const property = fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 20 }), async (values) => {
      const sorted = values.toSorted((a, b) => (a < b ? -1 : 1));
      const [{ statistics }] = chunksOf(await bytesOf(createDataFrame([null, ...values], type)));
      expect([statistics.min_value, statistics.max_value]).toEqual([sorted[0], sorted.at(-1)]);
    });
    await fc.assert(property, { seed: 3, numRuns: 40 });
  }
});

test.each([
  ['two fields of one name', () => createDataFrame([[[1, 2]]], 's struct<a:int,a:int>'), 's.a'],
  ['two fields of one name', () => createDataFrame([[1, 2]], ['a', 'a']), 'a'],
])('what Parquet cannot hold is refused: %s', async (reason, df, path) => {
  const error = await failureOf(bytesOf(df()));
  expect([error.code, error.path]).toEqual(['UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', path]);
  expect(error.message).toContain(reason);
});

test.each([
  ['a table', [[], []], new StructType([])],
  ['a column', [[{}], [null], [{}]], 's struct<>'],
  ['a column without nulls', [[{}], [{}]], 's struct<> not null'],
  ['a field', [[{ a: {} }], [{ a: null }], [null]], 's struct<a:struct<>>'],
  ['elements', [[[{}, null, {}]], [[]], [null], [[{}]]], 'xs array<struct<>>'],
  ['values', [[{ a: {}, b: null }], [{}], [null]], 'm map<string,struct<>>'],
])('a struct with no fields comes back as it was: %s', async (_, rows, schema) => {
  const df = createDataFrame(rows, schema);
  for (const rowGroupSize of [1, 100]) {
    expect(exact(await spark.read.parquet(await bytesOf(df, { rowGroupSize })))).toEqual(exact(df));
  }
  expect(exact(await spark.read.arrow(df.toIPC()))).toEqual(exact(df));
});

test('names that differ only in case are kept, with a warning', async () => {
  const [df, warnings] = [createDataFrame([{ s: { id: 1, ID: 2 } }]), []];
  const bytes = await bytesOf(df, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toMatchObject([{ code: 'NAMES_DIFFER_IN_CASE', path: 's.id' }]);
  expect(exact(await spark.read.parquet(bytes))).toEqual(exact(df));
});

test('a wrong byte in any page that we wrote is caught by its checksum', async () => {
  const bytes = await bytesOf(createDataFrame(range(50, Number), 'long'), { compression: 'none' });
  bytes[100] ^= 1;
  expect((await failureOf(spark.read.parquet(bytes))).message).toContain('does not match its checksum');
});

test('a footer that lacks its fields is said to be malformed', async () => {
  const magic = [80, 65, 82, 49];
  const error = await failureOf(spark.read.parquet(Uint8Array.of(...magic, 0, 1, 0, 0, 0, ...magic)));
  expect([error.code, error.message]).toEqual(['FAILED_READ_FILE', expect.stringContaining('structure is malformed')]);
});

test('maxDecompressedBytes stops a small file that stands for a large table', async () => {
  const bytes = await bytesOf(createDataFrame(range(2000, () => 'x'.repeat(1000))));
  const file = join(folderWith({ small: bytes }), 'small');
  expect(bytes.length).toBeLessThan(2000);
  const error = await failureOf(spark.read.parquet(file, { maxDecompressedBytes: 1e6 }));
  expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', file });
});

test('only the chosen columns of the first row group are fetched for it', async () => {
  const progress = {};
  const options = { columns: ['delay'], onProgress: (now) => Object.assign(progress, now) };
  for await (const batch of spark.readStream.parquet(`${VEGA}flights-3m.parquet`, options)) {
    expect(batch.dtypes).toEqual([['delay', 'bigint']]);
    break;
  }
  expect(progress.bytesRead).toBeLessThan(progress.totalBytes / 10);
});

describe("other writers' files", () => {
  const leaf = { name: 'x', repetition_type: 'OPTIONAL' };
  const fileOf = (element, data, more, kvMetadata) =>
    parquetWriteBuffer({
      schema: [
        { name: 'root', num_children: 1 },
        { ...leaf, ...element },
      ],
      columnData: [{ name: 'x', data, ...more }],
      kvMetadata,
    });
  const words = ['apple', null, 'applet', '', 'é'];

  test.each([
    ['DELTA_BINARY_PACKED', { type: 'INT64' }, [5n, null, -(2n ** 40n), 2n ** 40n]],
    ['DELTA_BINARY_PACKED', { type: 'INT32' }, range(300, (i) => i * i)],
    ['DELTA_LENGTH_BYTE_ARRAY', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, words],
    ['DELTA_BYTE_ARRAY', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, words],
    ['BYTE_STREAM_SPLIT', { type: 'DOUBLE' }, [0.1, null, -0]],
    ['RLE', { type: 'BOOLEAN' }, range(40, (i) => (i % 9 ? i > 20 : null))],
  ])('%s in pages of version 2', async (encoding, element, data) => {
    expect(exactColumns(await spark.read.parquet(fileOf(element, data, { encoding })))).toEqual([data]);
  });

  test.each(['FLOAT', 'DOUBLE'])('ALP of %s, as hyparquet reads it', async (type) => {
    const values = range(100, (i) => [Number.NaN, -0, Math.PI][i] ?? (i * 7 - 300) / 100);
    const bytes = alpFile(values, type);
    const expected = values.map(type === 'FLOAT' ? Math.fround : Number);
    expect((await parquetReadObjects({ file: bytes.buffer })).map(({ x }) => x)).toEqual(expected);
    expect(exactColumns(await spark.read.parquet(bytes))).toEqual([expected]);
  });

  test('a string that is not UTF-8 is an error with its row', async () => {
    const bytes = fileOf({ type: 'BYTE_ARRAY', logical_type: { type: 'STRING' } }, [
      Uint8Array.of(97),
      Uint8Array.of(255),
    ]);
    expect(await failureOf(spark.read.parquet(bytes))).toMatchObject({ code: 'FAILED_READ_FILE', row: 1, path: 'x' });
  });

  const readDays = (mark, ...days) =>
    spark.read.parquet(fileOf({ type: 'INT32', converted_type: 'DATE' }, days, {}, [mark]));

  test.each([
    { key: 'org.apache.spark.legacyDateTime', value: '' },
    { key: 'writer.date.proleptic', value: 'false' },
  ])('a day in the legacy calendar that $key marks is refused where it would shift', async (mark) => {
    expect(exactColumns(await readDays(mark, -141_427))).toEqual([['1582-10-15']]);
    expect(await failureOf(readDays(mark, 0, -141_428))).toMatchObject({ code: 'VALUE_OUT_OF_BOUNDS', row: 1 });
  });

  test("an early day in Hive's proleptic calendar is read", async () => {
    const frame = await readDays({ key: 'writer.date.proleptic', value: 'true' }, -141_428);
    expect(exactColumns(frame)).toEqual([['1582-10-14']]);
  });
});

test('nulls that start in a later page leave the earlier values in their rows', async () => {
  const data = range(600, (i) => (i > 400 && i % 3 === 0 ? null : i));
  const bytes = parquetWriteBuffer({
    columnData: [{ name: 'x', data, type: 'INT32', encoding: 'PLAIN' }],
    pageSize: 256,
  });
  expect(exactColumns(await spark.read.parquet(bytes))[0]).toEqual(data);
});
