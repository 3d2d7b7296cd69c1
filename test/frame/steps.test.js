// What test/oracle cannot compare: exact values, many batches, streams, and our own errors.
import fc from 'fast-check';
import { createDataFrame, IntegerType, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';

const spark = new Session({ onWarning() {} });
const fault = (code, more) => expect.objectContaining({ code, ...more });
const json = async ({ write }) => new TextDecoder().decode(await write.toBytes('json'));
const ids = (count) => Array.from({ length: count }, (_, id) => ({ id }));
const inBatches = (rows, schema, size) => {
  let df = spark.createDataFrame([], schema);
  for (let at = 0; at < rows.length; at += size)
    df = df.union(spark.createDataFrame(rows.slice(at, at + size), schema));
  return df;
};

test('values that a step does not touch stay exact', async () => {
  const row = (id, at) => [id, `2024-01-01T00:00:00.00000${at}Z`, 2n ** 63n - 1n, '0.100000000000000000001', null];
  const df = createDataFrame(
    [row(1, 1), row(2, 1), row(3, 2), row(3, 2)],
    'id int, at timestamp, n long, d decimal(30,21), s string',
  );
  const cleaned = df
    .filter(({ id }) => id !== 2)
    .withColumn('copy', ({ at }) => at)
    .fillna('x')
    .dropna()
    .dropDuplicates(['at'])
    .drop('id');
  const line = (at) =>
    `{"at":"2024-01-01T00:00:00.00000${at}Z","n":9223372036854775807,"d":0.100000000000000000001,"s":"x","copy":"2024-01-01T00:00:00.00000${at}Z"}\n`;
  expect(await json(cleaned)).toBe(line(1) + line(2));
});

test('each step agrees with the same work on arrays, however the rows are cut into batches', () => {
  const orNull = (arbitrary) => fc.option(arbitrary, { freq: 3 });
  const text = orNull(fc.constantFrom('', 'a', 'é,b', '~'));
  const item = orNull(fc.record({ s: text }, { noNullPrototype: true }));
  const row = fc.record(
    {
      n: orNull(fc.integer({ min: 0, max: 3 })),
      b: orNull(fc.boolean()),
      u: item,
      l: orNull(fc.array(item, { maxLength: 2 })),
    },
    { noNullPrototype: true },
  );
  const schema = 'n int, b boolean, u struct<s: string>, l array<struct<s: string>>';
  const holds = (rows, size) => {
    const df = inBatches(rows, schema, size);
    const keep = ({ n }) => n > 1;
    expect(df.filter(keep).toObjects()).toEqual(rows.filter(keep));
    expect(df.withColumn('n', ({ u }) => u?.s, 'string').toObjects()).toEqual(
      rows.map((r) => ({ ...r, n: r.u?.s ?? null })),
    );
    expect(
      df
        .filter(keep)
        .select('u.s', 'l.s')
        .collect()
        .map((r) => [...r]),
    ).toEqual(rows.filter(keep).map(({ u, l }) => [u?.s ?? null, l?.map((each) => each?.s ?? null) ?? null]));
    expect(
      df
        .drop('l.s')
        .column('l')
        .map((l) => l?.map((each) => each && [...each])),
    ).toEqual(rows.map(({ l }) => l?.map((each) => each && [])));
    expect(df.dropna({ subset: ['n', 'u.s'] }).toObjects()).toEqual(
      rows.filter((r) => r.n !== null && typeof r.u?.s === 'string'),
    );
    expect(df.fillna({ n: 9, b: true, u: { s: '?' } }).toObjects()).toEqual(
      rows.map((r) => ({ ...r, n: r.n ?? 9, b: r.b ?? true, u: r.u ?? { s: '?' } })),
    );
    const key = ({ u, l }) => JSON.stringify([u, l]);
    expect(df.dropDuplicates(['u', 'l']).toObjects()).toEqual(
      rows.filter((r, at) => rows.findIndex((o) => key(o) === key(r)) === at),
    );
  };
  fc.assert(fc.property(fc.array(row, { maxLength: 40, size: 'max' }), fc.integer({ min: 1, max: 20 }), holds), {
    seed: 18,
    numRuns: 60,
  });
});

describe('functions of a row', () => {
  const df = spark.createDataFrame(ids(3));

  test('a new column lines up with a frame whose batches end elsewhere', () => {
    const wide = inBatches(ids(150_000), 'id int', 49_999).withColumn('twice', ({ id }) => 2 * id, new IntegerType());
    expect(wide.filter(({ id, twice }) => twice === 2 * id).count()).toBe(150_000);
  });

  test('an expression, a throw and a promise are errors that say so', () => {
    expect(() => df.filter(true)).toThrow(/a function of a row, or a condition/);
    expect(() => df.withColumn('a', 'id + 1')).toThrow(/no expressions.*withColumn\('total', \(row\) =>/);
    expect(() => df.withColumn('a', 1)).toThrow(fault('INVALID_ARGUMENT'));
    expect(() => df.withColumn('a', () => 1, { mode: 'PERMISSIVE' })).toThrow(/type must be a DataType/);
    expect(() => df.filter(async () => false)).toThrow(/synchronous/);
    const cause = new Error('no');
    const throwing = ({ id }) => {
      if (id === 2) throw cause;
    };
    expect(() => df.filter(throwing)).toThrow(fault('FAILED_EXECUTE_UDF', { row: 2, cause }));
  });

  test('new values are verified, under the mode of the call and not that of the reading', () => {
    const lax = spark.createDataFrame([[1], [300], ['x'], [2]], 'n int', { mode: 'DROPMALFORMED' });
    const narrow = (options) => lax.withColumn('b', ({ n }) => n, 'tinyint', options);
    expect(narrow).toThrow(fault('VALUE_OUT_OF_BOUNDS', { row: 1, path: 'b' }));
    expect(() => lax.to('n tinyint')).toThrow(fault('VALUE_OUT_OF_BOUNDS', { row: 1, path: 'n' }));
    expect(narrow({ mode: 'PERMISSIVE' }).column('b')).toEqual([1, null, 2]);
    const dropped = narrow({ mode: 'DROPMALFORMED' });
    expect(dropped.collect().map((row) => [...row])).toEqual([
      [1, 1],
      [2, 2],
    ]);
    expect(dropped.rejects.samples.map(({ record }) => record[0])).toEqual(['x', 300]);
    expect(lax.to('n tinyint', { mode: 'DROPMALFORMED' }).rejects.count).toBe(2);
  });

  test('an inferred column is explained, and is void in a frame without rows', () => {
    expect(df.withColumn('s', ({ id }) => `${id}`).explainSchema()).toMatch(/^id: long\n.*\ns: string\n {2}3 string/);
    expect(df.limit(0).withColumn('s', String).dtypes[1]).toEqual(['s', 'void']);
  });
});

describe('paths', () => {
  const df = spark.createDataFrame([{ '*': 1, 'a.b': 2, a: { b: 3, 'c.d': 4 }, m: new Map([['k', 5]]) }]);

  test("a column's own name wins over a path", () => {
    expect([...df.select('*', 'a.b', '`a`.b', 'a.`c.d`').first()]).toEqual([1, 2, 3, 4]);
    expect(df.drop('a.b', '*', 'm').toObjects()).toEqual([{ a: { b: 3, 'c.d': 4 } }]);
    expect(df.drop('a.`c.d`').column('a')[0].asDict()).toEqual({ b: 3 });
  });

  test('a key of a map cannot be dropped, and is not passed over', () => {
    expect(() => df.drop('m.k')).toThrow(fault('INVALID_EXTRACT_BASE_FIELD_TYPE'));
  });

  test('a misspelt field names its path and the nearest name', () => {
    expect(() => df.select('a.bb')).toThrow(/no column 'a.bb'.\nDid you mean 'b'/);
  });
});

describe('fillna', () => {
  test('a column of only nulls takes the type of a value that is meant for it', () => {
    const df = spark.createDataFrame([{ a: null, b: null }]);
    expect(df.fillna('x').toObjects()).toEqual([{ a: null, b: null }]);
    expect(df.fillna('x', 'a').fillna({ b: 1 }).toObjects()).toEqual([{ a: 'x', b: 1 }]);
  });

  test('a value that does not fit is an error only where there is a gap', () => {
    const df = spark.createDataFrame(
      [
        [1, null],
        [2, 1.5],
      ],
      'id int, x double',
    );
    expect(df.fillna(0.5).column('x')).toEqual([0.5, 1.5]);
    expect(() => spark.createDataFrame([[1], [null]], 'id int').fillna(0.5)).toThrow(
      expect.objectContaining({ row: 1, path: 'id' }),
    );
    for (const value of [null, undefined, [1], new Date(), { x: null }])
      expect(() => df.fillna(value)).toThrow(fault('INVALID_ARGUMENT'));
  });
});

test('maps with the same entries in another order are duplicates', () => {
  const maps = [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    { a: 2, b: 1 },
  ];
  expect(
    spark
      .createDataFrame(
        maps.map((map) => [map]),
        'm map<string,int>',
      )
      .distinct()
      .count(),
  ).toBe(2);
});

test.each(['groupBy', 'join', 'orderBy', 'sort', 'createOrReplaceTempView'])(
  '%s shows the way to an engine',
  (method) => {
    expect(() => spark.range(1)[method]('id')).toThrow(
      new RegExp(`${method} needs a query engine[^]*DuckDB.*Polars.*Spark`),
    );
  },
);

describe('streams', () => {
  const stream = (rows = ids(30_000)) => spark.readStream.rows(rows);

  test('give what a frame gives', async () => {
    const clean = (source) =>
      source
        .where(({ id }) => id % 3 > 0)
        .withColumn('o', ({ id }) => (id % 5 ? { half: id / 2, gone: 1 } : null))
        .drop('o.gone')
        .select('*', 'o.half')
        .fillna({ half: -1 })
        .dropna({ thresh: 2 })
        .withColumnRenamed('half', 'h')
        .to('h double, id int', { extraFields: 'ignore' })
        .toDF('x', 'y');
    const text = await json(clean(stream()));
    expect(text.split('\n')).toHaveLength(20_001);
    expect(text).toBe(await json(clean(spark.createDataFrame(ids(30_000)))));
  });

  test('infer a new column from rows that a filter has left, and count rows across batches', async () => {
    const late = stream()
      .filter(({ id }) => id >= 29_999)
      .withColumn('s', ({ id }) => `${id}`);
    expect(await json(late)).toBe('{"id":29999,"s":"29999"}\n');
    const changing = stream().withColumn('n', ({ id }) => (id < 25_000 ? 1 : 0.5));
    await expect(json(changing)).rejects.toThrow(/row 25000, field n.*Give withColumn a type/s);
    await expect(
      json(
        stream()
          .to('id smallint')
          .withColumn('b', ({ id }) => (id < 20_000 ? 0 : id), 'tinyint'),
      ),
    ).rejects.toThrow(/row 20000/);
  });

  test('release the source when the loop is left', async () => {
    let isClosed = false;
    function* endless() {
      try {
        for (let id = 0; ; id++) yield { id };
      } finally {
        isClosed = true;
      }
    }
    for await (const _ of stream(endless())
      .withColumn('a', () => 1)
      .dropna())
      break;
    expect(isClosed).toBe(true);
  });

  test.each(['dropDuplicates', 'describe'])('refuse %s, which needs every row', (method) => {
    expect(() => stream()[method]()).toThrow(fault('UNSUPPORTED_OPERATION'));
  });
});
