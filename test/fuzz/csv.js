// The oracle is RFC 4180 as one regular expression, with our rule that a broken quote costs its first line.
import assert from 'node:assert/strict';
import { mutate, outcomeOf, sourceOf, textOf } from './mutate.js';

const BODIES = [
  '1,Ada,2024-03-04\n-2.5e3,"Lovelace, A.",2024-03-04T10:30:00Z\r\n,,\n\n007,"say ""hi""",TRUE',
  '9223372036854775808,"two\nlines",false\r.5, é東😀 ,\n+1,"",NaN\n',
  '0.1234567890123456789,a cell that is longer than the two vectors that are scanned at once,1\n3\n4,5,6,7\n',
];
const TOKENS = [...',"\n\r -.e0', '""', '","', '\r\n', 'é', 'true', '1e999', '2024-02-30'];
const CELL = /(?:"((?:[^"]|"")*)"(?!")|([^",\r\n][^,\r\n]*)?)(,|\r\n?|\n|$)/y;
const LINE = /[^\r\n]*(\r\n?|\n|$)/y;

/** Each row's cells, or null for a row that is malformed. `bytes` is read as Latin-1 until a row is whole. */
function split(bytes) {
  const text = bytes.toString('latin1');
  const utf8 = (part) => textOf(Buffer.from(`.${part}`, 'latin1'))?.slice(1);
  const rows = [];
  for (let start = 0; start < text.length; ) {
    let cells = [];
    CELL.lastIndex = start;
    for (let more = true; more && cells; ) {
      const [, quoted, bare, end] = CELL.exec(text) ?? [];
      if (end === undefined) cells = null;
      else cells.push(quoted?.replaceAll('""', '"') ?? bare ?? null);
      more = end === ',';
    }
    LINE.lastIndex = start;
    const end = cells ? CELL.lastIndex : start + LINE.exec(text)[0].length;
    const row = text.slice(start, end);
    if (!/^(,*|[ \t]*)(\r\n?|\n)?$/.test(row)) {
      rows.push(
        cells?.length <= 3 && utf8(row) ? [0, 1, 2].map((at) => (cells[at] == null ? null : utf8(cells[at]))) : null,
      );
    }
    start = end;
  }
  return rows;
}

/** Checks that a typed value says what its cell says. */
function assertMeans(value, cell, { kind }) {
  if (kind === 'string' || cell === null) return assert.equal(value, cell);
  if (kind === 'boolean') return assert.equal(String(value), cell.trim().toLowerCase());
  if (value instanceof Date) return assert.match(cell.trim(), /^[-+]?\d{4,6}-\d\d-\d\d/);
  assert.doesNotMatch(cell.trim(), /^(\+|-?0\d)/);
  if (kind === 'double') assert.equal(value, Number(cell.replace(/inf(inity)?/i, 'Infinity')));
  else assert.equal(BigInt(value), BigInt(cell));
}

export async function csv({ Session }, random, note) {
  const body = mutate(random, BODIES, TOKENS);
  const bytes = Buffer.concat([Buffer.from('a,b,c\n'), body]);
  if (random.oneIn(4)) {
    // With every guess left to the reader there is no oracle, but there must be no crash.
    const options = {
      mode: 'PERMISSIVE',
      escape: random.pick(['"', '\\']),
      schema: random.pick([null, 'a int, b decimal(5,2), c date']),
    };
    note(body, options);
    const frame = await outcomeOf(() => new Session().read.csv(sourceOf(random, body), options));
    return assert(frame instanceof Error || frame.collect().length === frame.count());
  }
  const options = {
    sep: ',',
    decimal: '.',
    escape: '"',
    skipRows: 0,
    encoding: 'utf-8',
    mode: 'DROPMALFORMED',
    inferSchema: random.oneIn(2),
  };
  note(bytes, options);
  const frame = await new Session().read.csv(sourceOf(random, bytes), options);
  const expected = split(body);
  assert.deepEqual(
    frame.rejects.samples.map(({ row }) => row),
    expected.flatMap((cells, row) => (cells ? [] : [row])),
  );
  const kept = expected.filter(Boolean);
  assert.equal(frame.count(), kept.length);
  for (const [row, values] of frame.collect().entries()) {
    for (const [at, value] of [...values].entries())
      assertMeans(value, kept[row][at], frame.schema.fields[at].dataType);
  }
}
