// Random types, and columns of them that are built buffer by buffer. So they have values that no row could give, offsets
// that do not start at 0, and anything at all under a null.

const PIECES = [
  ...'aaaZ019.,;|"\'\\=@+-eE \t\r\n\v\f\b\0\x1f\x7féÀ東あ😀',
  ...'\u0085\u00a0\u1680\u2000\u2005\u200a\u200b\u2028\u2029\u202f\u205f\u3000\ufeff',
  ...['\\.', 'NA', '-1', '1e5', "'a'", 'a text that is longer than one block'],
];

export const randomText = ({ below, pick, oneIn }) =>
  Array.from({ length: below(oneIn(8) ? 40 : 4) }, () => pick(PIECES)).join('');

/** An integer of any length up to `bits`. It often ends in zeros or nines. */
function randomInteger({ below, pick, oneIn }, bits) {
  if (oneIn(20)) return pick([0n, -(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n]);
  let value = 0n;
  for (let word = 0; word < 4; word++) value = (value << 32n) | BigInt(below(2 ** 32));
  value = BigInt.asIntN(1 + below(bits), value);
  return oneIn(2)
    ? value
    : value - (value % pick([10n ** BigInt(below(20)), 6n * 10n ** 7n, 864n * 10n ** 8n])) - BigInt(below(2));
}

const EDGES = [
  0,
  NaN,
  Infinity,
  5e-324,
  Number.MAX_VALUE,
  2 ** -1022,
  1e-6,
  1e-7,
  1e7,
  1e21,
  1e23,
  2 ** 53,
  7.038531e-26,
];

function randomDouble({ below, pick, oneIn }) {
  const size = pick([
    () => new Float64Array(Uint32Array.of(below(2 ** 32), below(2 ** 31)).buffer)[0],
    () => new Float32Array(Uint32Array.of(below(2 ** 31)).buffer)[0],
    () => below(10 ** below(10)) / 10 ** below(12),
    () => Number(`${below(1000)}e${below(640) - 325}`),
    () => below(2 ** 24) * 2 ** (below(100) - 50),
    () => below(2 ** 32) / (1 + below(1000)),
    () => 2 ** (below(2098) - 1074),
    () => pick(EDGES),
  ])();
  return (oneIn(2) ? size : -size) * pick([1, 1, 1, 1 + 2 ** -52, 1 - 2 ** -53]);
}

const times = (length, make) => Array.from({ length }, make);
const bitmapOf = (bits) =>
  Uint8Array.from({ length: Math.ceil(bits.length / 8) }, (_, at) =>
    bits.slice(8 * at, 8 * at + 8).reduce((byte, bit, shift) => byte | (bit << shift), 0),
  );

function offsetsOf(first, lengths) {
  const offsets = [first];
  for (const length of lengths) offsets.push(offsets.at(-1) + length);
  return Int32Array.from(offsets);
}

function bytesOf(random, length, make) {
  const [skipped, ...all] = times(length + 1, () => Buffer.from(make(random)));
  const lengths = all.map(({ length }) => length);
  return { offsets: offsetsOf(skipped.length, lengths), values: Buffer.concat([skipped, ...all]) };
}

const integers = (Values, bits) => (random, length) => ({
  values: Values.from({ length }, () => (bits === 64 ? BigInt : Number)(randomInteger(random, bits))),
});
const longs = integers(BigInt64Array, 64);

const BUFFERS = {
  void: () => ({}),
  boolean: ({ below }, length) => ({ values: bitmapOf(times(length, () => below(2))) }),
  byte: integers(Int8Array, 8),
  short: integers(Int16Array, 16),
  integer: integers(Int32Array, 32),
  long: longs,
  float: (random, length) => ({ values: Float32Array.from({ length }, () => randomDouble(random)) }),
  double: (random, length) => ({ values: Float64Array.from({ length }, () => randomDouble(random)) }),
  decimal(random, length) {
    const halves = times(length, () => randomInteger(random, 128)).flatMap((value) => [value, value >> 64n]);
    return { values: new Uint32Array(BigInt64Array.from(halves).buffer) };
  },
  string: (random, length) =>
    bytesOf(random, length, random.oneIn(4) ? () => 'plain'.repeat(random.below(9)) : randomText),
  binary: (random, length) => bytesOf(random, length, ({ below }) => times(below(30), () => below(256))),
  date: integers(Int32Array, 32),
  time: (random, length) => ({
    values: longs(random, length).values.map((nanos) => BigInt.asUintN(63, nanos) % 86_400_000_000_000n),
  }),
  timestamp: longs,
  timestamp_ntz: longs,
  interval: longs,
};

export function randomColumn(random, type, length, mayBeNull = true) {
  const { below, pick, oneIn } = random;
  const share = type.kind === 'void' ? 0 : mayBeNull ? pick([100, 100, 100, 80, 5, 0]) : 100;
  const bits = times(length, () => Number(below(100) < share));
  const nullCount = bits.filter((bit) => !bit).length;
  const validity = nullCount > 0 && type.kind !== 'void' ? bitmapOf(bits) : null;
  const column = { length, nullCount, validity, offsets: null, values: null, children: [] };
  if (type.kind in BUFFERS) return { ...column, ...BUFFERS[type.kind](random, length) };
  if (type.kind === 'struct') {
    return {
      ...column,
      children: type.fields.map(({ dataType }) => randomColumn(random, dataType, length + below(2))),
    };
  }
  const offsets = offsetsOf(
    below(3),
    times(length, () => below(oneIn(10) ? 10 : 3)),
  );
  const childOf = (child, mayBeNull) => randomColumn(random, child, offsets.at(-1), mayBeNull);
  const children =
    type.kind === 'map' ? [childOf(type.keyType, false), childOf(type.valueType)] : [childOf(type.elementType)];
  return { ...column, offsets, children };
}

const ATOMIC = [
  ...['boolean', 'byte', 'short', 'int', 'long', 'float', 'double', 'double', 'string', 'string', 'string', 'string'],
  ...['binary', 'date', 'time(6)', 'timestamp', 'timestamp_ntz', 'interval day to second'],
];

function randomType(library, random, depth, mayBeVoid = true) {
  const { ArrayType, DataType, MapType } = library;
  const child = (mayBeVoid) => randomType(library, random, depth - 1, mayBeVoid);
  if (depth > 0 && random.oneIn(3)) {
    return random.pick([
      () => new ArrayType(child()),
      () => new MapType(child(false), child()),
      () => randomStruct(library, random, depth - 1),
    ])();
  }
  if (mayBeVoid && random.oneIn(20)) return DataType.fromDDL('void');
  return DataType.fromDDL(random.oneIn(10) ? `decimal(38,${random.below(39)})` : random.pick(ATOMIC));
}

export function randomStruct(library, random, depth) {
  const names = new Set(times(random.pick([0, 1, 1, 1, 2, 2, 3, 6]), () => randomText(random)));
  return new library.StructType(
    [...names].map((name) => new library.StructField(name, randomType(library, random, depth))),
  );
}
