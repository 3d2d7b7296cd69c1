import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { runNights, TOTALS, TOTALS_SQL } from '../examples/nightly.js';
import { exactColumns } from '../formats/arrow/frames.js';
import { CORPUS, convert, differences, NO_CORPUS } from '../formats/parquet/corpus.js';
import { EMPTIES_IN_PARQUET, empties } from '../formats/parquet/empties.js';
import { FILTERS, oneGoodRowGroup, WANTED } from '../formats/parquet/pruning.js';
import { appendNights } from '../storage/drifting.js';
import { failureOf, folderWith, VEGA } from '../storage/fixtures.js';
import { columns, everyType, schema } from '../stored/table.js';
import { groupsFetched } from '../where/fetches.js';

const spark = new Session();
// DuckDB would otherwise fetch extensions from the network.
const duckdb = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
const query = async (sql) => (await duckdb.runAndReadAll(sql)).getRows();
const scratch = (name) => join(folderWith(), name);

/** The stored table in DuckDB's own words. Parquet has no duration, so DuckDB sees an interval as its microseconds. */
const EVERY_TYPE = {
  flag: ['BOOLEAN', 'true', 'false', 'true'],
  i8: ['TINYINT', '-128', '127', '0'],
  i16: ['SMALLINT', '-32768', '32767', '0'],
  i32: ['INTEGER', '-2147483648', '2147483647', '0'],
  i64: ['BIGINT', '-9223372036854775808', '9223372036854775807', '9007199254740993'],
  f32: ['FLOAT', '-0.0', 'nan', '1.5'],
  f64: ['DOUBLE', '-0.0', 'nan', '-inf'],
  d9: ['DECIMAL(9,2)', '-9999999.99', '0.10', '5.00'],
  d18: ['DECIMAL(18,4)', '-99999999999999.9999', '0.0001', '1.0000'],
  d38: ['DECIMAL(38,1)', `-${'9'.repeat(37)}.9`, `${'9'.repeat(37)}.9`, '-0.1'],
  text: ['VARCHAR', '', '\ufeffé😀\0"', '00501'],
  bytes: ['BLOB', '', '\\x00\\xFF\\x80', '\\x01'],
  day: ['DATE', '0001-01-01', '9999-12-31', '1582-10-10'],
  instant: [
    'TIMESTAMP WITH TIME ZONE',
    '0001-01-01 00:00:00+00',
    '9999-12-31 23:59:59.999999+00',
    '1969-12-31 23:59:59.999999+00',
  ],
  wall: ['TIMESTAMP', '1900-01-01 00:00:00', '2024-03-10 02:30:00.000001', '1970-01-01 00:00:00'],
  span: ['BIGINT', '1', '-273906789012', '864000000000000'],
  lists: ['VARCHAR[][]', '[[], NULL, [a, NULL]]', '[]', '[[b]]'],
  byDay: ['MAP(DATE, DOUBLE)', '{2024-02-29=-0.0}', '{}', '{1970-01-01=NULL, 1969-12-31=1.0}'],
  record: [
    'STRUCT(a INTEGER, "b.c" STRUCT(d BIGINT[]))',
    "{'a': 1, 'b.c': {'d': [1, NULL]}}",
    "{'a': 2, 'b.c': NULL}",
    "{'a': 3, 'b.c': {'d': NULL}}",
  ],
};

test.each([1, 3])('DuckDB reads every type of ours, plain and through dictionaries: %i times over', async (times) => {
  const file = scratch('ours.parquet');
  await Array(times)
    .fill(everyType())
    .reduce((a, b) => a.union(b))
    .write.parquet(file);
  await query("set timezone = 'UTC'");
  for (const [name, [type, first, second, fourth]] of Object.entries(EVERY_TYPE)) {
    const rows = await query(
      `select typeof("${name}"), encode("${name}"::varchar) from '${file}' offset ${4 * times - 4}`,
    );
    // As bytes, because the Node binding drops a string's leading U+FEFF.
    const texts = rows.map(([found, blob]) => [found, blob && Buffer.from(blob.bytes).toString()]);
    expect(texts).toEqual([first, second, null, fourth].map((text) => [type, text]));
  }
  expect(await query(`select count(nothing), count(*), sum(id), sum(len(tags)) from '${file}'`)).toEqual([
    [0, 4, 10, 3].map((n) => BigInt(n * times)),
  ]);
});

test.each(['snappy', 'zstd', 'gzip', 'lz4_raw', 'brotli', 'uncompressed', 'snappy, parquet_version v2'])(
  "we read every type of DuckDB's: %s",
  async (compression) => {
    const [ours, theirs] = [scratch('ours.parquet'), scratch('theirs.parquet')];
    await everyType().write.parquet(ours);
    const names = Object.keys(EVERY_TYPE).filter((name) => name !== 'span');
    await query(`copy (select "${names.join('", "')}" from '${ours}') to '${theirs}' (compression ${compression})`);
    const df = await spark.read.parquet(theirs);
    expect(df.dtypes).toEqual(everyType().select(...names).dtypes);
    expect(exactColumns(df)).toEqual(names.map((name) => columns[schema.fieldNames().indexOf(name)]));
  },
);

async function fromDuckDb(expression, options) {
  const file = scratch('x.parquet');
  await query(`copy (select ${expression} as x) to '${file}'`);
  return spark.read.parquet(file, options);
}

test.each([
  ['255::utinyint', 'smallint', 255],
  ['65535::usmallint', 'int', 65535],
  ['4294967295::uinteger', 'bigint', 4294967295n],
  ['18446744073709551615::ubigint', 'decimal(20,0)', '18446744073709551615'],
  ["'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid", 'string', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  [`'{"n": 1.10}'::json`, 'string', '{"n": 1.10}'],
  ["'b'::enum('a', 'b')", 'string', 'b'],
  ["interval '2 days 1.5 seconds'", 'interval day to second', 'P2DT1.5S'],
  ["'2024-01-01 00:00:00.123'::timestamp_ms", 'timestamp_ntz', '2024-01-01T00:00:00.123'],
  ["'2024-01-01 00:00:00.123456'::timestamp_ns", 'timestamp_ntz', '2024-01-01T00:00:00.123456'],
  ["time '10:00:00.25'", 'time(6)', '10:00:00.25'],
  ['[1, 2]::int[2]', 'array<int>', [1, 2]],
  ['map {[1]: 2}', 'map<array<int>,int>', [[[1], 2]]],
])("DuckDB's %s is a %s", async (expression, type, value) => {
  const df = await fromDuckDb(expression);
  expect([df.dtypes, exactColumns(df)]).toEqual([[['x', type]], [[value]]]);
});

test.each([
  ["time '24:00'", 'time of day'],
  ["interval '1 month'", 'months'],
  ["'2024-01-01 00:00:00.123456789'::timestamp_ns", 'nanosAsLong'],
])("DuckDB's %s is refused by name", async (expression, words) => {
  const { path, message } = await failureOf(fromDuckDb(expression));
  expect([path, message]).toEqual(['x', expect.stringContaining(words)]);
});

test('the bounds that we write never make DuckDB skip a row', async () => {
  const file = scratch('groups.parquet');
  const df = everyType().select(
    'id',
    'flag',
    'i8',
    'i64',
    'f32',
    'f64',
    'd9',
    'd18',
    'd38',
    'text',
    'bytes',
    'day',
    'wall',
  );
  await df.write.parquet(file, { rowGroupSize: 2 });
  for (const name of df.columns) {
    for (const id of [1, 2, 4]) {
      await query(`set variable wanted = (select "${name}" from '${file}' limit 1 offset ${id - 1})`);
      expect([name, await query(`select id from '${file}' where "${name}" = getvariable('wanted')`)]).toEqual([
        name,
        expect.arrayContaining([[id]]),
      ]);
    }
  }
});

test.each(FILTERS)('DuckDB skips row groups where %s', async (filter) => {
  const file = scratch('pruned.parquet');
  writeFileSync(file, await oneGoodRowGroup());
  expect(await query(`select id from '${file}' where ${filter}`)).toEqual([[WANTED]]);
  await expect(query(`select sum(id) from '${file}'`)).rejects.toThrow();
});

test('flights-3m has the counts and sums that DuckDB finds, and so has our copy of it', async () => {
  const [original, copy] = [`${VEGA}flights-3m.parquet`, scratch('copy.parquet')];
  const byOrigin = new Map();
  for await (const batch of spark.readStream.parquet(original)) {
    const [dates, delays, distances] = ['date', 'delay', 'distance'].map(
      (name) => batch.toArrow().getChild(name).data[0].values,
    );
    const destinations = batch.column('destination');
    for (const [row, origin] of [...batch.column('origin')].entries()) {
      const sums = byOrigin.get(origin) ?? byOrigin.set(origin, [origin, 0n, 0n, 0n, 0n, 0n]).get(origin);
      sums[1]++;
      sums[2] += dates[row];
      sums[3] += delays[row];
      sums[4] += distances[row];
      if (destinations[row] < origin) sums[5]++;
    }
  }
  await spark.readStream.parquet(original).write.parquet(copy);
  const totals =
    'origin, count(*), sum(epoch_us(date)), sum(delay), sum(distance), count(*) filter (destination < origin)';
  for (const file of [original, copy]) {
    expect([...byOrigin.keys()].sort().map((origin) => byOrigin.get(origin))).toEqual(
      await query(`select ${totals} from '${file}' group by 1 order by 1`),
    );
  }
  expect([...byOrigin.values()].reduce((sum, [, count]) => sum + count, 0n)).toBe(3_000_000n);
});

test("Hive's layout goes both ways", async () => {
  const rows = [
    [1n, 'a/b é%'],
    [2n, null],
    [3n, '..'],
  ];
  const [ours, theirs] = [scratch('ours'), scratch('theirs')];
  await createDataFrame(rows, 'id long, k string').write.parquet(ours, { partitionBy: 'k' });
  expect(await query(`select id, k from '${ours}/*/*.parquet' order by id`)).toEqual(rows);
  await query(`copy (from '${ours}/*/*.parquet') to '${theirs}' (format parquet, partition_by k)`);
  const back = await spark.read.parquet(theirs, { longs: 'bigint' });
  expect(
    back
      .collect()
      .map((row) => [...row])
      .sort(),
  ).toEqual(rows);
});

test.each([
  ['utinyint', 0n, 2n ** 8n],
  ['usmallint', 0n, 2n ** 16n],
  ['uinteger', 0n, 2n ** 32n],
  ['ubigint', 0n, 2n ** 64n],
  ['integer', -(2n ** 31n), 2n ** 32n],
  ['bigint', -(2n ** 63n), 2n ** 64n],
])("DuckDB's deltas of %s are exact, at every bit width and where they wrap", async (type, min, range) => {
  const columns = [[range - 1n, 1n, 2n, range / 2n, 0n, range - 1n], [(range / 4n) * 3n], [0n, range - 1n, 0n]];
  const mixed = [range - 2n];
  for (let spread = 2n, state = 1n; spread <= range; spread *= 2n) {
    for (let i = 0; i < 300; i++) {
      state = BigInt.asUintN(96, state * 6364136223846793005n + 1442695040888963407n);
      mixed.push((mixed.at(-1) + ((state >> 32n) % spread)) % range);
    }
  }
  for (const offsets of [...columns, mixed]) {
    const [file, values] = [scratch('deltas.parquet'), offsets.map((offset) => String(min + offset))];
    const select = `select unnest(string_split('${values}', ','))::${type} x`;
    await query(`copy (${select}) to '${file}' (parquet_version v2, dictionary_size_limit 1)`);
    if (offsets === mixed) {
      expect(await query(`select encodings from parquet_metadata('${file}')`)).toEqual([['DELTA_BINARY_PACKED']]);
    }
    expect(exactColumns(await spark.read.parquet(file))[0].map(String)).toEqual(values);
  }
});

const jsonRows = async (file) => (await query(`select to_json(t)::varchar from '${file}' t`)).flat();

test('DuckDB tells an empty struct from a null', async () => {
  const file = scratch('empties.parquet');
  await empties().write.parquet(file);
  expect((await jsonRows(file)).map((line) => JSON.parse(line))).toEqual(EMPTIES_IN_PARQUET);
});

test.for(CORPUS.length ? CORPUS : ['real files'])('DuckDB reads back the values of %s', async (name, { skip }) => {
  skip(CORPUS.length === 0, NO_CORPUS);
  const file = scratch('converted.parquet');
  await convert(name, file);
  expect(differences(name, await jsonRows(file))).toEqual([]);
});

test('DuckDB sums a folder that was appended to, and merges its fields by name', async () => {
  const folder = scratch('nights');
  await appendNights(folder);
  expect(await query(`select sum(price) from '${folder}/*.parquet'`)).toEqual([[9.5]]);
  const merged = `read_parquet('${folder}/*.parquet', union_by_name = true)`;
  expect(await query(`select max(note), max("user".age), max(tags[1]), sum(tip) from ${merged}`)).toEqual([
    ['late', 30n, 't', 0.5],
  ]);
});

test("DuckDB reads the right sums from the nightly job's folder", async () => {
  const folder = scratch('orders');
  await runNights(folder);
  expect(await query(`select ${TOTALS_SQL} from read_parquet('${folder}/*/*.parquet', union_by_name = true)`)).toEqual([
    TOTALS,
  ]);
});

test.each([
  ['i::int', 'v = 3000'],
  ['(i + 2147480648)::uinteger', 'v = 2147483648'],
  ['(i::hugeint + 9223372036854772808)::ubigint', 'v = 9223372036854775808'],
  ['(i - 3000)::decimal(9,2)', 'v = -1'],
  ['(i - 3000)::decimal(18,2)', 'v = -1'],
  ['(i - 3000)::decimal(38,2)', 'v = -1'],
  ['(i - 3000)::double', 'v = 0'],
  ["date '1970-01-01' + i::int", "v = date '1978-03-20'"],
  ["(timestamp '1970-01-01' + to_seconds(i))::timestamp_ms", "v = '1970-01-01 00:50:00'"],
  ["(timestamp '1970-01-01' + to_seconds(i))::timestamp_ns", "v = '1970-01-01 00:50:00'"],
  ["lpad(i::varchar, 4, '0') || repeat('é', 300)", "v like '3000%'"],
  ["(printf('%08x', i * 600000) || '-0000-0000-0000-000000000000')::uuid", "v like '8f0d1800%'"],
  ['{n: i}', 'v.n = 3000'],
  ['nullif(i, 3000)', 'v is null'],
])("where skips DuckDB's row groups of %s", async (value, where) => {
  const file = scratch('sorted.parquet');
  await query(`copy (select ${value} as v from range(6144) t(i)) to '${file}' (row_group_size 2048)`);
  expect(await groupsFetched(new Uint8Array(readFileSync(file)), where)).toEqual([1]);
});

test("where finds a NaN in DuckDB's row groups", async () => {
  const file = scratch('nan.parquet');
  await query(
    `copy (select if(i = 3000, 'nan'::double, i) as v from range(6144) t(i)) to '${file}' (row_group_size 2048)`,
  );
  expect(await groupsFetched(new Uint8Array(readFileSync(file)), 'v > 10000')).toContain(1);
});
