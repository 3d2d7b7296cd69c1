// The property of remedies: each removes its fault, and one for a field changes no other column.
import { join } from 'node:path';
import fc from 'fast-check';
import { Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { WARNINGS } from '../ts/codes.js';
import { CASES, WITHOUT_A_CASE } from './remedy-cases.js';
import { folderWith } from './storage/fixtures.js';

/** What a call gives: its frame, if it has one, and its warnings and its error. */
async function outcomeOf(call, options) {
  const faults = [];
  try {
    return { df: await call({ ...options, onWarning: (warning) => faults.push(warning) }), faults };
  } catch (error) {
    if (!error.remedies) throw error;
    return { faults: [...faults, error], error };
  }
}

const isSame = (one) => (other) => other.code === one.code && other.path === one.path && other.row === one.row;
const isForField = ({ options }) =>
  Object.keys(options).every((name) => /^(formats|schemaHints|ignoreWarnings)$/.test(name));

function otherColumns(df, { path }) {
  const names = df.columns.filter((name) => !path.replaceAll('`', '').startsWith(name));
  return names.map((name) => [df.dtypes.find(([one]) => one === name), df.select(name).collect()]);
}

async function checkRemedies(call, options, { df, faults }) {
  for (const fault of faults) {
    for (const remedy of fault.remedies) {
      expect(remedy.label).toMatch(/^[A-Z].+/);
      const after = await outcomeOf(call, { ...options, ...remedy.options });
      const stays = after.faults.find(isSame(fault));
      expect([remedy, stays?.message]).toEqual([remedy, undefined]);
      expect(after.error?.code).not.toBe('INVALID_OPTION');
      // A warning's first remedy gives rows. Another may show a cell to be bad, such as a month of 13.
      if (df && remedy === fault.remedies[0] && fault.code !== 'AMBIGUOUS_DATE')
        expect(after.error?.message).toBeUndefined();
      if (df?.columns && after.df && fault.path && isForField(remedy))
        expect([remedy, otherColumns(after.df, fault)]).toEqual([remedy, otherColumns(df, fault)]);
    }
  }
}

describe.each([{}, { strict: true }])('with %j', (options) => {
  test.each(CASES)('%s', async (code, call, given) => {
    const outcome = await outcomeOf(call, { ...given, ...options });
    const fault = outcome.faults.find((one) => one.code === code);
    // Under strict, another warning may come first.
    if (!options.strict || fault) expect(fault?.remedies.length).toBeGreaterThan(0);
    await checkRemedies(call, { ...given, ...options }, outcome);
  });
});

test('every warning has a case', () => {
  const codes = Object.values(WARNINGS).flatMap(Object.keys);
  const covered = new Set([...CASES.map(([code]) => code), ...WITHOUT_A_CASE]);
  expect(codes.filter((code) => !covered.has(code))).toEqual([]);
});

/** Columns as people export them. */
const COLUMNS = [
  ['1', '20', '-3'],
  ['2025-01-02', '2025-03-04'],
  ['03/04/2025', '05/06/2025'],
  ['13/04/2025', '05/06/2025', '33/01/2025'],
  ['16/08/95', '01/02/03'],
  ['03/04/2026 14:30', '03/04/2026'],
  ['15,000', '950'],
  ['68.351', '284', '-1.200'],
  ['8,10', '7,5', '-8,78'],
  ['$1,200.50', '-$9.25', '-', ''],
  ['(12.50)', '3.00', '4.10'],
  ['1.5', 'NA', '2', '#DIV/0!'],
  ['3.1', '3.10'],
  ['482913e1', '5'],
  ['yes', 'x', '007'],
];

test('remedies add up, and the first of each leads to a file without warnings', async () => {
  const { read } = new Session();
  const column = fc
    .constantFrom(...COLUMNS)
    .chain((cells) => fc.array(fc.constantFrom(...cells), { minLength: 4, maxLength: 4 }));
  const holds = async (columns, sep) => {
    const lines = [0, 1, 2, 3].map((row) => ['r', ...columns.map((cells) => `"${cells[row]}"`)].join(sep));
    const text = [['id', 'a', 'b c', 'd.e'].slice(0, columns.length + 1).join(sep), ...lines].join('\n');
    const call = (options) => read.csv({ text }, options);
    let options = { sep, header: true, skipRowsAfterHeader: 0 };
    for (let round = 0; round < 12; round++) {
      const outcome = await outcomeOf(call, options);
      if (outcome.faults.length === 0) return;
      await checkRemedies(call, options, outcome);
      options = { ...options, ...outcome.faults[0].remedies[0].options };
    }
    expect.fail(`${text} is not settled by ${JSON.stringify(options)}`);
  };
  const file = [fc.array(column, { minLength: 1, maxLength: 3 }), fc.constantFrom(',', ';', '\t')];
  await fc.assert(fc.asyncProperty(...file, holds), { seed: 22, numRuns: 250 });
});

test('a remedy keeps the formats, the hints and the ignored warnings that are in force', async () => {
  const inForce = { formats: { a: 'currency' }, schemaHints: 'b int', ignoreWarnings: ['ROW_PADDED'] };
  const { read } = new Session({ ...inForce, onWarning() {} });
  const { warnings } = await read.csv({ text: 'a,b,c,d\n$1,2,03/04/2025,NA\n$2,3,03/04/2025,1' });
  expect(warnings.flatMap(({ remedies }) => remedies.map(({ options }) => options))).toEqual([
    { formats: { a: 'currency', c: 'd/M/yyyy' } },
    { formats: { a: 'currency', c: 'M/d/yyyy' } },
    { schemaHints: 'b int, c string' },
    { ignoreWarnings: ['ROW_PADDED', 'NULL_WORD_GUESSED'] },
    { schemaHints: 'b int, d string' },
  ]);
});

test("a remedy of a table's row keeps the table's hints", async () => {
  const table = await openTable(join(folderWith({}), 't'), {
    schemaHints: 'a int',
    formats: { b: 'number' },
    strict: true,
  });
  const { remedies } = await table.append([{ a: '$1', b: '2' }]).catch((error) => error);
  expect(remedies[0].options).toEqual({ formats: { b: 'number', a: 'currency' } });
});

test('frames in place of rows are not offered to be dropped', async () => {
  const spark = new Session();
  expect(await spark.read.rows([spark.range(2), spark.range(3)]).catch((error) => error)).toMatchObject({
    row: 0,
    remedies: [],
  });
});
