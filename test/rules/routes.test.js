// The same rules, from every source and to every destination.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { times } from '../ingest/loops.js';
import { Customer, DROP, plain } from './fixtures.js';

const spark = new Session({ onWarning() {} });
const root = mkdtempSync(join(tmpdir(), 'rowforge-rules-'));
const at = (name) => join(root, name);
afterAll(() => rmSync(root, { recursive: true }));

/** Every tenth row has too many seats, and the second half repeats every tenth id of the first. */
const rows = times(200, (n) => ({
  id: n >= 100 && n % 10 === 1 ? n - 99 : n + 1,
  email: `u${n}@b.co`,
  plan: n < 100 ? 'free' : 'pro',
  seats: n % 10 === 5 ? 900 : 1,
}));
const good = rows.filter(({ id, seats }, n) => seats === 1 && id === n + 1);
const FORMATS = ['csv', 'json', 'parquet', 'arrow'];

beforeAll(async () => {
  const df = spark.createDataFrame(rows);
  for (const format of FORMATS) {
    await df.write[format](at(`one.${format}`));
    await df.write[format](at(`${format}-by-plan`), { partitionBy: ['plan'] });
    mkdirSync(at(`${format}-files`));
    for (const plan of ['free', 'pro'])
      await df.filter('plan = :plan', { plan }).write[format](at(`${format}-files/${plan}.${format}`));
  }
  await (await openTable(at('source'))).append(df);
});

const byId = (all) => all.sort((a, b) => a.id - b.id);

function expectGood(frames) {
  expect(byId(frames.flatMap(plain))).toEqual(good);
  const counts = {};
  for (const { code, count } of frames.flatMap(({ rejects }) => rejects.counts))
    counts[code] = (counts[code] ?? 0) + count;
  expect(counts).toEqual({ CHECK_CONSTRAINT_VIOLATION: 20, DUPLICATE_KEY: 10 });
}

async function framesOf(stream) {
  const frames = [];
  for await (const df of stream) frames.push(df);
  return frames;
}

describe.each([
  ['Zod', { schema: Customer }],
  ['a refinement', { schema: Customer.refine(() => true) }],
  ['a JSON Schema', { jsonSchema: z.toJSONSchema(Customer) }],
  [
    'a declared schema',
    { schema: 'id long, email string, plan string, seats long', checks: { seats: 'seats <= 500' } },
  ],
  ['an inferred schema', { checks: { seats: ({ seats }) => seats <= 500 } }],
])('%s', (name, own) => {
  const options = { ...own, unique: ['id'], ...DROP };
  const { schema, ...rest } = options;

  test.each(FORMATS)('%s: a file, files and partitions, as a frame and as a stream', async (format) => {
    for (const path of [`one.${format}`, `${format}-files`, `${format}-by-plan`]) {
      const df = await spark.read[format](at(path), options);
      expectGood([df]);
      expectGood(await framesOf(spark.readStream[format](at(path), options)));
      const duplicate = df.rejects.samples.find(({ code }) => code === 'DUPLICATE_KEY');
      expect(duplicate.row).toBe(101);
      if (format === 'json') expect(duplicate.line).toBe(path === 'one.json' ? 102 : 2);
      if (path !== `one.${format}`)
        expect([duplicate.file, duplicate.errors[0].message]).toEqual([
          expect.stringMatching('pro'),
          expect.stringMatching(/free.*row 1\.$/),
        ]);
    }
  });

  test('rows, frames, Arrow tables, RDDs and tables', async () => {
    const df = spark.createDataFrame(rows);
    for (const data of [rows, rows.values(), df, df.toArrow(), df.rdd])
      expectGood([spark.createDataFrame(data, schema, rest)]);
    expectGood([spark.sparkContext.parallelize(rows).toDF(schema, rest)]);
    expectGood([await spark.read.rows(rows, options)]);
    expectGood(await framesOf(spark.readStream.rows(rows, { ...options, sampleRows: 30 })));
    expectGood([await spark.read.format('delta').load(at('source'), options)]);
    if (!schema) return;
    expectGood([df.to(schema, rest)]);
    const stream = spark.readStream.parquet(at('parquet-files')).to(schema, rest);
    for (const _ of [1, 2]) expectGood(await framesOf(stream));
  });

  test('into a file, a folder and a table', async () => {
    const stream = () => spark.readStream.csv(at('csv-files'), options);
    await stream().write.parquet(at(`${name}.parquet`));
    await stream().write.json(at(`${name}-out`), { partitionBy: ['plan'] });
    const table = await openTable(at(`${name}-table`));
    await table.append(stream());
    await table.overwrite(stream());
    for (const df of [
      await spark.read.parquet(at(`${name}.parquet`)),
      await spark.read.json(at(`${name}-out`)),
      await table.read(),
    ])
      expect(byId(plain(df))).toMatchObject(good);
  });

  test('a table that has the rules refuses a call with a bad row, and takes one without', async () => {
    const { mode, ...rules } = options;
    const table = await openTable(at(`${name}-guarded`), rules);
    for (const data of [rows, rows.values(), spark.createDataFrame(rows), spark.readStream.csv(at('one.csv'))])
      await expect(table.append(data)).rejects.toMatchObject({ code: 'CHECK_CONSTRAINT_VIOLATION', row: 5 });
    expect(table.version).toBe(-1);
    await table.append(good);
    const writer = table.writer();
    const results = await Promise.allSettled([
      writer.write({ ...good[0], id: 500 }),
      writer.write({ ...good[0], id: 500 }),
      writer.write(rows[5]),
      writer.close(),
    ]);
    expect(results.slice(0, 3).map(({ reason }) => reason?.code)).toEqual([
      undefined,
      'DUPLICATE_KEY',
      'CHECK_CONSTRAINT_VIOLATION',
    ]);
    expect((await table.read()).count()).toBe(good.length + 1);
  });
});

test('the rules of a reading do not hold for what is made of its frame', () => {
  const df = spark.createDataFrame([{ n: 1 }], null, { checks: { c: 'n = 1' } });
  expect(
    df
      .withColumn('n', () => 2)
      .rdd.toDF(undefined, { unique: ['n'] })
      .count(),
  ).toBe(1);
});

test('a table rescues a key that its validator strips, and gains that column only then', async () => {
  const table = await openTable(at('rescuing'), { schema: z.object({ code: z.string(), n: z.int().default(5) }) });
  await table.append(spark.readStream.csv(new TextEncoder().encode('code,n\n1.10,')));
  expect(plain(await table.read())).toEqual([{ code: '1.10', n: 5 }]);
  await table.overwrite([{ code: 'a', x: 1 }]);
  await table.append(spark.createDataFrame([{ code: 'b', x: 2 }]));
  expect(
    plain(await table.read())
      .map((row) => row._rescued_data)
      .sort(),
  ).toEqual(['{"x":1}', '{"x":2}']);
  await expect(table.append([{ code: 'c' }], { schema: z.object({ code: z.email() }) })).rejects.toThrow(
    'CHECK_CONSTRAINT',
  );
});

test('lines of text', async () => {
  const df = await spark.read.text(new TextEncoder().encode('a\nb\na\n'), { unique: ['value'], ...DROP });
  expect(plain(df)).toEqual([{ value: 'a' }, { value: 'b' }]);
});

describe('a table with rules', () => {
  /** A stream that comes straight to the table, and one that goes through a step. */
  const streamsOf = (text) => [spark.readStream.csv({ text }), spark.readStream.csv({ text }).filter(() => true)];

  test('keeps the text of a column that has an alias', async () => {
    const options = { schema: z.object({ v: z.string() }), aliases: { v: ['Ver'] } };
    for (const [index, stream] of streamsOf('Ver\n1.10\n1e3').entries()) {
      const table = await openTable(at(`aliased-${index}`));
      await table.append(stream, options);
      expect((await table.read()).column('v')).toEqual(['1.10', '1e3']);
    }
  });

  test.each([
    ['validator', { schema: z.object({ id: z.int(), q: z.int().min(1).optional() }) }],
    ['condition', { checks: { q: 'q > 0' } }],
    ['function', { checks: { q: ({ q }) => q === null || q > 0 } }],
    ['key', { unique: ['q'] }],
  ])('rescues no value that a %s reads, and takes rows without it', async (name, options) => {
    const table = await openTable(at(`unrescued-${name}`), options);
    await table.append([{ id: 1, q: 1 }]);
    for (const data of [...streamsOf('id,q\n2,-1.5'), [{ id: 2, q: -1.5 }]])
      await expect(table.append(data)).rejects.toMatchObject({ row: 0, path: 'q' });
    for (const data of [...streamsOf('id\n2'), [{ id: 2 }], spark.createDataFrame([{ id: 2 }])])
      await table.append(data);
    expect((await table.read()).dtypes.map(([column]) => column)).toEqual(['id', 'q']);
  });

  test('names the line of a bad row, and offers no option that it lacks', async () => {
    const table = await openTable(at('lined'), { schema: z.object({ q: z.int().min(1) }) });
    await expect(table.append(streamsOf('q\n1\n0')[0])).rejects.toMatchObject({
      line: 3,
      rule: 'minimum',
      remedies: [],
    });
    await expect(table.append([{ q: 'x' }])).rejects.toMatchObject({ remedies: [] });
  });
});

test.each([
  ['the kernels', (schema) => schema],
  ['the validator', (schema) => schema.refine(() => true)],
])('partitions change no verdict of %s', async (name, judged) => {
  const files = {
    'k=1.10': '{"n":null}\n{"n":1,"z":1}\n{"n":"x"}\n{"m":null}\n{}',
    'k=__HIVE_DEFAULT_PARTITION__': '{}',
    'k=long': '{}',
  };
  for (const [folder, text] of Object.entries(files)) {
    mkdirSync(at(`${name}/${folder}`), { recursive: true });
    writeFileSync(at(`${name}/${folder}/a.jsonl`), text);
  }
  const schema = judged(
    z.strictObject({ n: z.int().optional(), m: z.int().nullable().default(5), k: z.string().regex(/\d/) }),
  );
  const df = await spark.read.json(at(name), { schema, ...DROP });
  expect(plain(df)).toEqual([
    { n: null, m: null, k: '1.10' },
    { n: null, m: 5, k: '1.10' },
  ]);
  expect(df.rejects.samples.map(({ line, errors }) => [line, ...errors.map(({ path }) => path)])).toEqual([
    [1, 'n'],
    [2, 'z'],
    [3, 'n'],
    [1, 'k'],
    [1, 'k'],
  ]);
  await df.write.parquet(at(`${name}-parquet`), { partitionBy: ['k'] });
  expect((await spark.read.parquet(at(`${name}-parquet`), { schema })).column('k')).toEqual(['1.10', '1.10']);
});
