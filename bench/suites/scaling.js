// Time must grow in step with the input, whatever its shape. Each workload is timed at a size and at ten times that.
import { createDataFrame, Session } from '../../dist/node.js';
import { race } from '../method/race.js';

// The one huge string is longer than a record may be by default.
const { read } = new Session({ threads: 1, maxRecordBytes: 2 ** 27 });
const list = (length, item) => Array.from({ length }, (_, index) => item(index));

/** A value for batch after batch to be wider than the last: first void, then long, then double, then string. */
const WIDER = [null, 1, 1.5, 'a'];

/** Each shape, at a `scale` of 1 or 10. */
const SHAPES = {
  rows: (scale) => list(50_000 * scale, (id) => ({ id, name: `row ${id}`, score: id / 8 })),
  columns: (scale) => list(100, (row) => Object.fromEntries(list(500 * scale, (column) => [`c${column}`, row]))),
  string: (scale) => [{ text: 'forge é '.repeat(500_000 * scale) }],
  'sparse-keys': (scale) => list(20_000 * scale, (id) => ({ counts: { [`key${id}`]: id } })),
  widening: (scale) =>
    list(30_000 * scale, (id) => {
      const stage = Math.floor(id / (1000 * scale));
      return Object.fromEntries(list(10, (field) => [`f${field}`, WIDER[Math.min(Math.max(stage - 3 * field, 0), 3)]]));
    }),
};

/** `name` is a shape, with `.json` after it for JSON Lines, or `.tuples`. */
export async function scaling(name, options) {
  const [shape, form] = name.split('.');
  const contenders = [1, 10].map((scale) => {
    const rows = form === 'tuples' ? SHAPES[shape](scale).map(Object.values) : SHAPES[shape](scale);
    const bytes = form === 'json' && new TextEncoder().encode(rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    const counted = (frame) => {
      if (frame.count() !== rows.length) throw new Error(`${frame.count()} rows, not ${rows.length}`);
    };
    const ingest = bytes ? async () => counted(await read.json(bytes)) : () => counted(createDataFrame(rows));
    return { name: `rowforge at ${scale}×`, role: 'ours', ways: { 'default options': ingest } };
  });
  return { entries: await race(contenders, undefined, options) };
}
