// The results of work that has to be linear. bench/limits.js has the times.
import { createDataFrame, Session } from 'rowforge';
import { expect, test } from 'vitest';
import { times } from '../ingest/loops.js';

const { read, readStream } = new Session();

test('a loop of unions keeps the order of its rows, and every frame on the way', () => {
  const frames = [createDataFrame([{ n: 0 }])];
  const [one, two] = [1, 2].map((n) => createDataFrame([{ n }]));
  for (let turn = 0; turn < 20_000; turn++)
    frames.push(turn % 2 ? two.union(frames.at(-1)) : frames.at(-1).unionByName(one));
  expect(frames[3].column('n')).toEqual([2, 0, 1, 1]);
  expect(frames.at(-1).column('n')).toEqual([...times(10_000, () => 2), 0, ...times(10_000, () => 1)]);
  expect(
    frames[4]
      .union(createDataFrame([{ n: 0.5 }]))
      .union(frames[1])
      .column('n'),
  ).toEqual([2, 2, 0, 1, 1, 0.5, 0, 1]);
});

test('10,000 columns are selected, dropped and renamed, in a frame and in a stream', async () => {
  const names = times(10_000, (at) => `c${at}`);
  const row = Object.fromEntries(names.map((name, at) => [name, at]));
  const renamed = Object.fromEntries(names.map((name) => [name, `${name}x`]));
  const steps = (source) => source.select(names.toReversed()).drop(names.slice(2, -1)).withColumnsRenamed(renamed);
  const expected = [{ c9999x: 9999, c1x: 1, c0x: 0 }];
  expect(steps(createDataFrame([row])).toObjects()).toEqual(expected);
  expect((await read.json(await steps(readStream.rows([row])).write.toBytes('json'))).toObjects()).toEqual(expected);
});

test('each renaming sees the names that those before it gave, and none that come after', () => {
  const frame = createDataFrame([[1, 2, 3]], ['a', 'b', 'c']);
  expect(frame.withColumnsRenamed({ a: 'b', b: 'c', c: 'a' }).columns).toEqual(['a', 'a', 'a']);
  expect(frame.withColumnsRenamed({ c: 'd', b: 'c', a: 'b' }).columns).toEqual(['b', 'c', 'd']);
});

test.each(['csv', 'json'])('a long string full of quotes survives %s', async (format) => {
  const rows = ['"', 'é"😀', 'x""'].map((text) => ({ text: `a${text.repeat(100_000)}` }));
  expect((await read[format](await createDataFrame(rows).write.toBytes(format))).toObjects()).toEqual(rows);
});
