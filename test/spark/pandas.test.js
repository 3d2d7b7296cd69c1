import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { base64, runPython, SAMPLES } from './pyarrow-frames.js';

const inPandas = (script, input = null) =>
  runPython(
    `
import base64, json, sys
import pandas as pd, pyarrow as pa

def ipc(frame):
    table, sink = pa.Table.from_pandas(frame), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return base64.b64encode(sink.getvalue()).decode()

given = json.load(sys.stdin)
${script}
json.dump(answer, sys.stdout)`,
    input,
  );

const readArrow = (text) => new Session().read.arrow(Buffer.from(text, 'base64'));

test('pandas.DataFrame(**toPandas()) has our columns, types and values, and to_json brings them back', () => {
  const records = [
    { name: 'Alice', age: 1, score: 0.25, member: true, tags: ['a'], home: { city: 'Oslo' } },
    { name: null, age: 2 ** 53 - 1, score: null, member: false, tags: [], home: null },
  ];
  const df = createDataFrame(records, null, { fieldOrder: 'source' });
  const { dtypes, text, split } = inPandas(
    `frame = pd.DataFrame(**given)
answer = {"dtypes": list(map(str, frame.dtypes)), "text": str(frame.loc[0].to_dict()), "split": frame.to_json(orient="split")}`,
    df.toPandas(),
  );
  expect(dtypes).toEqual(['object', 'int64', 'float64', 'bool', 'object', 'object']);
  expect(text).toBe(
    "{'name': 'Alice', 'age': 1, 'score': 0.25, 'member': True, 'tags': ['a'], 'home': {'city': 'Oslo'}}",
  );
  const back = createDataFrame(JSON.parse(split));
  expect([back.dtypes, back.toObjects()]).toEqual([df.dtypes, records]);
});

test('what JSON has no form for reaches pandas as text, and a schema restores it', () => {
  const schema = 'at timestamp, price decimal(5,2), stock map<string,int>';
  const df = createDataFrame([[new Date(1500), '1.5', { k: 1 }]], schema);
  const split = JSON.parse(inPandas('answer = pd.DataFrame(**given).to_json(orient="split")', df.toPandas()));
  expect(split.data).toEqual([['1970-01-01T00:00:01.500Z', '1.50', { k: 1 }]]);
  expect(createDataFrame(split, schema).toObjects()).toEqual(df.toObjects());
});

test('an empty frame keeps its columns in pandas', () => {
  const split = createDataFrame([], 'a int, b string').toPandas();
  expect(inPandas('answer = pd.DataFrame(**given).shape', split)).toEqual([0, 2]);
});

test("to_json(orient='split') is data, whatever its labels and index", () => {
  const [numbered, dated, layered] = inPandas(`answer = [
    pd.DataFrame([[1, None], [2, 2.5]], index=["x", "y"]).to_json(orient="split"),
    pd.DataFrame({"at": pd.to_datetime(["2024-02-29T12:00:00.000001Z", None])}).to_json(orient="split", index=False, date_format="iso", date_unit="us"),
    pd.DataFrame([[1]], columns=pd.MultiIndex.from_tuples([("a", "b")])).to_json(orient="split"),
]`).map((text) => JSON.parse(text));
  expect(createDataFrame(numbered).collect().map(String)).toEqual(['Row(0=1, 1=null)', 'Row(0=2, 1=2.5)']);
  expect(createDataFrame(dated, 'at timestamp').showString(2, false)).toMatch(/2024-02-29 12:00:00.000001\|\n\|NULL/);
  expect(createDataFrame(layered).columns).toEqual(["('a', 'b')"]);
});

test('every type goes to pandas as Arrow and comes back the same', async () => {
  const df = createDataFrame(
    [0, 1, 2, 3].map((row) => SAMPLES.map(({ pairs }) => pairs[row % pairs.length][0])),
    SAMPLES.map(({ type }, index) => `c${index} ${type}`).join(),
  );
  const { types, bytes } = inPandas(
    `frame = pa.ipc.open_stream(base64.b64decode(given)).read_pandas(types_mapper=pd.ArrowDtype)
answer = {"types": [str(dtype.pyarrow_dtype) for dtype in frame.dtypes], "bytes": ipc(frame)}`,
    base64(df.toIPC()),
  );
  const back = await readArrow(bytes);
  expect(types).toEqual(SAMPLES.map(({ arrowType }) => arrowType));
  expect([back.schema.json(), back.toObjects(), back.showString(4, false)]).toEqual([
    df.schema.json(),
    df.toObjects(),
    df.showString(4, false),
  ]);
});

test("pandas' own dtypes arrive through Arrow", async () => {
  const df = await readArrow(
    inPandas(`answer = ipc(pd.DataFrame({
    "count": pd.array([2**62, None], dtype="Int64"),
    "small": pd.array([255, 0], dtype="uint8"),
    "ratio": [0.1, float("nan")],
    "label": pd.Categorical(["é", None]),
    "at": pd.to_datetime(["2024-02-29 12:00", None]).tz_localize("Europe/Paris"),
    "local": pd.to_datetime(["1955-11-05 06:00", None]),
    "took": pd.to_timedelta(["90min", None]),
}))`),
  );
  expect(df.dtypes.map(([, type]) => type)).toEqual([
    'bigint',
    'smallint',
    'double',
    'string',
    'timestamp',
    'timestamp_ntz',
    'interval day to second',
  ]);
  expect(df.toPandas().data).toEqual([
    [2n ** 62n, 255, 0.1, 'é', new Date('2024-02-29T11:00Z'), new Date('1955-11-05T06:00Z'), 'PT1H30M'],
    [null, 0, null, null, null, null, null],
  ]);
});
