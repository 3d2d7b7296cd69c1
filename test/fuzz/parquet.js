import assert from 'node:assert/strict';
import { parquetMetadata } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { alpFile } from '../formats/parquet/alp.js';
import { outcomeOf } from './mutate.js';

const range = (length, value) => Array.from({ length }, (_, index) => value(index));
const WORDS = ['', 'a', 'apple', 'applet', 'é', '日本語', '😀', 'x'.repeat(40), 'ab'.repeat(150)];

/** Values that are all alike, that repeat, that rise, or that are spread over `bits` bits. */
function integers({ below, pick }, bits) {
  const any = () =>
    BigInt.asIntN(bits, (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32))) >> BigInt(below(bits));
  let last = any() / 2n;
  return pick([() => last, () => BigInt(below(5)), () => (last += BigInt(below(2))), any]);
}
const int32s =
  (random, next = integers(random, 32)) =>
  () =>
    Number(BigInt.asIntN(32, next()));
const int64s =
  (random, next = integers(random, 64)) =>
  () =>
    BigInt.asIntN(64, next());
const doubles =
  ({ below, pick, oneIn }) =>
  () =>
    oneIn(20) ? pick([Math.PI, -0, Infinity]) : below(1e5) / 100;
const strings =
  ({ pick, below }, spread = pick([1, 1000])) =>
  () =>
    pick(WORDS) + (below(spread) || '');
const booleans =
  ({ oneIn, pick }, odds = pick([2, 50])) =>
  () =>
    oneIn(odds);
const bytesOf =
  (length) =>
  ({ below }) =>
  () =>
    Uint8Array.from(range(length, () => below(3)));
const decimals = (random, next = integers(random, 24)) => next;

const INTEGERS = ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT'];
const FLOATS = ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'];
const fixed = (type_length, more) => ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length, ...more });
const DECIMAL = { converted_type: 'DECIMAL', precision: 9, scale: 0 };

/** What hyparquet-writer can write and we do not: a leaf, its values, and the encodings that it may have. */
const THEIR_LEAVES = [
  [{ type: 'INT32' }, int32s, INTEGERS],
  [{ type: 'INT64' }, int64s, INTEGERS],
  [{ type: 'DOUBLE' }, doubles, FLOATS],
  [{ type: 'FLOAT' }, doubles, FLOATS],
  [{ type: 'BOOLEAN' }, booleans, ['PLAIN', 'RLE']],
  [
    { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
    strings,
    ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY', 'DELTA_LENGTH_BYTE_ARRAY'],
  ],
  [fixed(3), bytesOf(3), ['PLAIN', 'BYTE_STREAM_SPLIT']],
  [fixed(16, { logical_type: { type: 'UUID' } }), bytesOf(16), ['PLAIN']],
  [fixed(5, DECIMAL), decimals, ['PLAIN']],
  [{ type: 'BYTE_ARRAY', ...DECIMAL }, decimals, ['PLAIN']],
];

const OUR_LEAVES = {
  int: int32s,
  long: int64s,
  short:
    (random, next = int32s(random)) =>
    () =>
      next() >> 16,
  double: doubles,
  string: strings,
  boolean: booleans,
  'decimal(12,0)': decimals,
  'decimal(30,0)': int64s,
};

const withNulls =
  ({ pick, oneIn }, next, odds = pick([1.1, 3, 1e9])) =>
  () =>
    oneIn(odds) ? null : next();
const rowCount = ({ pick, below }) => 1 + below(pick([4, 40, 400]));

/** A datatype string, and a maker of its values. */
function ourType(random, depth) {
  const { pick, below } = random;
  const kind = depth > 0 ? pick(['leaf', 'array', 'array', 'struct']) : 'leaf';
  if (kind === 'leaf') {
    const [type, values] = pick(Object.entries(OUR_LEAVES));
    return [type, withNulls(random, values(random))];
  }
  const [[a, nextA], [b, nextB]] = [ourType(random, depth - 1), ourType(random, depth - 1)];
  const longest = pick([2, 4, 12]);
  return kind === 'array'
    ? [`array<${a}>`, withNulls(random, () => range(below(longest), nextA))]
    : [`struct<a:${a},b:${b}>`, withNulls(random, () => ({ a: nextA(), b: nextB() }))];
}

async function ourFile({ createDataFrame }, random) {
  const [type, next] = ourType(random, random.below(4));
  const df = createDataFrame(
    range(rowCount(random), () => [next()]),
    `x ${type}`,
  );
  const options = { compression: random.pick(['snappy', 'zstd', 'none']), rowGroupSize: random.pick([30, 1000]) };
  return { bytes: withoutChecksums(await df.write.toBytes('parquet', options)), rows: df.toObjects() };
}

/** A checksum would stop every change before a kernel saw it. Giving its field another type makes readers pass it over. */
function withoutChecksums(bytes) {
  const chunks = parquetMetadata(bytes).row_groups.flatMap(({ columns }) => columns.map((column) => column.meta_data));
  const [I32_FIELD, I64_FIELD] = [0x15, 0x16];
  for (const { dictionary_page_offset, data_page_offset } of chunks) {
    for (let at of [dictionary_page_offset, data_page_offset].filter(Boolean).map(Number)) {
      for (let field = 1; field < 4; field++) for (at++; bytes[at++] >= 128; );
      assert.equal(bytes[at], I32_FIELD);
      bytes[at] = I64_FIELD;
    }
  }
  return bytes;
}

function theirFile(random) {
  const { pick } = random;
  const [element, values, encodings] = pick(THEIR_LEAVES);
  const data = range(rowCount(random), withNulls(random, values(random)));
  const buffer = parquetWriteBuffer({
    schema: [
      { name: 'root', num_children: 1 },
      { name: 'x', repetition_type: 'OPTIONAL', ...element },
    ],
    columnData: [{ name: 'x', data, encoding: pick(encodings), offsetIndex: false }],
    codec: pick(['SNAPPY', 'UNCOMPRESSED', 'UNCOMPRESSED']),
    pageSize: pick([64, 2 ** 20]),
  });
  const asRead = (value) => {
    if (element.type === 'FLOAT') return Math.fround(value);
    if (element.precision) return String(value);
    return element.logical_type
      ? Buffer.from(value)
          .toString('hex')
          .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
      : value;
  };
  return { bytes: new Uint8Array(buffer), rows: data.map((value) => ({ x: value === null ? null : asRead(value) })) };
}

function fileOfAlp({ below, pick, oneIn }) {
  const type = pick(['FLOAT', 'DOUBLE']);
  const values = range(60 + below(60), () => (oneIn(30) ? Math.PI : below(200) - 50));
  return { bytes: alpFile(values, type), rows: values.map((x) => ({ x: type === 'FLOAT' ? Math.fround(x) : x })) };
}

/** Changes a few bytes where they are, since anything else would only move the footer. Most are at the start of a page. */
function damage({ below, pick, oneIn }, file) {
  const bytes = file.slice();
  const footerStart = bytes.length - 8 - new DataView(bytes.buffer).getUint32(bytes.length - 8, true);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = 4 + below(pick([48, footerStart, footerStart, footerStart + 120, bytes.length]));
    const byte = pick([below(256), bytes[at] ^ (1 << below(8)), bytes[at] + 1, bytes[at] - 1, 0, 0x7f, 0xff]);
    bytes.fill(byte, at, at + (oneIn(4) ? 1 + below(9) : 1));
  }
  return bytes;
}

const DAMAGED_COPIES = 20;
const READ_OPTIONS = { maxDecompressedBytes: 2 ** 20, onWarning() {} };
const byValue = (rows) =>
  rows.map(({ x }) => (typeof x === 'bigint' || Number.isInteger(x) ? `${Object.is(x, -0) ? '-' : ''}${x}` : x));

export async function parquet(library, random, note) {
  const { watch } = library;
  const spark = new library.Session(READ_OPTIONS);
  note(Buffer.alloc(0), 'while writing');
  watch.poison = random.below(256);
  const { bytes, rows } = random.oneIn(2)
    ? await ourFile(library, random)
    : (random.oneIn(10) ? fileOfAlp : theirFile)(random);
  note(Buffer.from(bytes), 'whole');
  assert.deepEqual(byValue((await spark.read.parquet(bytes)).toObjects()), byValue(rows));

  /** The columns as Arrow, or the message of the error. */
  async function outcome(file, poison) {
    watch.poison = poison;
    const result = await outcomeOf(() => spark.read.parquet(file));
    assert.ok(!(result.cause instanceof WebAssembly.RuntimeError), 'a kernel trapped');
    assert.equal(watch.overruns, 0, 'a kernel wrote past the padding of a buffer');
    return result.message ?? result.toIPC();
  }

  for (let copy = 0; copy < DAMAGED_COPIES; copy++) {
    const damaged = damage(random, bytes);
    note(Buffer.from(damaged), 'damaged');
    const first = await outcome(damaged, 0);
    assert.deepEqual(await outcome(damaged, 0xff), first, 'the result depends on bytes that nothing wrote');
    // The Arrow reader checks again the offsets, text and decimals that the kernels vouch for.
    if (typeof first !== 'string') await spark.read.arrow(first);
  }
  return DAMAGED_COPIES;
}
