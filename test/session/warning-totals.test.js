import { Session } from 'rowforge';
import { afterEach, expect, test, vi } from 'vitest';
import { rowforge } from '../cli/run.js';

const ROWS = 200_000;
/** The console prints each field's warning once in a process, so each test has a name of its own. */
const mixed = (name) => `{"${name}":"x"}\n${`{"${name}":1}\n`.repeat(ROWS)}`;
async function* chunksOf(text) {
  for (let at = 0; at < text.length; at += 65_536) yield Buffer.from(text.slice(at, at + 65_536));
}
const streamOf = (name, options) => new Session().readStream.json(chunksOf(mixed(name)), options);

async function printedBy(run) {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await run();
  return warn.mock.calls.map(([text]) => text);
}
const loop = async (stream) => {
  for await (const _ of stream);
};
const write = (stream) => stream.write.toBytes('json');
const quiet = { conflicts: 'string' };

afterEach(() => vi.restoreAllMocks());

test.each([
  ['loop', (name) => loop(streamOf(name))],
  ['write', (name) => write(streamOf(name))],
  [
    'declared',
    (name) => loop(streamOf('a', quiet).withColumn(name, ({ a }) => (a === 'x' ? 1 : 1.25), 'decimal(2,1)')),
  ],
  ['inferred', (name) => write(streamOf('a', quiet).withColumn(name, ({ a }) => (a === 'x' ? a : '\ud800')))],
  [
    'cast',
    (name) =>
      loop(
        streamOf('a', quiet)
          .withColumn(name, ({ a }) => (a === 'x' ? 1 : 1.25))
          .to(`${name} decimal(2,1)`),
      ),
  ],
])('the console gets a warning at once, and its whole count at the end: %s', async (name, run) => {
  const [first, ...rest] = await printedBy(() => run(name));
  expect(first).toContain(`field ${name}:`);
  expect(first).not.toContain('in all');
  const opening = first.split('\n').find((line) => line.includes(`field ${name}:`));
  expect(rest).toEqual([`${opening} (200,000 in all)`]);
  vi.restoreAllMocks();
  expect(await printedBy(() => run(name))).toEqual([]);
});

test('a stream that is left claims no total, and onWarning still sees each batch', async () => {
  const printed = await printedBy(async () => {
    for await (const _ of streamOf('left')) break;
  });
  expect(printed).toEqual([expect.not.stringContaining('in all')]);
  const counts = [];
  await loop(streamOf('seen', { onWarning: ({ count }) => counts.push(count) }));
  expect([counts.length > 1, counts.reduce((sum, count) => sum + count)]).toEqual([true, ROWS]);
});

test('the fields past fifty share one count, however often their lists are merged', async () => {
  const row = (value) => JSON.stringify(Object.fromEntries(Array.from({ length: 80 }, (_, at) => [`f${at}`, value])));
  const { stderr } = await rowforge('check -', { input: `${row('x')}\n${`${row(1)}\n`.repeat(20_000)}` });
  expect(stderr.match(/the same holds.*/g)).toEqual(['the same holds for 30 more fields. (600,000 in all)']);
});

test('a command that reads only the first rows says so', async () => {
  const input = mixed('a');
  expect((await rowforge('check -', { input })).stderr).toContain('(200,000 in all)');
  expect((await rowforge('show -', { input })).stderr).toMatch(/\([\d,]+ in the first [\d,]+ rows\)/);
});
