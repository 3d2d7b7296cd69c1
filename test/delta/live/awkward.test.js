// No row, name or partition value that is accepted makes a table unreadable.
import fc from 'fast-check';
import { Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { expect, test } from 'vitest';
import { newTablePath, rowsOf } from '../tables.js';
import { awkwardBatches, awkwardPartitions, expectRebuilt, SEED, withPartitions } from './awkward.js';
import { startDeltaRs } from './engines.js';
import { exactly } from './every-type.js';

const deltaRs = startDeltaRs();
const numRuns = Number(process.env.RUNS ?? 40);
const SETTINGS = { seed: SEED, numRuns, endOnFailure: true };
const timeout = numRuns * 5000;

test('delta-rs gives back every record, whatever its names and shape', { timeout }, async () => {
  const readers = {
    rowforge: async (uri) => rowsOf(await openTable(uri)),
    sql: (uri) => deltaRs('rows', { uri, engine: 'sql' }),
    pyarrow: (uri) => deltaRs('rows', { uri, engine: 'pyarrow' }),
  };
  await fc.assert(
    fc.asyncProperty(awkwardBatches, (batches) => expectRebuilt(batches, readers)),
    SETTINGS,
  );
});

test('delta-rs reads every partition that is accepted', { timeout }, async () => {
  async function check(uri, frame) {
    const expected = await exactly(frame);
    expect(await exactly(await (await openTable(uri)).read(), frame.columns)).toEqual(expected);
    for (const engine of ['sql', 'pyarrow']) {
      const out = newTablePath();
      await deltaRs('read', { uri, out, engine });
      expect(await exactly(await new Session().read.arrow(out), frame.columns), engine).toEqual(expected);
    }
  }
  let accepted = 0;
  const property = fc.asyncProperty(awkwardPartitions, async (columns) => {
    if (await withPartitions(columns, check)) accepted++;
  });
  await fc.assert(property, SETTINGS);
  expect(accepted).toBeGreaterThan(numRuns / 2);
});
