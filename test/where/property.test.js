// Reading with `where` gives what reading everything and then filtering does. SEED and RUNS give other cases, and more.
import { join } from 'node:path';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { seeded } from '../oracle/random.js';
import { all, folderWith } from '../storage/fixtures.js';
import { randomCondition } from './conditions.js';

const spark = new Session({ onWarning() {} });
const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 12)];
const LONG = 'é'.repeat(200);

/** For each column: the types that a file may give it, those that may be declared, and its values in ascending order. */
const COLUMNS = {
  n: [
    ['byte', 'int', 'long'],
    ['double', 'decimal(5,1)', 'byte'],
    [-128, -1, 0, 1, 2, 3, 127],
  ],
  big: [['long'], ['int', 'decimal(38,0)'], [-(2n ** 63n), -1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n]],
  x: [
    ['float', 'double'],
    ['float', 'long'],
    [-Infinity, -1.5, -0, 0, 1, 2.5, Infinity, NaN],
  ],
  d: [['decimal(5,2)'], ['decimal(20,4)', 'decimal(3,1)'], ['-999.99', '-0.01', '0.00', '1.27', '1.28', '2.50']],
  wide: [['decimal(30,2)'], ['double'], ['-99999999999999999999.99', '-1.00', '1.27', '1.28', '2.56']],
  s: [['string'], [], ['', 'a', 'ab', 'b', `${LONG}a`, `${LONG}b`, '\uff5e', '😀']],
  flag: [['boolean'], [], [false, true]],
  day: [['date'], [], ['0001-01-01', '1969-12-31', '1970-01-01', '2025-03-01']],
  at: [['timestamp'], [], ['1969-12-31T23:59:59.999999Z', '1970-01-01T00:00:00Z', '2025-03-01T00:00:00.000001Z']],
};
const OTHER_KEYS = ['1', '10', '__HIVE_DEFAULT_PARTITION__'];
const VALUES = {
  ...Object.fromEntries(Object.entries(COLUMNS).map(([name, [, , values]]) => [name, values])),
  'inner.n': COLUMNS.n[2],
  k: [1, 2, 10],
};

/** Neighbouring rows have neighbouring values, so that the bounds of a row group leave some out. */
function randomFile(random, names) {
  const places = {};
  function next(name) {
    const { length } = VALUES[name];
    places[name] = random.chance(70) ? (places[name] ?? random.below(length)) : random.below(length + 1);
    return VALUES[name][places[name]] ?? null;
  }
  const inner = () => (random.chance(20) ? null : { n: next('inner.n') });
  const rows = random.some(0, 12, () => [...names.map(next), inner()]);
  const schema = [...names.map((name) => `${name} ${random.pick(COLUMNS[name][0])}`), 'inner struct<n:int>'].join();
  return createDataFrame(rows, schema).write.toBytes('parquet', { rowGroupSize: 1 + random.below(4) });
}

test('where is a filter of all the rows', { timeout: 5000 + 1000 * RUNS }, async () => {
  const random = seeded(SEED);
  const names = Object.keys(COLUMNS);
  const seen = { rows: 0, skips: 0 };
  for (let run = 0; run < RUNS; run++) {
    const files = {};
    for (const [at, key] of ['2', ...random.distinct(0, 3, OTHER_KEYS)].entries()) {
      const own = at === 0 ? names : random.distinct(5, names.length, names);
      files[`t/k=${key}/a.parquet`] = await randomFile(random, own);
    }
    const folder = join(folderWith(files), 't');
    const declared = names.map((name) => `${name} ${random.pick([COLUMNS[name][0].at(-1), ...COLUMNS[name][1]])}`);
    const options = random.pick([
      { mergeSchema: true },
      { mergeSchema: true, schemaHints: random.pick(declared), mode: 'PERMISSIVE' },
      { schema: `k int, inner struct<n:long>, ${declared}`, mode: random.pick(['PERMISSIVE', 'DROPMALFORMED']) },
    ]);
    /** Each fetch of bytes is one report. */
    async function read(more) {
      let reports = 0;
      const df = await spark.read.parquet(folder, { ...options, ...more, onProgress: () => reports++ });
      return [df, reports];
    }
    const [whole, allReports] = await read();

    for (let count = 0; count < 8; count++) {
      const [where, args] = randomCondition(random, VALUES);
      const columns =
        options.schema || options.schemaHints || random.chance(60) ? undefined : random.distinct(1, 3, whole.columns);
      const filtered = whole.filter(where, args);
      const expected = columns ? filtered.select(...columns) : filtered;
      const [found, reports] = await read({ where, args, columns });
      const context = `run ${run}: ${where}`;
      expect(found.schema.json(), context).toBe(expected.schema.json());
      expect(found.toObjects(), context).toEqual(expected.toObjects());
      seen.rows += found.count();
      if (!columns && reports < allReports) seen.skips++;
      if (count > 0) continue;
      const frames = await all(spark.readStream.parquet(folder, { ...options, where, args, columns }));
      expect(
        frames.flatMap((df) => df.toObjects()),
        context,
      ).toEqual(expected.toObjects());
    }
  }
  expect(Math.min(seen.rows, seen.skips)).toBeGreaterThan(RUNS);
});
