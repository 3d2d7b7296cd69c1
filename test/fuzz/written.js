// Writes random columns as CSV and JSON under random options, in runs of random sizes, and compares with the model.
import assert from 'node:assert/strict';
import { randomColumn, randomStruct } from './random-columns.js';
import { csv, EXACT, json } from './written-model.js';

function randomOptions({ pick, oneIn }, format) {
  if (format === 'json') return { format: pick(['lines', 'array']) };
  const sep = pick([...",,,,;\t|.\\'-:1e \0"]);
  const nullValue = pick([
    '',
    '',
    '',
    'NA',
    '\\.',
    '\\',
    '0',
    '-1',
    'true',
    'NaN',
    'PT0S',
    '[]',
    "'=",
    'é',
    'x'.repeat(40),
  ]);
  return {
    sep,
    ...(nullValue && !nullValue.includes(sep) && { nullValue }),
    ...(oneIn(4) && { escapeFormulas: oneIn(2) }),
    header: !oneIn(4),
    lineSep: pick(['\n', '\r\n']),
    bom: oneIn(8),
  };
}

/** The option that settles each warning, if it is named. */
const SETTLED_BY = { FORMULA_ESCAPED: 'escapeFormulas', EMPTY_ROW_WRITTEN: 'nullValue' };

export async function written(library, random, note) {
  const schema = randomStruct(library, random, 3);
  const rows = [];
  const batches = Array.from({ length: 1 + random.below(2) }, () => {
    const length = random.below(random.pick([4, 20, 80]));
    const columns = schema.fields.map(({ dataType }) => randomColumn(random, dataType, length));
    library.readRecords(schema, columns, 0, length, EXACT, rows, rows.length);
    return { length, columns };
  });
  const frame = library.frameOf({ schema, batches, rejects: library.NO_REJECTS }, library.DEFAULT_SETTINGS);
  library.tuning.runBytes = random.pick([1, 2 ** 12, 2 ** 20]);

  for (const [format, model] of Object.entries({ csv, json })) {
    const options = randomOptions(random, format);
    note(Buffer.from(`${format} ${schema.simpleString()}`), options);
    const { text, cases } = model(schema, rows, options);
    const open = cases.filter((code) => !(SETTLED_BY[code] in options));
    const warned = [];
    const onWarning = ({ code, count }) => warned.push(...Array(count).fill(code));
    assert.equal(Buffer.from(await frame.write.toBytes(format, { ...options, onWarning })).toString(), text);
    assert.deepEqual(warned.sort(), open.toSorted());
    if (open.length > 0)
      await assert.rejects(frame.write.toBytes(format, { ...options, strict: true }), { code: open[0] });
  }
  return Math.max(1, rows.length >> 1);
}
