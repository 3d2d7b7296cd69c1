import { createDataFrame, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { returnEngine, takeEngine } from '../../ts/wasm/pool.js';
import { thrownBy, times } from './loops.js';

const { read, readStream } = new Session();
const nested = (levels) => times(levels - 1, () => 0).reduce((inner) => ({ a: inner }), { a: 1 });
const keyed = (count) => Object.fromEntries(times(count, (i) => [`k${i}`, i]));
const passed = (limit) => ({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(limit) });

const WAYS = {
  objects: async (rows, options) => createDataFrame(rows, null, options),
  JSON: (rows, options) => read.json({ text: rows.map((row) => JSON.stringify(row)).join('\n') }, options),
};

describe.each(Object.entries(WAYS))('from %s', (_, frameOf) => {
  test.each([
    ['maxDepth', nested, 64, undefined],
    ['maxDepth', nested, 500, 500],
    ['maxFields', keyed, 10_000, undefined],
    ['maxFields', (count) => ({ inner: keyed(count - 1) }), 300, 300],
  ])('%s allows what it says and no more', async (limit, make, most, option) => {
    const frame = await frameOf([make(most)], { [limit]: option });
    expect(frame.toObjects()).toEqual([make(most)]);
    await expect(frameOf([make(most + 1)], { [limit]: option })).rejects.toMatchObject(passed(limit));
  });

  test('a row that is too deep can be dropped like any bad row', async () => {
    const frame = await frameOf([{ n: 1 }, { n: 2, deep: [[[1]]] }, { n: 3 }], { maxDepth: 3, mode: 'DROPMALFORMED' });
    expect([frame.column('n'), frame.rejects.samples[0].code]).toEqual([[1, 3], 'LIMIT_EXCEEDED']);
  });
});

test.each([
  ['json', '['.repeat(1e6)],
  ['json', `{"a":${'['.repeat(1e6)}`],
  ['json', '{"a":'.repeat(1e6)],
])('endless nesting in %s is stopped, read or skipped', async (format, text) => {
  await expect(read[format]({ text })).rejects.toMatchObject(passed('maxDepth'));
  await expect(read[format]({ text }, { schema: 'b int' })).rejects.toMatchObject(passed('maxDepth'));
});

describe('maxRecordBytes', () => {
  const options = { maxRecordBytes: 1000 };

  test.each([
    ['json', (cell) => `{"a":"x"}\n{"a":"${cell.slice(8)}"}\n{"a":"y"}`],
    ['csv', (cell) => `a\nx\n${cell}\ny`],
  ])('allows a record of %s of that size and no larger', async (format, textOf) => {
    expect((await read[format]({ text: textOf('z'.repeat(1000)) }, options)).count()).toBe(3);
    await expect(read[format]({ text: textOf('z'.repeat(1001)) }, options)).rejects.toMatchObject({
      ...passed('maxRecordBytes'),
      row: 1,
    });
  });

  test.each([
    ['json', '{"a":"'],
    ['json', '[{"a":"'],
    ['csv', 'a\n1\n2\n3\n"'],
  ])('ends a record of %s that never does: %j', async (format, start) => {
    async function* endless() {
      yield start;
      for (;;) yield 'z'.repeat(2 ** 16);
    }
    await expect(read[format](endless(), options)).rejects.toMatchObject(passed('maxRecordBytes'));
  });
});

test('a new key in every row meets maxFields, and not the end of memory', async () => {
  const text = times(30_000, (i) => `{"k${i}":1}\n`).join('');
  await expect(read.json({ text })).rejects.toMatchObject(passed('maxFields'));
});

test('an array longer than memory is an error, and the next call works', () => {
  expect(thrownBy(() => createDataFrame([{ a: new Array(2 ** 32 - 1) }])).code).toBe('LIMIT_EXCEEDED');
  expect(createDataFrame([1]).count()).toBe(1);
});

/** The size of the memory that the next call would get. */
function scratchBytes() {
  const engine = takeEngine();
  returnEngine(engine);
  return engine.bytes.length;
}

test('a huge input does not pin its scratch memory', () => {
  expect(createDataFrame(['x'.repeat(2 ** 26)]).first().value).toHaveLength(2 ** 26);
  expect(scratchBytes()).toBeLessThan(2 ** 25);
});

test('calls that succeed and calls that fail leave scratch memory as it was', () => {
  const call = (n) => {
    const rows = [{ [`key${n}`]: 'text', xs: [n] }, { xs: n % 10 ? [] : 'conflict' }];
    return n % 10 ? createDataFrame(rows).count() : thrownBy(() => createDataFrame(rows)).code;
  };
  times(20, call);
  const before = scratchBytes();
  expect(new Set(times(5000, call))).toEqual(new Set([2, 'CANNOT_MERGE_TYPE']));
  expect(scratchBytes()).toBe(before);
});

test('a hundred interleaved streams each get their own rows', async () => {
  const rowsOf = (id) => times(60, (n) => ({ [`id${id}`]: n, text: `stream ${id}, row ${n}` }));
  async function* lines(id) {
    if (id % 2) yield `id${id};text\n`;
    for (const row of rowsOf(id)) yield `${id % 2 ? Object.values(row).join(';') : JSON.stringify(row)}\n`;
  }
  const drain = async (id) => {
    const rows = [];
    for await (const batch of readStream[id % 2 ? 'csv' : 'json'](lines(id), { sampleRows: 5 }))
      rows.push(...batch.toObjects());
    return rows;
  };
  expect(await Promise.all(times(100, drain))).toEqual(times(100, rowsOf));
});

test('no byte of an earlier input leaves in the buffers of a later one', () => {
  createDataFrame(times(4000, () => ({ a: '\x7f'.repeat(50), b: Uint8Array.of(0x7f, 0x7f), c: 0x7f7f7f7f7f7f7f7fn })));
  const frame = createDataFrame(
    [
      { a: 'x', b: true, c: null, d: '1' },
      { a: null, c: 1 },
    ],
    'a string, b boolean, c byte, d decimal',
  );
  const { buffer } = frame.toArrow().batches[0].data.children[0].values;
  expect(new Uint8Array(buffer)).not.toContain(0x7f);
});
