// A batch that was packed before a type widened must end up as if all of it had been read again.
import fc from 'fast-check';
import { Session } from 'rowforge';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { LaneTree } from '../../ts/ingest/lanes/tree.js';
import { tuning } from '../../ts/ingest/tuning.js';
import { times } from './loops.js';

const session = new Session({ onWarning() {} });
const DEFAULTS = { ...tuning };

beforeEach(() => void Object.assign(tuning, { minRows: 16, maxRows: 16 }));
afterEach(() => void Object.assign(tuning, DEFAULTS));

async function outcomeOf(read) {
  try {
    const df = await read();
    return { schema: df.schema.json(), rows: df.toObjects(), warnings: df.warnings };
  } catch (error) {
    return { message: error.message };
  }
}

async function expectAsIfReadAgain(read) {
  const outcome = await outcomeOf(read);
  // Where values may be rescued, a batch is read again whole.
  const rowByRow = vi.spyOn(LaneTree.prototype, 'needsWholeRows', 'get').mockReturnValue(true);
  const expected = await outcomeOf(read);
  rowByRow.mockRestore();
  expect(outcome).toEqual(expected);
}

const NUMBERS = ['7', '-3', '-0', '1.50', '1e3', '9007199254740992', '-18014398509481984', '9007199254740993'];
const LONG_NUMBERS = ['123456789012345678901', '0.12345678901234567890123'];

/** The texts of a column of 48 rows, in runs of one text. */
const columnOf = (texts) =>
  fc
    .array(fc.tuple(texts, fc.constantFrom(1, 5, 16, 20)), { minLength: 1, maxLength: 4 })
    .map((runs) => runs.flatMap(([text, length]) => times(length, () => text)))
    .map((column) => times(48, (row) => column[row] ?? column[0]));
const tableOf = (texts) => fc.array(columnOf(texts), { minLength: 3, maxLength: 3 });
const mostly = (common, rare) =>
  fc.oneof({ weight: 2, arbitrary: fc.constantFrom(...common) }, { weight: 1, arbitrary: fc.constantFrom(...rare) });

test('JSON and objects, at any depth', async () => {
  const others = [...NUMBERS, ...LONG_NUMBERS, 'true', '"x"', '"\\ud800"', '[1]', '[0.5]', '{"k":1,"k":2}'];
  const property = fc.asyncProperty(tableOf(mostly(['7', 'null', '0.5'], others)), async ([a, b, c]) => {
    const lines = a.map((_, row) => `{"a":${a[row]},"a.b":${row},"s":{"b":${b[row]},"l":[{"c":${c[row]},"d":"é"}]}}`);
    await expectAsIfReadAgain(() => session.read.json({ text: lines.join('\n') }));
    const rows = lines.map((line) => JSON.parse(line));
    const mixed = rows.map((row, at) => ({ ...row, m: new Map([[at, row.a]]) }));
    for (const data of [rows, rows.map(Object.values), mixed])
      await expectAsIfReadAgain(() => session.createDataFrame(data, undefined, { conflicts: 'string' }));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('CSV, with null words and dates that wait for their order', async () => {
  const others = [...NUMBERS, ...LONG_NUMBERS, 'NA', ' ', ' 8', 'x', '2024-03-04', '03/04/2024', '23/04/2024'];
  const property = fc.asyncProperty(tableOf(mostly(['7', '', '0.5', 'NA'], others)), async ([a, b, c]) => {
    const text = `a,b,c\n${a.map((_, row) => `${a[row]},${b[row]},${c[row]}\n`).join('')}`;
    await expectAsIfReadAgain(() => session.read.csv({ text }));
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('a long is not read again to become a double, and no other column is for one that becomes a string', () => {
  const reads = { n: 0, code: 0, other: 0 };
  const counted = (values) => {
    const row = {};
    for (const [name, value] of Object.entries(values))
      Object.defineProperty(row, name, { enumerable: true, get: () => (reads[name]++ < 0 ? null : value) });
    return row;
  };
  // Only the first batch has a code before the last row.
  const rows = times(64, (row) => counted({ n: 2n ** 60n, code: row === 3 ? 5 : null, other: 'x' }));
  const df = session.createDataFrame([...rows, { n: -0, code: 'a' }], undefined, { onWarning() {} });
  expect(reads).toEqual({ n: 64, code: 64 + 16, other: 64 });
  expect(df.column('n')).toEqual([...times(64, () => 2 ** 60), -0]);
  expect(df.column('code').filter(Boolean)).toEqual(['5', 'a']);
});
