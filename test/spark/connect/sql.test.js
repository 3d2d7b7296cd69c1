// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is Spark's syntax for a variable.
import { RowforgeError } from 'rowforge';
import { SparkError } from 'rowforge/connect';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test, vi } from 'vitest';
import { objectsOf, open } from './cluster.js';

describe('parameters', () => {
  const same = (type, ...values) => values.map((value) => [value, type, value]);
  const CASES = [
    ...same('void', null),
    ...same('boolean', true, false),
    ...same('int', 0, -(2 ** 31)),
    ...same('bigint', 2 ** 31, -(2n ** 63n), 2n ** 63n - 1n),
    ...same('double', 0.1, -0, Number.NaN, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE),
    ...same('string', '', "'; drop table t --", '\\', "\\'", '\\n\n\0é😀', ':p0 ?', '${java.version}', '$${a}', '/*'),
    ...same('binary', new Uint8Array(), new Uint8Array([0, 255])),
    ...same('timestamp', new Date(-1), new Date('2024-11-03T08:30:00Z'), new Date('2024-11-03T09:30:00Z')),
    ...same('array<bigint>', [1, null]),
    ...same('array<string>', ["'", '${java.version}']),
    ...same('array<timestamp>', [new Date('2024-11-03T09:30:00Z'), null, new Date(8e15), new Date(-8e15)]),
    ...same("struct<a', 7, '`b:bigint,at:timestamp>", { "a', 7, '`b": 1, at: new Date(0) }),
    ...same('array<struct<a:void,b:struct<>>>', [{ a: null, b: {} }, null]),
    ...same('array<void>', []),
    ...same('map<string,double>', new Map([['a', 0.5]])),
    ...same("struct<z:bigint,a':array<string>>", { z: 1, "a'": ['b'] }),
    [10n ** 30n, 'decimal(31,0)', `1${'0'.repeat(30)}`],
    [new Float32Array([0.5]), 'array<float>', [0.5]],
    [Temporal.PlainDate.from('2024-02-29'), 'date', new Date('2024-02-29')],
    [Temporal.PlainDateTime.from('2024-03-10T02:30'), 'timestamp_ntz', new Date('2024-03-10T02:30Z')],
    [Temporal.Duration.from('-PT0.000001S'), 'interval day to second', '-PT0.000001S'],
  ];

  test.each([
    ['by name', (index) => `:p${index}`, (values) => Object.fromEntries(values.map((value, at) => [`p${at}`, value]))],
    ['by position', () => '?', (values) => values],
  ])('bound %s keep their values and types', async (_, marker, parameters) => {
    // Two of the timestamps are the same time of day in this zone, on the night that its clocks go back.
    const cluster = await open({ timeZone: 'America/Los_Angeles' });
    const query = `select ${CASES.map((_, index) => `${marker(index)} as c${index}`)}`;
    const frame = await cluster.sql(query, parameters(CASES.map(([value]) => value))).toLocal();
    const values = Object.values(frame.toObjects()[0]);
    expect(frame.dtypes.map(([, type], index) => [type, values[index]])).toEqual(CASES.map((row) => row.slice(1)));
  });

  test('that are negative do not begin a comment after a minus', async () => {
    const cluster = await open();
    const query = "select 5-:a as a, -:b as b, '-:a' as text /* it's /* -:a */ */, r'\\' as raw, 1-:a as c";
    const named = await objectsOf(cluster.sql(query, { a: -3, b: -0.5 }));
    expect(named).toEqual([{ a: 8, b: 0.5, text: '-:a', raw: '\\', c: 4 }]);
    expect(await objectsOf(cluster.sql('select 5-? as a', [-3n]))).toEqual([{ a: 8 }]);
  });

  test('serve as a limit, a list and a table name', async () => {
    const cluster = await open();
    await cluster.sql('select * from range(9)').createTempView('digits');
    const query = 'select id from identifier(:view) where array_contains(:ids, id) order by id limit :most';
    const found = await objectsOf(cluster.sql(query, { view: 'digits', ids: [7, 2, 4], most: 2 }));
    expect(found).toEqual([{ id: 2 }, { id: 4 }]);
  });

  test('are verified strictly, whatever the mode of the session', async () => {
    const cluster = await open({ mode: 'PERMISSIVE', verifySchema: false });
    expect(() => cluster.sql('select :when', { when: new Date(Number.NaN) })).toThrow('field :when');
    await expect(cluster.sql('select :a', { b: 1 })).rejects.toMatchObject({ code: 'UNBOUND_SQL_PARAMETER' });
  });
});

test('a command runs when it is awaited, and once however often its result is read', async () => {
  const cluster = await open();
  await cluster.sql('declare variable runs int default 0');
  const increment = cluster.sql('set variable runs = runs + 1');
  const runs = async () => (await objectsOf(cluster.sql('select runs')))[0].runs;
  expect(await runs()).toBe(0);
  const result = await increment;
  await Promise.all([increment, increment.toLocal(), result.count()]);
  expect(await runs()).toBe(1);
});

test('show prints the first rows', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await (await open()).sql('select * from range(1000000000000)').show(1);
  expect(log.mock.calls).toEqual([['+---+\n| id|\n+---+\n|  0|\n+---+\nonly showing top 1 row']]);
  log.mockRestore();
});

test('any name can be given to a view, and stays a name', async () => {
  const cluster = await open();
  const names = ['select', 'a b', 'a`b', '`', 'a.b', "t'; drop view `select` --", 'é😀', "identifier('x')", '/* c */'];
  for (const name of names) await (await cluster.createDataFrame([{ name }])).createTempView([name]);
  for (const name of names) expect(await objectsOf(cluster.table([name]))).toEqual([{ name }]);
  const views = await objectsOf(cluster.sql('show views'));
  expect(views.map((view) => view.viewName).sort()).toEqual(names.toSorted());
});

test('a view belongs to its session, and is replaced only on request', async () => {
  const [cluster, other] = [await open(), await open()];
  await cluster.sql('select 1 as n').createTempView('mine');
  const second = cluster.sql('select 2 as n');
  await expect(second.createTempView('mine')).rejects.toMatchObject({ code: 'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS' });
  await second.createOrReplaceTempView('mine');
  expect(await objectsOf(cluster.table('mine'))).toEqual([{ n: 2 }]);
  await expect(other.table('mine').schema()).rejects.toMatchObject({ code: 'TABLE_OR_VIEW_NOT_FOUND' });
});

describe("Spark's error", () => {
  test.each([
    ['selec 1', 'PARSE_SYNTAX_ERROR', '42601', /^\[PARSE_SYNTAX_ERROR\] Syntax error.*\nselec 1\n\^\^\^/s],
    ['select * from missing', 'TABLE_OR_VIEW_NOT_FOUND', '42P01', /`missing` cannot be found/],
    ['select 1 / (id - 30000) from range(0, 40000, 1, 4)', 'DIVIDE_BY_ZERO', '22012', /Division by zero/],
    [`select raise_error('${'x'.repeat(9000)} the end')`, 'USER_RAISED_EXCEPTION', 'P0001', /x{9000} the end/],
  ])('reaches the caller whole: %#', async (query, code, sqlState, message) => {
    const cluster = await open();
    const error = await cluster
      .sql(query)
      .toLocal()
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SparkError);
    expect(error).toBeInstanceOf(RowforgeError);
    expect(error).toMatchObject({ code, sqlState, message: expect.stringMatching(message) });
    expect(error.stack).toContain(`SparkError: ${error.message}\n    at `);
    expect(await cluster.sql('select 1').count()).toBe(1);
  });
});
