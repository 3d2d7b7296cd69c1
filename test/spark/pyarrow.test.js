import { createDataFrame } from 'rowforge';
import { beforeAll, expect, test } from 'vitest';
import { base64, runPython, SAMPLES } from './pyarrow-frames.js';

const VALIDATE = `
import base64, json, sys
import pyarrow as pa

def describe(format, data):
    try:
        table = getattr(pa.ipc, "open_" + format)(base64.b64decode(data)).read_all()
        table.validate(full=True)
        column = table.column("v")
        return {"type": str(column.type), "texts": [str(value) for value in column.to_pylist()]}
    except pa.ArrowException as error:
        return {"error": str(error)}

json.dump([describe(*message) for message in json.load(sys.stdin)], sys.stdout)
`;

/** Enough rows to fill more than one batch. */
const MANY = 70_001;

const frames = SAMPLES.flatMap(({ type, arrowType, pairs }) => {
  const cycle = (count) => Array.from({ length: count }, (_, row) => pairs[row % pairs.length]);
  const frame = (rows) =>
    createDataFrame(
      rows.map(([value]) => [value]),
      `v ${type}`,
    );
  const nulls = (count) => Array(count).fill([null, 'None']);
  const lacking = createDataFrame(Array(9).fill([1]), 'other int');
  return [
    ['with nulls', cycle(19)],
    ['without nulls', pairs.slice(0, -1)],
    ['empty', []],
    ['all null', nulls(3)],
    ['sliced', cycle(11), () => frame(cycle(40)).limit(11)],
    ['sliced to nothing', [], () => frame(cycle(5)).limit(0)],
    ['sliced by apache-arrow', cycle(30).slice(3), () => createDataFrame(frame(cycle(40)).toArrow().slice(3, 30))],
    [
      'in a union',
      [...cycle(3), ...cycle(9)],
      () =>
        frame(cycle(5))
          .limit(3)
          .union(frame([]))
          .union(frame(cycle(9))),
    ],
    ['filled with nulls by a union', [...cycle(2), ...nulls(9)], () => frame(cycle(2)).unionByName(lacking, true)],
    ['in many batches', cycle(MANY)],
  ].flatMap(([shape, rows, make = () => frame(rows)]) =>
    (rows.length === MANY ? ['stream'] : ['stream', 'file']).map((format) => ({
      type,
      shape,
      format,
      make,
      arrowType,
      rows,
    })),
  );
});

let answers;

beforeAll(() => {
  answers = runPython(
    VALIDATE,
    frames.map(({ format, make }) => [format, base64(make().toIPC({ format }))]),
  );
}, 300_000);

test.each(frames.map((frame, index) => ({ ...frame, index })))(
  '$type, $shape, as a $format passes full validation with its values',
  ({ index, arrowType, rows, make }) => {
    expect(answers[index]).toEqual({ type: arrowType, texts: rows.map(([, text]) => text) });
    if (rows.length === MANY) expect(make().toArrow().batches.length).toBeGreaterThan(1);
  },
);

test('the validation refuses a frame that is damaged', () => {
  const bytes = Buffer.from(createDataFrame([['needle']], 'v string').toIPC());
  bytes[bytes.indexOf('needle')] = 0xff;
  expect(runPython(VALIDATE, [['stream', base64(bytes)]])[0].error).toMatch(/UTF8/);
});
