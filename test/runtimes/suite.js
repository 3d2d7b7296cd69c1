// The one suite that every runtime runs. It takes the library as an argument, and uses nothing but web APIs and Zod.

const spell = (value) => JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}n` : part));

function same(found, wanted) {
  if (spell(found) !== spell(wanted))
    throw new Error(`Found ${spell(found)?.slice(0, 400)}, not ${spell(wanted).slice(0, 400)}`);
}

async function failure(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** A stream of `text` in chunks of `size` bytes, which cuts characters in two. */
function streamOf(text, size) {
  const bytes = new TextEncoder().encode(text);
  let at = 0;
  return new ReadableStream({
    pull(controller) {
      if (at >= bytes.length) return controller.close();
      controller.enqueue(bytes.slice(at, at + size));
      at += size;
    },
  });
}

async function bytesOf(write) {
  const chunks = [];
  await write(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Enough rows for several batches, and for the generated loop where a runtime allows one. */
const manyRows = () =>
  Array.from({ length: 30_000 }, (_, id) => ({
    id,
    name: id % 7 === 0 ? null : `né ${id} 東京 🚀`,
    place: { tags: ['a', 'b'].slice(id % 3), x: id + 0.5 },
  }));
const jsonLines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');

export const CASES = {
  'the examples of createDataFrame'({ spark, Row, StructType, StructField, StringType, IntegerType }) {
    const tuples = [['Alice', 1]];
    const rdd = spark.sparkContext.parallelize(tuples);
    const ages = rdd.map((row) => row[1]);
    const Person = Row('name', 'age');
    const schema = new StructType([
      new StructField('name', new StringType(), true),
      new StructField('age', new IntegerType(), true),
    ]);
    const alice = "Row(name='Alice', age=1)";
    for (const [parameters, ...wanted] of [
      [[tuples], "Row(_1='Alice', _2=1)"],
      [[tuples, ['name', 'age']], alice],
      [[[{ name: 'Alice', age: 1 }]], "Row(age=1, name='Alice')"],
      [[rdd], "Row(_1='Alice', _2=1)"],
      [[rdd, ['name', 'age']], alice],
      [[rdd.map((row) => Person(...row))], alice],
      [[rdd, schema], alice],
      [[spark.createDataFrame(rdd, ['name', 'age']).toPandas()], alice],
      [[{ columns: [0, 1], data: [[1, 2]] }], 'Row(0=1, 1=2)'],
      [[rdd, 'a: string, b: int'], "Row(a='Alice', b=1)"],
      [[ages, 'int'], 'Row(value=1)'],
      [[spark.sparkContext.emptyRDD(), schema]],
      [[[], new StructType([])]],
    ]) {
      const rows = spark.createDataFrame(...parameters).collect();
      same(rows.map(String), wanted);
    }
    same(spark.sparkContext.emptyRDD().toDF(schema).columns, ['name', 'age']);
  },

  'nested rows over several batches'({ createDataFrame }) {
    const df = createDataFrame(manyRows());
    same(df.schema.simpleString(), 'struct<id:bigint,name:string,place:struct<tags:array<string>,x:double>>');
    same(df.toObjects(), manyRows());
  },

  'longs, decimals, times, bytes and maps'({ createDataFrame }) {
    const schema = 'n long, d decimal(6,2), t timestamp, b binary, m map<string,int>';
    const given = [2n ** 62n, '1.005', '2024-07-01 12:00:00', Uint8Array.of(0, 255), new Map([['k', 1]])];
    const { n, d, t, b, m } = createDataFrame([given], schema, { timeZone: 'Europe/Paris' }).first();
    same([n, d, t, [...b], [...m]], [2n ** 62n, '1.01', '2024-07-01T10:00:00.000Z', [0, 255], [['k', 1]]]);
  },

  async 'errors name their place'({ spark, createDataFrame, RowforgeError }) {
    const rows = [{ items: [{ qty: 1 }] }, { items: [{ qty: 2 }, { qty: 3e9 }] }];
    const error = await failure(() => createDataFrame(rows, 'items array<struct<qty: int>>'));
    same([error instanceof RowforgeError, error.code], [true, 'VALUE_OUT_OF_BOUNDS']);
    same([error.row, error.path], [1, 'items[1].qty']);
    same((await failure(() => createDataFrame([1], 'boolean'))).code, 'FIELD_DATA_TYPE_UNACCEPTABLE');
    const broken = await failure(() => spark.read.json({ text: '{"a":1}\n{"a":}\n{"a":3}\n' }));
    same([broken.code, broken.line], ['MALFORMED_RECORD', 2]);
    const kept = createDataFrame([[1], ['x'], [3]], 'n int', { mode: 'DROPMALFORMED' });
    same([kept.column('n'), kept.rejects.count], [[1, 3], 1]);
  },

  async 'streamed JSON Lines'({ spark }) {
    const batches = [];
    for await (const batch of spark.readStream.json(streamOf(jsonLines(manyRows()), 4099))) {
      batches.push(batch.toObjects());
    }
    same(batches.length > 1, true);
    same(batches.flat(), manyRows());
  },

  async 'streamed CSV'({ spark }) {
    const rows = [];
    const text = 'zip;city;price\r\n00501;"Zürich; ""HB""";1,5\r\n10001;東京;\r\n';
    for await (const batch of spark.readStream.csv(streamOf(text, 3))) rows.push(...batch.toObjects());
    same(rows, [
      { zip: '00501', city: 'Zürich; "HB"', price: 1.5 },
      { zip: '10001', city: '東京', price: null },
    ]);
  },

  async 'a Blob, a Response, gzip and Windows-1252'({ spark }) {
    const text = 'a\né€\n';
    const gzipped = new Blob([text]).stream().pipeThrough(new CompressionStream('gzip'));
    for (const source of [new Blob([text]), new Response(text), gzipped, Uint8Array.of(97, 10, 0xe9, 0x80, 10)]) {
      same((await spark.read.csv(source)).toObjects(), [{ a: 'é€' }]);
    }
  },

  async 'a statement in Windows-1251, by its remedies alone'({ spark }) {
    const inCyrillic = (text) =>
      Uint8Array.from(text, (c) => (c < '\x80' ? c : String.fromCharCode(c.charCodeAt() - 0x350)).charCodeAt());
    const bytes = inCyrillic(
      'Дата;Описание;Сумма\n16/08/95;Оплата товаров в магазине;-1 200,50 EUR\n17/08/95;Перевод на счет;7 EUR\n',
    );
    let [options, df] = [{ onWarning() {} }];
    for (let round = 0; round < 5; round++) {
      df = await spark.read.csv(bytes, options).catch((error) => ({ warnings: [error] }));
      options = { ...options, ...df.warnings[0]?.remedies[0].options };
    }
    same(df.toObjects()[0], {
      Дата: '1995-08-16T00:00:00.000Z',
      Описание: 'Оплата товаров в магазине',
      Сумма: '-1200.50',
    });
  },

  async 'a Zod schema, a check and a unique key'({ spark }) {
    // A page without a bundler can import Zod only by its path.
    const { z } = await import('./node_modules/zod/index.js');
    const text = 'id,email,seats\n1,a@example.com,2\n0,nobody,2\n1,b@example.com,2\n2,c@example.com,9\n';
    const df = await spark.read.csv(streamOf(text, 7), {
      schema: z.object({ id: z.int().min(1), email: z.email(), seats: z.int() }),
      checks: { small: 'seats <= 5' },
      unique: ['id'],
      mode: 'DROPMALFORMED',
    });
    same(df.toObjects(), [{ id: 1, email: 'a@example.com', seats: 2 }]);
    const faults = df.rejects.samples.flatMap(({ errors }) => errors);
    same(
      faults.map(({ line, path, rule, code }) => `${line} ${path} ${rule ?? code}`),
      ['3 id minimum', '3 email format', '4 id DUPLICATE_KEY', '5 seats small'],
    );
  },

  async 'Arrow out and back in'({ spark, createDataFrame }) {
    const df = createDataFrame(manyRows());
    const file = df.toIPC({ format: 'file' });
    same(new TextDecoder().decode(file.subarray(0, 6)), 'ARROW1');
    same([df.toArrow().numRows, df.toArrow().getChild('name').get(1)], [30_000, 'né 1 東京 🚀']);
    same(createDataFrame(df.toArrow()).toObjects(), manyRows());
    for (const bytes of [file, df.toIPC(), await bytesOf((sink) => df.write.arrow(sink))]) {
      same((await spark.read.arrow(bytes)).toObjects(), manyRows());
    }
  },

  async 'CSV and JSON out'({ createDataFrame }) {
    const df = createDataFrame(
      [[-7, 0.1 + 0.2, 1e-30, 'a,"é"', [new Date(0)]]],
      'n long, x double, y double, s string, t array<date>',
    );
    const textOf = async (format) => new TextDecoder().decode(await df.write.toBytes(format));
    same(await textOf('csv'), 'n,x,y,s,t\n-7,0.30000000000000004,1e-30,"a,""é""","[""1970-01-01""]"\n');
    same(await textOf('json'), '{"n":-7,"x":0.30000000000000004,"y":1e-30,"s":"a,\\"é\\"","t":["1970-01-01"]}\n');
  },

  async 'Parquet out and back in'({ spark, createDataFrame, RowforgeError }) {
    const rows = manyRows().slice(0, 3000);
    const bytes = await bytesOf((sink) => createDataFrame(rows).write.parquet(sink));
    same((await spark.read.parquet(bytes)).toObjects(), rows);
    for (const compression of ['zstd', 'gzip']) {
      const compressed = await createDataFrame(rows).write.toBytes('parquet', { compression });
      same((await spark.read.parquet(compressed)).toObjects(), rows);
    }
    same((await failure(() => spark.read.parquet(bytes.subarray(0, 100)))) instanceof RowforgeError, true);
  },
};

function allowsCodeGeneration() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

/** Returns `'passed'` or the error for each case, and whether the runtime allows `new Function`. */
export async function runSuite(rowforge) {
  const outcomes = {};
  for (const [name, run] of Object.entries(CASES)) {
    try {
      await run({ ...rowforge, spark: new rowforge.Session() });
      outcomes[name] = 'passed';
    } catch (error) {
      outcomes[name] = `${error}\n${error.stack}`;
    }
  }
  return { outcomes, generatesCode: allowsCodeGeneration() };
}
