// The same records leave the same values in a destination whose types are fixed, whichever way they come.
import { cpSync } from 'node:fs';
import fc from 'fast-check';
import { createDataFrame } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { expect, test } from 'vitest';
import { rebuild, withoutNulls } from '../delta/rebuild.js';
import { newTablePath } from '../delta/tables.js';
import { commandTo, inBatches, QUIET, routesTo, spark } from './routes.js';

const RUNS = Number(process.env.RUNS ?? 4);
const SEED = Number(process.env.SEED ?? 21);

const FLAT = 'id long, k string, `ref (text)` string, n long, x double, flag boolean, price decimal(10,2), day date';
const NESTED = `${FLAT}, o struct<n:long,s:string>, list array<long>`;

const TEXTS = ['31.12.2024', 'TRUE', '3.10', '2024-12-31T23:30:00-05:00', '00501', '10115', '1e3', 'a, "b"', 'é'];
/** By column, values that it holds as they are. */
const FITTING = {
  k: ['11', '007', 'a b'],
  'ref (text)': TEXTS,
  n: [7, -1, 0, 2 ** 40],
  x: [1, 2.5, -0.25],
  flag: [true, false],
  price: [1.5, 19.99, 3],
  day: ['2024-02-29', '1999-12-31'],
};
const FITTING_NESTED = { ...FITTING, o: [{ n: 1, s: '01' }, { s: 'x' }], list: [[1, 2], [], [3]] };
const SCALARS = [7, 2.5, true, 'many', '8', '2024-02-30', 1.005];
const ANYTHING = [...SCALARS, '', [1], [1, 'x'], [], {}, { n: 'x', s: 1 }, { n: 2 }];

/** Up to six records, with ids. `valuesOf` gives the choices for a column. */
const recordsOf = (columns, valuesOf = (name) => columns[name]) =>
  fc
    .array(
      fc.record(
        Object.fromEntries(
          Object.keys(columns).map((name) => [
            name,
            fc.constantFrom(...(name === 'k' ? columns.k : [null, ...valuesOf(name)])),
          ]),
        ),
        { noNullPrototype: true },
      ),
      { minLength: 1, maxLength: 6 },
    )
    .map((records) => records.map((record, at) => ({ id: at + 1, ...record })));

/** Records in which each column has one value or null, so that a frame can hold them as they are. */
const uniformRecords = fc
  .array(fc.constantFrom(...SCALARS, [1], { n: 'x', s: 1 }), { minLength: 9, maxLength: 9 })
  .chain((values) => recordsOf(FITTING_NESTED, (name) => [values[Object.keys(FITTING_NESTED).indexOf(name)]]));

const orFitting = (others) => (name) => [...FITTING_NESTED[name], ...others];

const CASES = [
  ['any JSON', 'delta', 'json', recordsOf(FITTING_NESTED, orFitting(ANYTHING)), {}],
  ['JSON of one kind to a column', 'delta', 'json', uniformRecords, { hasFrames: true, partitionBy: 'k' }],
  ['any CSV', 'delta', 'csv', recordsOf(FITTING, orFitting(SCALARS)), { partitionBy: 'k' }],
  ['JSON that fits', 'parquet', 'json', recordsOf(FITTING_NESTED), { hasFrames: true, partitionBy: 'k' }],
  ['CSV that fits', 'parquet', 'csv', recordsOf(FITTING), { partitionBy: 'k' }],
];

/** Adds the row that fixes the types, or that of a racing writer, which brings a table a new column. */
async function addOwnRow(kind, path, schema, partitionBy, more = {}) {
  const row = { id: 0, k: 'own', ...more };
  if (kind === 'delta') return (await openTable(path, { ...QUIET, schema, partitionBy })).append([row]);
  await createDataFrame([row], schema).write.parquet(path, { mode: 'append', partitionBy });
}

async function recordsIn(kind, path) {
  const frame = kind === 'delta' ? await (await openTable(path)).read() : await spark.read.parquet(path);
  const rows = frame.toObjects().filter(({ id }) => id > 0);
  return rows
    .sort((a, b) => a.id - b.id)
    .map((row) => withoutNulls({ ...row, day: row.day?.toISOString().slice(0, 10) ?? null }));
}

test.each(CASES)('%s leaves the same values in %s by every route', async (_, kind, format, records, options) => {
  const schema = format === 'json' ? NESTED : FLAT;
  let run = 0;
  const sizes = fc.record({
    batch: fc.integer({ min: 1, max: 6 }),
    sampleRows: fc.constantFrom(1, 2, 100),
    races: fc.boolean(),
  });
  const property = fc.asyncProperty(records, fc.infiniteStream(sizes), async (given, choices) => {
    const start = newTablePath();
    await addOwnRow(kind, start, schema, options.partitionBy);
    const names = routesTo(kind, start, format, options).map(([name]) => name);
    // A process takes longer to start than all the other routes take together.
    if (run++ % 4 === 0) names.push('the command line');
    let expected;
    for (const name of names) {
      const { batch, sampleRows, races } = choices.next().value;
      const path = newTablePath();
      cpSync(start, path, { recursive: true });
      const write = new Map(routesTo(kind, path, format, options)).get(name) ?? commandTo(kind, path, format, options);
      const seen = [];
      const see = ({ id }) => seen.push(id);
      let others = 0;
      const meanwhile = async () =>
        races && addOwnRow(kind, path, schema, options.partitionBy, kind === 'delta' && { [`other${others++}`]: 1 });
      for (const part of inBatches(given, batch)) await write(part, { sampleRows, see, meanwhile });

      const stored = await recordsIn(kind, path);
      expected ??= stored;
      expect(stored, `${name}, in batches of ${batch}, with a sample of ${sampleRows}`).toEqual(expected);
      if (name.endsWith('filter')) expect(seen, name).toEqual(given.map(({ id }) => id));
    }
    // The routes could agree on a wrong value, so one of them is also compared with the records.
    const asText = (value) => (typeof value === 'object' ? JSON.stringify(value, sortKeys) : String(value));
    const comparable = (record) =>
      Object.fromEntries(
        Object.entries(record).map(([name, value]) => [
          name,
          name === 'price' && Number(asText(value)) ? String(Number(value)) : asText(value),
        ]),
      );
    expect(expected.map(rebuild).map(comparable)).toEqual(given.map(withoutNulls).map(comparable));
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
});

const sortKeys = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
