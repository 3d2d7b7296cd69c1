// Tables with awkward names, shapes and partitions. SEED and RUNS choose other cases, and more of them.
import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { createDataFrame, DataType, StructType } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { expect } from 'vitest';
import { rebuild, withoutNulls } from '../rebuild.js';
import { alterTable, commitPath, newTablePath, range } from '../tables.js';

export const SEED = Number(process.env.SEED ?? 21);

const MARKS = [...' .`\'"\\/%=,;{}()[]&+@$#?*:<>|\n\t\0\x7f\u00a0\ufeff\u2028é語😀', '%20', '%41', '..', 'a', 'A'];
const TWINS = [
  'a',
  'A',
  'a.a',
  '\ufeffa',
  'ſ',
  's',
  'İ',
  'ı',
  'i',
  'i\u0307',
  'ς',
  'σ',
  'ß',
  'ẞ',
  'ss',
  'é',
  'e\u0301',
];
const SPECIAL = [
  ...['', '\ud800', 'ID', '_RESCUED_DATA', '__proto__', 'constructor', 'toJSON', '0', 'x'.repeat(300)],
  ...['__filename', '__fragment_index', '__batch_index', '__last_in_fragment', '__delta_rs_file_id__'],
  ...['__delta_internal_is_row_deleted', '_tmp_metadata_row_index', '_metadata', '_change_type', '_delta_log'],
  ...['element', 'list', 'key_value', 'key', 'value', 'array', 'path', 'numRecords', 'minValues', 'null'],
];

const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...MARKS), minLength: 1, maxLength: 4 }),
  fc.string({ unit: 'binary', minLength: 1, maxLength: 4 }),
);
const name = fc.oneof(text, fc.constantFrom(...TWINS), fc.constantFrom(...SPECIAL)).filter((key) => key !== 'id');

const leaf = fc.oneof(fc.integer(), fc.constantFrom(0.5, true, null, '', [], {}), text);
const WRAPPERS = { s: (a) => ({ a }), a: (item) => [item], m: (item) => new Map([['k', item]]) };

/** Counts of structs, arrays and maps that one of delta-rs's parsers only just takes. */
const DEEPEST = [
  { s: 41 },
  { s: 40, a: 3 },
  { a: 49 },
  { s: 20, a: 39 },
  { m: 30 },
  { s: 20, m: 20 },
  { a: 38, m: 11 },
].map((counts) => Object.entries(counts).flatMap(([kind, count]) => Array(count).fill(kind)));

const deep = fc
  .tuple(fc.constantFrom(...DEEPEST), fc.array(fc.constantFrom(...'sam'), { maxLength: 2 }))
  .chain(([kinds, more]) => fc.shuffledSubarray([...kinds, ...more], { minLength: kinds.length + more.length }))
  .map((kinds) => kinds.reduce((inner, kind) => WRAPPERS[kind](inner), 1));

const wide = fc.constantFrom(33, 300).map((count) => Object.fromEntries(range(count).map((at) => [`k ${at}`, at])));

/** Batches of records that share a few names, so that their fields meet, drift and clash. */
export const awkwardBatches = fc.array(name, { minLength: 2, maxLength: 8 }).chain((names) => {
  const entries = (item, maxLength) => fc.array(fc.tuple(fc.constantFrom(...names), item), { maxLength });
  const around = (item) =>
    fc.oneof(
      { arbitrary: leaf, weight: 3 },
      { arbitrary: entries(item, 3).map(Object.fromEntries), weight: 2 },
      fc.array(item, { maxLength: 3 }),
      fc.array(fc.tuple(text, item), { minLength: 1, maxLength: 2 }).map((pairs) => new Map(pairs)),
    );
  const value = fc.oneof({ arbitrary: around(around(leaf)), weight: 12 }, { arbitrary: deep, weight: 2 }, wide);
  const record = entries(value, 5).map(Object.fromEntries);
  return fc.array(fc.array(record, { minLength: 1, maxLength: 3 }), { minLength: 2, maxLength: 3 });
});

const decimal = (precision, scale) =>
  fc.bigInt({ min: 1n - 10n ** BigInt(precision), max: 10n ** BigInt(precision) - 1n }).map((units) => {
    const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, '0');
    return `${units < 0n ? '-' : ''}${digits.slice(0, digits.length - scale)}${scale ? `.${digits.slice(-scale)}` : ''}`;
  });
const instant = fc.date({ min: new Date('0000-12-30'), max: new Date('+010000-01-02'), noInvalidDate: true });
const localTime = fc
  .tuple(instant, fc.constantFrom('', '001', '999'))
  .map(([date, micros]) => date.toISOString().replace('Z', micros));
const signed = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });

const PARTITION_VALUES = {
  boolean: fc.boolean(),
  byte: signed(8),
  short: signed(16),
  int: signed(32),
  long: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  float: fc.float(),
  double: fc.double(),
  'decimal(38,0)': decimal(38, 0),
  'decimal(38,37)': decimal(38, 37),
  'decimal(5,2)': decimal(5, 2),
  date: instant.map((date) => date.toISOString().split('T')[0]),
  timestamp: localTime.map((time) => `${time}Z`),
  timestamp_ntz: localTime,
};
const partitionText = fc.oneof(text, fc.constantFrom('', 'null', '__HIVE_DEFAULT_PARTITION__', '007', '語'.repeat(90)));

/** One or two columns, each with a name, a type and three values. */
export const awkwardPartitions = fc.uniqueArray(
  fc
    .oneof(fc.constant(['string', partitionText]), fc.constantFrom(...Object.entries(PARTITION_VALUES)))
    .chain(([type, value]) =>
      fc.record({ name, type: fc.constant(type), values: fc.array(fc.option(value), { minLength: 3, maxLength: 3 }) }),
    ),
  { minLength: 1, maxLength: 2, selector: (column) => column.name },
);

/**
 * Appends `batches`, and calls `check` with the table's path three times: after the first, when only a checkpoint is left
 * of the log, and after a compaction. `check` also gets how many batches are in.
 */
async function inEachState(batches, options, check) {
  const uri = newTablePath();
  const table = await openTable(uri, { ...options, onWarning() {} });
  await table.append(batches[0]);
  await check(uri, 1);
  alterTable(uri, 1, { configuration: { 'delta.checkpointInterval': '1' } });
  for (const batch of batches.slice(1)) await table.append(batch);
  for (const version of range(batches.length)) rmSync(commitPath(uri, version));
  await check(uri, batches.length);
  expect((await (await openTable(uri, { onWarning() {} })).compact()).filesRemoved).toBeGreaterThan(1);
  await check(uri, batches.length, 'compacted');
}

/** Every record must be rebuilt from the rows that each of `readers` gives, unless it passes over that state. */
export async function expectRebuilt(batches, readers) {
  let id = 0;
  const numbered = batches.map((batch) => batch.map((record) => ({ id: id++, ...record })));
  await inEachState(numbered, {}, async (uri, count, isCompacted) => {
    // As text, since toEqual takes a key named `constructor` for a class.
    const expected = numbered.slice(0, count).flat().map(withoutNulls).map(sortedJson);
    for (const [reader, read] of Object.entries(readers)) {
      const rows = (await read(uri, isCompacted))?.map(rebuild).sort((a, b) => a.id - b.id);
      if (rows) expect(rows.map(sortedJson), reader).toEqual(expected);
    }
  });
}

const sortedJson = (value) =>
  JSON.stringify(value, (_, item) =>
    typeof item === 'object' && item !== null && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );

/** Calls `check` with a table that is partitioned by `columns`, and the frame it holds. Gives whether rowforge took them. */
export async function withPartitions(columns, check) {
  const schema = columns.reduce(
    (struct, { name, type }) => struct.add(name, DataType.fromDDL(type)),
    new StructType().add('id', 'long'),
  );
  const frameOf = (ids) =>
    createDataFrame(
      ids.map((id) => [id, ...columns.map(({ values }) => values[id % 3])]),
      schema,
    );
  let isAccepted = false;
  try {
    const options = { partitionBy: columns.map(({ name }) => name) };
    await inEachState([frameOf(range(3)), frameOf(range(3, 3))], options, (uri, count, isCompacted) => {
      isAccepted = true;
      return check(uri, frameOf(range(3 * count)), isCompacted);
    });
  } catch (error) {
    if (isAccepted || error.name !== 'RowforgeError') throw error;
  }
  return isAccepted;
}
