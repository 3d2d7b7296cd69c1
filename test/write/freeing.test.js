import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { afterAll, expect, test } from 'vitest';
import { allowFreeing, freePart, inPlaceOf } from '../../ts/columns/free.js';
import { contentsOf } from '../../ts/frame/data-frame.js';
import { times } from '../ingest/loops.js';

const { read, readStream } = new Session();
const folder = mkdtempSync(join(tmpdir(), 'rowforge-freeing-'));
afterAll(() => rmSync(folder, { recursive: true }));

const bytes = Buffer.from(
  times(60_000, (n) => `{"n":${n},"s":"${btoa(`the text of row ${n}`.padEnd(48))}","gap":null}\n`).join(''),
);
const schema = 'n long, s binary, gap string';

test('freeing takes the buffers of a part that allows it, and leaves those that columns of nulls share', () => {
  const frameOf = () =>
    createDataFrame(
      times(10_000, (n) => [n, null]),
      'n long, gap long',
    );
  const [kept, freed] = [frameOf(), frameOf()].map(contentsOf);
  allowFreeing(freed);
  const renamed = inPlaceOf(freed, { ...freed, batches: [...freed.batches] });
  const hasValues = ({ batches }) => batches.at(-1).columns.map(({ values }) => values.length > 0);
  for (const part of [kept, freed]) freePart(part);
  expect([hasValues(kept), hasValues(freed)]).toEqual([
    [true, true],
    [true, true],
  ]);
  freePart(renamed);
  expect([hasValues(kept), hasValues(freed)]).toEqual([
    [true, true],
    [false, true],
  ]);
});

test.each(['parquet', 'arrow', 'csv', 'json'])(
  'what a function has kept of a stream outlives its write to %s',
  async (format) => {
    const path = join(folder, `rows.${format}`);
    const kept = [];
    const steps = (rows, keep) => rows.filter((row) => keep(row)).withColumn('m', (row) => row.n + 1);
    await steps(readStream.json(bytes, { schema }), (row) => row.n % 1000 > 0 || kept.push(row)).write[format](path);

    const frame = await read.json(bytes, { schema });
    expect(kept).toEqual(frame.filter((row) => row.n % 1000 === 0).collect());
    const written = await read[format](readFileSync(path), { schema: `${schema}, m long` });
    const asText = async (rows) => Buffer.from(await rows.write.toBytes('json'));
    expect((await asText(written)).equals(await asText(steps(frame, () => true)))).toBe(true);
  },
);

test.each([
  ['filter', (stream, note) => stream.filter((row) => note(() => row.n))],
  ['withColumn', (stream, note) => stream.select('s', 'n').withColumn('m', (row) => note(() => row.n))],
  ['withColumn with a type', (stream, note) => stream.withColumn('m', (row) => note(() => row.n), 'long')],
])('a closure that %s has made reads its row after the write', async (_, step) => {
  const closures = [];
  await step(readStream.json(bytes, { schema }), (closure) => closures.push(closure)).write.toBytes('arrow');
  expect(closures.map((closure) => closure()).findIndex((n, at) => n !== at)).toBe(-1);
  expect(closures.length).toBe(60_000);
});

test('a stream of Parquet is written whole, with its columns of nulls, and its source stays as it is', async () => {
  const frame = await read.json(bytes, { schema });
  const source = Buffer.from(await frame.write.toBytes('parquet', { rowGroupSize: 20_000 }));
  const before = Buffer.from(source);
  const asText = async (rows) => Buffer.from(await rows.write.toBytes('json'));
  const copy = await read.parquet(await readStream.parquet(source).write.toBytes('parquet'));
  expect([(await asText(copy)).equals(await asText(frame)), source.equals(before)]).toEqual([true, true]);
});

test.each(['parquet', 'arrow', 'json'])(
  'a stream of rows is written whole to %s, and its bytes stay',
  async (format) => {
    const rows = times(40_000, (n) => ({ n, s: `the text of row ${n}`, b: bytes.subarray(n, n + 40), gap: null }));
    const typed = 'n long, s string, b binary, gap string';
    const written = await read[format](await readStream.rows(rows, { schema: typed }).write.toBytes(format), {
      schema: typed,
    });
    const asText = async (frame) => Buffer.from(await frame.write.toBytes('json'));
    expect((await asText(written)).equals(await asText(createDataFrame(rows, typed)))).toBe(true);
  },
);

test("a stream's frames stay whole when the user writes them", async () => {
  let next = 0;
  for await (const frame of readStream.json(bytes, { schema })) {
    for (const format of ['parquet', 'arrow', 'csv']) await frame.write.toBytes(format);
    expect(frame.column('n').every((n) => n === next++)).toBe(true);
  }
  expect(next).toBe(60_000);
});
