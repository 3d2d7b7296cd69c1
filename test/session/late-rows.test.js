// Streams whose schema changes late, and streams whose source is slow.
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { Session } from 'rowforge';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { tuning } from '../../ts/ingest/tuning.js';
import { rowforge } from '../cli/run.js';
import { times } from '../ingest/loops.js';
import { folderWith } from '../storage/fixtures.js';

const { read, readStream } = new Session({ onWarning() {} });
const DEFAULTS = { ...tuning };

describe('a source that can be read again', () => {
  beforeAll(() => void Object.assign(tuning, { heldRows: 40, windowBytes: 200, minRows: 16, maxRows: 16 }));
  afterAll(() => void Object.assign(tuning, DEFAULTS));
  const csv = (last, cell = '5') => `a,b\n${`${cell},x\n`.repeat(300)}${last}\n`;
  const json = (last) => `${'{"a":5,"s":"x"}\n'.repeat(300)}${last}\n`;

  /** The format, the text, and how many passes a write to a path takes. */
  const CASES = [
    ['csv', csv('6,y'), 1],
    ['csv', csv('6'), 1],
    ['csv', csv('5.5,y'), 2],
    ['csv', csv('7,y', ''), 2],
    ['csv', csv('1.000000000000000001,y'), 3],
    ['csv', csv('NA,y', '03/04/2024'), 1],
    ['csv', csv('13/04/2024,y', '03/04/2024'), 2],
    ['json', json('{"a":1,"s":7}'), 1],
    ['json', json('{"a":1,"late":{"k":[1]}}'), 2],
    ['json', times(400, (row) => `{"m":{"k${row}":1}}\n`).join(''), 3],
  ];

  test.each(CASES)('has the schema of every row: %# %s', async (format, text, passes) => {
    const whole = await read[format]({ text });
    const folder = folderWith();
    for (const [name, bytes] of [
      ['in', text],
      ['in.gz', gzipSync(text)],
    ]) {
      const [path, out] = [join(folder, name), join(folder, 'out.arrow')];
      writeFileSync(path, bytes);
      const warnings = [];
      let ends = 0;
      const onProgress = ({ bytesRead }) => {
        ends += bytesRead === statSync(path).size;
      };
      await readStream[format](path, { onProgress, onWarning: (warning) => warnings.push(warning.code) }).write.arrow(
        out,
      );
      const written = await read.arrow(out);
      expect([written.schema.json(), written.toObjects()]).toEqual([whole.schema.json(), whole.toObjects()]);
      expect([ends, warnings]).toEqual([passes, whole.warnings.map(({ code }) => code)]);

      const parts = [];
      for await (const part of readStream[format](path, { sampleRows: Infinity })) parts.push(part);
      expect(parts.length).toBeGreaterThan(2);
      expect(parts.flatMap((part) => part.toObjects())).toEqual(whole.toObjects());
      expect((await read.arrow(await readStream[format](path).write.toBytes('arrow'))).toObjects()).toEqual(
        whole.toObjects(),
      );
    }
    expect(readdirSync(folder).sort()).toEqual(['in', 'in.gz', 'out.arrow']);
  });

  // The passes with room for nothing, for the text alone, and for all. Here CSV is smaller than its columns, and JSON larger.
  test.each([
    ['csv', [2, 2, 1], csv('5.5,y')],
    ['csv', [2, 2, 2], csv('13/04/2024,y', '03/04/2024')],
    ['json', [2, 1, 1], json('{"a":"x","late":{"k":[1]}}')],
  ])('is read once for a function and partitions, if its rows can be held: %s %j', async (format, expected, text) => {
    const folder = folderWith({ 'in/day=1/a': text, 'in/day=2/a': text });
    const path = join(folder, 'in');
    const whole = await read[format](path);
    const passes = [];
    for (const heldBytes of [0, 2 * text.length, DEFAULTS.heldBytes]) {
      tuning.heldBytes = heldBytes;
      const [seen, out] = [[], join(folder, `out${heldBytes}`)];
      let ends = 0;
      await readStream[format](path, { onProgress: ({ bytesRead }) => (ends += bytesRead === 2 * text.length) })
        .filter((row) => seen.push(row))
        .write.parquet(out, { partitionBy: 'day' });
      expect(seen).toEqual(whole.collect());
      expect((await read.parquet(out)).toObjects()).toEqual(whole.toObjects());
      passes.push(ends);
    }
    expect(passes).toEqual(expected);
  });

  test('reports each bad row once, and appends once', async () => {
    const rejects = [];
    const out = join(folderWith(), 'table');
    const options = { sampleRows: Infinity, mode: 'DROPMALFORMED', onReject: ({ line }) => rejects.push(line) };
    await readStream.json({ text: json('{broken\n{"a":0.5}') }, options).write.parquet(out, { mode: 'append' });
    expect([rejects, (await read.parquet(out)).count()]).toEqual([[301], 301]);
  });
});

test('a pipe cannot be read again, and its error says what would do', async () => {
  const source = Readable.from([`a\n${'5\n'.repeat(10_000)}5.5\n`]);
  await expect(readStream.csv(source).write.toBytes('arrow')).rejects.toThrow(/schemaHints.*rescuedDataColumn/);
});

test('the command line takes a late type in a file of any size', async () => {
  const cwd = folderWith();
  const wide = 'x'.repeat(200);
  // A gzipped file counts as eight times its size, and this one is stored as it is.
  writeFileSync(join(cwd, 'in.csv.gz'), gzipSync(`a,b\n${`5,${wide}\n`.repeat(25_000)}5.5,y\n`, { level: 0 }));
  expect((await rowforge('schema in.csv.gz --format ddl', { cwd })).stdout).toBe('a DOUBLE,b STRING\n');
  expect(await rowforge('check in.csv.gz', { cwd })).toMatchObject({
    status: 0,
    stderr: '25,001 rows checked, 0 bad.\n',
  });
  expect(await rowforge('convert in.csv.gz out.parquet', { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect((await read.parquet(join(cwd, 'out.parquet'))).column('a').at(-1)).toBe(5.5);
});

test.each([
  ['rows', times(3, (n) => ({ n }))],
  ['json', times(3, (n) => `{"n":${n}}\n`)],
  ['csv', ['n,s\n', ...times(3, (n) => `${n},é\n`)].map((text) => Buffer.from(text))],
])('maxDelayMs hands on %s while the source is silent', async (format, items) => {
  let isCancelled = false;
  const source = new ReadableStream({
    start(controller) {
      for (const item of items) controller.enqueue(item);
    },
    cancel() {
      isCancelled = true;
    },
  });
  const found = [];
  for await (const df of readStream[format](source, { maxDelayMs: 10 })) if (found.push(...df.column('n')) === 3) break;
  expect(found).toEqual([0, 1, 2]);
  await expect.poll(() => isCancelled).toBe(true);
});
