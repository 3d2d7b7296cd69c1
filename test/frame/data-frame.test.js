import { inspect } from 'node:util';
import { tableFromIPC } from 'apache-arrow';
import { createDataFrame, DataFrame, Row } from 'rowforge';
import { describe, expect, test, vi } from 'vitest';

// test/oracle compares the layouts of show and printSchema with PySpark's.

const people = createDataFrame(
  [
    ['Alice', 1],
    ['Bob', null],
  ],
  'name string, age int',
);
const none = people.limit(0);

describe('reading rows', () => {
  test('a frame describes itself', () => {
    expect(people).toBeInstanceOf(DataFrame);
    expect(people.columns).toEqual(['name', 'age']);
    expect(people.dtypes).toEqual([
      ['name', 'string'],
      ['age', 'int'],
    ]);
    expect([people.count(), people.isEmpty(), none.isEmpty()]).toEqual([2, false, true]);
    expect(people.rejects).toEqual({ count: 0, samples: [] });
  });

  test('every way to read agrees, across batches', () => {
    const numbers = Array.from({ length: 2500 }, (_, n) => n);
    const half = createDataFrame(numbers);
    const [df, all] = [half.union(half), [...numbers, ...numbers]];
    const values = (rows) => rows.map((row) => row.value);
    for (const rows of [df.collect(), [...df], df.toObjects(), df.rdd.collect()]) expect(values(rows)).toEqual(all);
    expect(df.column('value')).toEqual(all);
    for (const n of [0, 1, 1024, 2500, 2501, 9999]) {
      for (const rows of [df.take(n), df.head(n), df.limit(n).collect()]) expect(values(rows)).toEqual(all.slice(0, n));
      expect(values(df.tail(n))).toEqual(n ? all.slice(-n) : []);
    }
  });

  test('first and head give one Row, or null', () => {
    expect([people.first(), people.head()]).toStrictEqual([
      Row({ name: 'Alice', age: 1 }),
      Row({ name: 'Alice', age: 1 }),
    ]);
    expect([none.first(), none.head()]).toEqual([null, null]);
  });

  test('collect gives Rows at every depth, and toObjects plain objects', () => {
    const record = { list: [{ x: 1 }], map: new Map([['k', { x: 2 }]]) };
    const df = createDataFrame([record]);
    expect(df.first()).toStrictEqual(Row({ list: [Row({ x: 1 })], map: new Map([['k', Row({ x: 2 })]]) }));
    expect(df.toObjects()).toStrictEqual([record]);
  });

  test('columns with one name are all collected, and toObjects refuses to lose one', () => {
    const df = people.toDF('a', 'a');
    expect([...df.first()]).toEqual(['Alice', 1]);
    expect(() => df.toObjects()).toThrow('DUPLICATE_FIELD_NAME');
    expect(() => df.column('a')).toThrow('AMBIGUOUS_REFERENCE');
  });

  test.each([
    () => people.take(-1),
    () => people.tail(1.5),
    () => people.limit(),
    () => people.showString('2'),
    () => people.showString(2, -1),
    () => people.showString(2, true, 1),
    () => people.union([]),
    () => people.toDF('a', 2),
  ])('a wrong argument is refused: %#', (call) => {
    expect(call).toThrow('INVALID_ARGUMENT');
  });
});

describe('looking at a frame', () => {
  const table = '+-----+----+\n| name| age|\n+-----+----+\n|Alice|   1|\n|  Bob|NULL|\n+-----+----+\n';

  test('show and printSchema print their texts', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    people.show();
    people.printSchema();
    const printed = log.mock.calls.flat();
    log.mockRestore();
    expect(printed).toEqual([
      table,
      'root\n |-- name: string (nullable = true)\n |-- age: integer (nullable = true)\n',
    ]);
  });

  test('console.log gives the columns, the count and the first rows', () => {
    expect(inspect(people)).toBe(`DataFrame[name: string, age: int], 2 rows\n${table.trimEnd()}`);
  });

  test('no control character in a name or a value reaches the terminal', () => {
    const text = '\x1b[2J\x9b\r\u202e';
    const df = createDataFrame([{ [text]: { [text]: [text] } }]);
    for (const output of [
      df.showString(1, false),
      df.showString(1, 0, true),
      df.schema.treeString(),
      df.explainSchema(),
      inspect(df),
      String(df.first()),
    ]) {
      expect(output).toContain('[2J');
      expect(output.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  test('explainSchema gives each kind seen, how often, and its first row', () => {
    const df = createDataFrame([
      { title: 'Up', cast: [{ age: 9 }] },
      { title: 1917, cast: null },
      { title: 'Her', cast: [] },
    ]);
    const title = 'title: string\n  2 string, first in row 0\n  1 long, first in row 1\n';
    expect(df.explainSchema()).toBe(
      'cast: array\n  2 array, first in row 0\n  1 null, first in row 1\n' +
        `cast[]: struct\n  1 struct, first in row 0\ncast[].age: long\n  1 long, first in row 0\n${title}`,
    );
    expect(df.select('title').explainSchema()).toBe(title);
    expect(people.explainSchema()).toBe('This schema was not inferred.\n');
  });
});

describe('handing a frame on', () => {
  test('toIPC writes the stream format, or the file format', () => {
    const isFile = (bytes) => Buffer.from(bytes).toString('latin1', 0, 6) === 'ARROW1';
    const outputs = [people.toIPC(), people.toIPC({ format: 'stream' }), people.toIPC({ format: 'file' })];
    expect(outputs.map(isFile)).toEqual([false, false, true]);
    for (const bytes of outputs) expect([...tableFromIPC(bytes).getChild('age')]).toEqual([1, null]);
    expect(() => people.toIPC({ format: 'feather' })).toThrow('INVALID_OPTION');
  });

  test("toPandas gives pandas' split form", () => {
    expect(people.toPandas()).toStrictEqual({
      columns: ['name', 'age'],
      index: [0, 1],
      data: [
        ['Alice', 1],
        ['Bob', null],
      ],
    });
  });

  test('JSON.stringify loses nothing of a frame or of its split form', () => {
    const df = createDataFrame([{ id: 2n ** 60n, m: new Map([['k', 1]]) }]);
    expect(JSON.stringify(df)).toBe('[{"id":"1152921504606846976","m":{"k":1}}]');
    expect(JSON.stringify(df.toPandas())).toBe(
      '{"columns":["id","m"],"index":[0],"data":[["1152921504606846976",{"k":1}]]}',
    );
  });
});
