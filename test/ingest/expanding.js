// Small inputs that stand for far more data than they hold. The tests, the benchmark and a Worker all read these.
import { brotliCompressSync, constants, deflateRawSync, gzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import { BodyCompression, BufferRegion, FieldNode, Message, RecordBatch } from 'apache-arrow/ipc/metadata/message';

/** The limits that docs/limits.md recommends for an endpoint. */
export const ENDPOINT = {
  maxMemoryBytes: 2 ** 25,
  maxRecordBytes: 2 ** 20,
  maxFields: 200,
  maxDecompressedBytes: 2 ** 28,
};

const MB = 2 ** 20;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
const int32s = (...values) => Buffer.from(Int32Array.from(values).buffer);
const int16s = (...values) => Buffer.from(Int16Array.from(values).buffer);

/** gzip of `start`, and then of `text` until there are 200 MB. */
function gzipOf(start, text) {
  const member = gzipSync(text.repeat(Math.ceil((8 * MB) / text.length)));
  return join(
    gzipSync(start),
    times(25, () => member),
  );
}

/** A Zstandard frame of one repeated byte, whose window is 2 to the power `windowLog`. */
function zstdOf(byte, length, windowLog = 17) {
  const count = Math.ceil(length / 2 ** 17);
  const blocks = times(count, (at) => {
    const header = (Math.min(2 ** 17, length - at * 2 ** 17) << 3) | 2 | Number(at === count - 1);
    return Buffer.of(header, header >> 8, header >> 16, byte);
  });
  return join(int32s(0xfd2fb528), Buffer.of(0, (windowLog - 10) << 3), blocks);
}

/** A zip archive that lists one deflated member `count` times. */
function zipOf(deflated, length, count = 1) {
  const described = join(int16s(20, 0, 8, 0, 0), int32s(0, deflated.length, length), int16s(1, 0));
  const member = join(int32s(0x04034b50), described, 'a', deflated);
  const entry = join(int32s(0x02014b50), int16s(20), described, int16s(0, 0, 0), int32s(0, 0), 'a');
  const end = join(
    int32s(0x06054b50),
    int16s(0, 0, count, count),
    int32s(count * entry.length, member.length),
    int16s(0),
  );
  return join(
    member,
    times(count, () => entry),
    end,
  );
}

const padded = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 7));
const framed = (metadata) => join(int32s(-1, padded(metadata).length), padded(metadata));
const field = (type) => new arrow.Field('a', type, true);

/** An Arrow stream of one column. `nodes` are the lengths of its arrays, parents first. */
function arrowOf(type, nodes, buffers, { codec, variadicCounts, batches = 1, asType } = {}) {
  const schema = Buffer.from(Message.encode(Message.from(new arrow.Schema([field(type)]))));
  // apache-arrow writes no runs, but their type differs from a struct's only in its number.
  if (asType) schema[schema.indexOf(type.typeId)] = asType;
  let end = 0;
  const regions = buffers.map((buffer) => {
    end += padded(buffer).length;
    return new BufferRegion(end - padded(buffer).length, buffer.length);
  });
  const compression = codec === undefined ? null : new BodyCompression(codec);
  const header = new RecordBatch(
    nodes[0],
    nodes.map((length) => new FieldNode(length, 0)),
    regions,
    compression,
    variadicCounts,
  );
  const batch = join(framed(Message.encode(Message.from(header, end))), buffers.map(padded));
  return join(
    framed(schema),
    times(batches, () => batch),
    int32s(-1, 0),
  );
}

const NONE = Buffer.alloc(0);
const ZSTD = 1;
const RUN_END_ENCODED = 22;
const sized = (size, compressed) => join(int32s(size, 0), compressed);

export const emptyStructs = (rows) => arrowOf(new arrow.Struct([]), [rows], [NONE]);
export const nulls = (rows) => arrowOf(new arrow.Null(), [rows], []);
export const listOfEmptyStructs = (count) =>
  arrowOf(new arrow.List(field(new arrow.Struct([]))), [1, count], [NONE, int32s(0, count), NONE]);

const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);
const long = (value) => ({ long: value });

/** A value in Thrift's compact protocol, as its type and its bytes. The keys of an object are the ids of its fields. */
function thrift(value) {
  if (typeof value === 'number') return [5, Buffer.from(varint(2 * value))];
  if (typeof value === 'string') return [8, join(Buffer.from(varint(value.length)), value)];
  if ('long' in value) return [6, thrift(value.long)[1]];
  if (Array.isArray(value)) {
    const items = value.map(thrift);
    return [
      9,
      join(
        Buffer.of(0xf0 | items[0][0], ...varint(value.length)),
        items.map(([, bytes]) => bytes),
      ),
    ];
  }
  const fields = Object.entries(value).map(([id, member]) =>
    join(Buffer.of(thrift(member)[0], 2 * id), thrift(member)[1]),
  );
  return [12, join(fields, Buffer.of(0))];
}

const [BOOLEAN, INT64, BYTE_ARRAY] = [0, 2, 6];
const [PLAIN, RLE, DELTAS, DELTA_BYTE_ARRAY, RLE_DICTIONARY] = [0, 3, 5, 7, 8];
const CODECS = { gzip: 2, brotli: 4, zstd: 6 };
const run = (count, ...value) => Buffer.of(...varint(2 * count), ...value);
const prefixed = (bytes) => join(int32s(bytes.length), bytes);

function page(count, encoding, body, size = body.length) {
  return join(thrift({ 1: 0, 2: size, 3: body.length, 5: { 1: count, 2: encoding, 3: RLE, 4: RLE } })[1], body);
}

const dictionaryPage = (body) => join(thrift({ 1: 2, 2: body.length, 3: body.length, 7: { 1: 1, 2: PLAIN } })[1], body);
const withFooter = (pages, footer) => join('PAR1', pages, footer, int32s(footer.length), 'PAR1');

/** A Parquet file of one column, whose row groups all name the same pages. */
function parquetOf(type, rows, pages, { codec, isOptional, groups = 1 } = {}) {
  const size = long(pages.length);
  const meta = { 1: type, 2: [PLAIN], 3: ['a'], 4: CODECS[codec] ?? 0, 5: long(rows), 6: size, 7: size, 9: long(4) };
  const group = { 1: [{ 2: long(4), 3: meta }], 2: size, 3: long(rows) };
  const schema = [
    { 4: 'schema', 5: 1 },
    { 1: type, 3: isOptional ? 1 : 0, 4: 'a' },
  ];
  return withFooter(pages, thrift({ 1: 1, 2: schema, 3: long(rows * groups), 4: times(groups, () => group) })[1]);
}

export const parquetOfOneValue = (rows, options) =>
  parquetOf(
    INT64,
    rows,
    join(dictionaryPage(int32s(7, 0)), page(rows, RLE_DICTIONARY, join(Buffer.of(0), run(rows)))),
    options,
  );

export const parquetOfBooleans = (rows) => parquetOf(BOOLEAN, rows, page(rows, RLE, prefixed(run(rows, 1))));

/** `count` integers in one block of deltas: `first`, and then each `delta` more than the last. */
const deltas = (count, first, delta) =>
  Buffer.of(...varint(count), 1, ...varint(count), ...varint(2 * first), ...varint(2 * delta), 0);

const compressedPage = (codec, size, bytes) =>
  parquetOf(INT64, size / 8, page(size / 8, PLAIN, bytes, size), { codec });
const wideObject = JSON.stringify(Object.fromEntries(times(190, (key) => [`k${key}`, 1])));

export const wideThenEmpty = (count) => Buffer.from(`{"a":[${wideObject}${',{}'.repeat(count)}]}`);

/** By name, the reader, a function that makes the bytes, and any options. */
export const EXPANDING = {
  'JSON: an object of 190 keys, and 300,000 empty ones': ['json', () => wideThenEmpty(300_000)],
  'JSON: the same with 100,000': ['json', () => wideThenEmpty(100_000)],
  'JSON: 500,000 bad elements in one row': [
    'json',
    () => Buffer.from(`{"a":[${times(500_000, () => 1)}]}`),
    { schema: 'a array<boolean>' },
  ],
  'JSON: empty objects that lack 190 required fields': [
    'json',
    () => Buffer.from(`{"a":[${times(8000, () => '{}')}]}`),
    { schema: `a array<struct<${times(190, (key) => `k${key}: int not null`)}>>` },
  ],
  'JSON: gzip of small rows': ['json', () => gzipOf('', '{"a":1,"b":2}\n')],
  'JSON: gzip of long bad rows': [
    'json',
    () => gzipOf('', `{"a":"${'x'.repeat(1e6)}"}\n`),
    { schema: 'a int', mode: 'DROPMALFORMED' },
  ],
  'JSON: gzip of values to rescue': [
    'json',
    () => gzipOf('', `{"b":"${'x'.repeat(1000)}"}\n`),
    { schema: 'a int', rescuedDataColumn: 'rest' },
  ],
  'JSON: Zstandard with a window of 32 MiB': ['json', () => zstdOf(0x20, 200 * MB, 25)],
  'CSV: one gzip member of 200 MB': ['csv', () => gzipSync(Buffer.alloc(200 * MB, '1,2\n')), { header: false }],
  'CSV: gzip of small rows': ['csv', () => gzipOf('a,b\n', '1,2\n')],
  'CSV: gzip of dates that wait for their order': [
    'csv',
    () => gzipOf('a,b\n', '03/04/2025,1\n'),
    { schema: 'a date, b int' },
  ],
  'CSV: long names, whose cells are rescued in every row': [
    'csv',
    () => Buffer.from(`a,${times(20, (at) => `${at}`.padEnd(5000, 'x'))}\n${`1${',2'.repeat(20)}\n`.repeat(3000)}`),
    { schema: 'a int', rescuedDataColumn: 'rest' },
  ],
  'JSON: 120,000 keys to rescue in one row': [
    'json',
    () => Buffer.from(`{"a":[${times(120_000, () => '{"x":1}')}]}`),
    { schema: 'a array<struct<y: int>>', rescuedDataColumn: 'rest' },
  ],
  'CSV: a zip of small rows': [
    'csv',
    () => zipOf(deflateRawSync(Buffer.alloc(200 * MB, '1,2\n')), 200 * MB),
    { header: false },
  ],
  'CSV: a zip that lists 20,000 files': ['csv', () => zipOf(deflateRawSync('a'), 1, 20_000)],
  'text: gzip of long lines': ['text', () => gzipOf('', `${'x'.repeat(1e6)}\n`)],
  'text: Zstandard of empty lines': ['text', () => zstdOf(0x0a, 200 * MB)],
  'Arrow: 2^31 - 1 empty structs': ['arrow', () => emptyStructs(2 ** 31 - 1)],
  'Arrow: 2^31 - 1 nulls': ['arrow', () => nulls(2 ** 31 - 1)],
  'Arrow: a list of 2^31 - 1 empty structs': ['arrow', () => listOfEmptyStructs(2 ** 31 - 1)],
  'Arrow: one long string in a dictionary': [
    'arrow',
    () => {
      const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
      const dictionary = arrow.vectorFromArray(['x'.repeat(1e4)], new arrow.Utf8());
      const data = arrow.makeData({ type, length: 20_000, data: new Int8Array(20_000), dictionary });
      return arrow.tableToIPC(new arrow.Table({ a: arrow.makeVector(data) }));
    },
  ],
  'Arrow: one run of 20 million longs': [
    'arrow',
    () => {
      const type = new arrow.Struct([field(new arrow.Int32()), field(new arrow.Int64())]);
      return arrowOf(type, [2e7, 1, 1], [NONE, int32s(2e7), NONE, int32s(7, 0)], { asType: RUN_END_ENCODED });
    },
  ],
  'Arrow: views of one long string': [
    'arrow',
    () => {
      const views = join(times(2000, () => int32s(1e5, 0x78787878, 0, 0)));
      return arrowOf(new arrow.Utf8View(), [2000], [NONE, views, Buffer.alloc(1e5, 'x')], { variadicCounts: [1] });
    },
  ],
  'Arrow: a compressed buffer of 200 MB': [
    'arrow',
    () => arrowOf(new arrow.Int8(), [200 * MB], [NONE, sized(200 * MB, zstdOf(0, 200 * MB))], { codec: ZSTD }),
  ],
  'Arrow: 200 compressed buffers of 1 MB': [
    'arrow',
    () => arrowOf(new arrow.Int8(), [MB], [NONE, sized(MB, zstdOf(0, MB))], { codec: ZSTD, batches: 200 }),
  ],
  'Arrow: a short buffer with a window of 1 GiB': [
    'arrow',
    () => arrowOf(new arrow.Int8(), [8], [NONE, sized(8, zstdOf(0, 8, 30))], { codec: ZSTD }),
  ],
  'Arrow: gzip of a message of 200 MB': ['arrow', () => gzipOf(int32s(-1, 200 * MB), '\0')],
  'Parquet: one run of 30 million indices': ['parquet', () => parquetOfOneValue(3e7)],
  'Parquet: 300 row groups of one run each': ['parquet', () => parquetOfOneValue(1e5, { groups: 300 })],
  'Parquet: one run of 30 million nulls': [
    'parquet',
    () => parquetOf(INT64, 3e7, page(3e7, PLAIN, prefixed(run(3e7, 0))), { isOptional: true }),
  ],
  'Parquet: one long string in a dictionary': [
    'parquet',
    () => {
      const indices = page(20_000, RLE_DICTIONARY, join(Buffer.of(0), run(20_000)));
      return parquetOf(BYTE_ARRAY, 20_000, join(dictionaryPage(prefixed(Buffer.alloc(1e4, 'x'))), indices));
    },
  ],
  'Parquet: 16 million equal deltas': [
    'parquet',
    () => parquetOf(INT64, 2 ** 24, page(2 ** 24, DELTAS, deltas(2 ** 24, 0, 1))),
  ],
  'Parquet: strings that each add to the last': [
    'parquet',
    () => {
      const body = join(deltas(2 ** 14, 0, 1), deltas(2 ** 14, 1, 0), Buffer.alloc(2 ** 14, 'x'));
      return parquetOf(BYTE_ARRAY, 2 ** 14, page(2 ** 14, DELTA_BYTE_ARRAY, body));
    },
  ],
  'Parquet: a gzip page of 200 MB': ['parquet', () => compressedPage('gzip', 200 * MB, gzipOf('', '\0'))],
  'Parquet: a Zstandard page of 200 MB': ['parquet', () => compressedPage('zstd', 200 * MB, zstdOf(0, 200 * MB))],
  'Parquet: a Brotli page of 64 MB': [
    'parquet',
    () => {
      const params = { [constants.BROTLI_PARAM_QUALITY]: 2 };
      return compressedPage('brotli', 64 * MB, brotliCompressSync(Buffer.alloc(64 * MB), { params }));
    },
  ],
  'Parquet: a footer of a million empty structs': [
    'parquet',
    () => withFooter(NONE, join(Buffer.of(0x19, 0xfc, ...varint(1e6)), Buffer.alloc(1e6 + 1))),
  ],
  'Parquet: gzip of a file of 200 MB': ['parquet', () => gzipOf('PAR1', '\0')],
};

/** A footer whose lists, one within the other, each claim 30 million items. */
export const footerOfLongLists = () =>
  withFooter(
    NONE,
    join(
      Buffer.of(0x19),
      times(12, () => Buffer.of(0xf9, ...varint(3e7))),
    ),
  );
