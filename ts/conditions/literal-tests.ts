// The tests of one operand against literals. Each prepares its literals once, in the form that its kernel reads.
import { bytesPerValue } from '../columns/atomic-types.js';
import type { AnyType } from '../types/index.js';
import type { Address } from '../wasm/kernels.js';
import { Few } from '../wasm/rules-abi.js';
import { withRulesEngine } from '../wasm/rules-engine.js';
import { extremesOf, familyOf, isFloating } from './bounds.js';
import type { Run } from './operands.js';
import { compareStored, type LikeLeaf, type Operand, type RangeLeaf, type SetLeaf, type Stored } from './tree.js';

/** Sets a bit for each row that passes, and any bits at nulls. `out` has room for a byte for each row. */
export type Test = (run: Run, out: Address) => void;

/** `test` may allocate what it likes. That is freed again, while the operand stays for other tests. */
function testOf(operand: Operand, test: (run: Run, values: Address, offsets: Address, out: Address) => void): Test {
  return (run, out) => {
    const { values, offsets } = run.values(operand);
    const { top } = run.engine;
    test(run, values, offsets, out);
    run.engine.top = top;
  };
}

/** Passes the rows that pass all (`andBits`) or any (`orBits`) of one or more tests of `operand`. */
function combined(operand: Operand, kernel: 'andBits' | 'orBits', [first, ...rest]: readonly Test[]): Test {
  if (rest.length === 0) return first;
  return testOf(operand, (run, _values, _offsets, out) => {
    const more = run.engine.allocate(run.count);
    first(run, out);
    for (const test of rest) {
      test(run, more);
      run.engine.kernels[kernel](out, more, run.count, out);
    }
  });
}

const always =
  (passes: boolean): Test =>
  ({ engine, count }, out) =>
    engine.bytes.fill(passes ? 255 : 0, out, out + Math.ceil(count / 8));

/** Numbers as a column of `type` stores them, `stride` bytes apart. */
function encodeNumbers(type: AnyType, values: readonly Stored[], stride: number): Uint8Array {
  // An integer is written in 16 bytes, and the next value overwrites those that are too many.
  const view = new DataView(new ArrayBuffer(values.length * stride + 16));
  for (const [index, value] of values.entries()) {
    const at = index * stride;
    if (type.kind === 'float') view.setFloat32(at, value as number, true);
    else if (type.kind === 'double') view.setFloat64(at, value as number, true);
    else {
      view.setBigInt64(at, value as bigint, true);
      view.setBigInt64(at + 8, (value as bigint) >> 64n, true);
    }
  }
  return new Uint8Array(view.buffer, 0, values.length * stride);
}

function booleanTest(operand: Operand, passes: (value: bigint) => boolean): Test {
  if (passes(0n) === passes(1n)) return always(passes(0n));
  const wantsTrue = passes(1n);
  return testOf(operand, ({ engine, count }, values, _offsets, out) => {
    const other = engine.allocate(count / 8);
    engine.kernels.splitBits(values, 0, count, wantsTrue ? out : other, wantsTrue ? other : out);
  });
}

export function rangeTest({ operand, min, max }: Omit<RangeLeaf, 'kind'>): Test {
  const { type } = operand;
  if (min === undefined && max === undefined) return always(true);
  if (type.kind === 'boolean') {
    return booleanTest(
      operand,
      (value) => compareStored(min ?? 0n, value) <= 0 && compareStored(value, max ?? 1n) <= 0,
    );
  }
  if (familyOf(type.kind) === 'bytes') {
    const sides = [min, max].flatMap((bound, side) =>
      bound ? [boundTest(operand, bound as Uint8Array, side ? -1 : 1)] : [],
    );
    return combined(operand, 'andBits', sides);
  }
  const [width, isFloat] = [bytesPerValue(type), isFloating(type)];
  const [least, greatest] = isFloat ? [-Infinity, Infinity] : extremesOf(type);
  const encoded = encodeNumbers(type, [min ?? least, max ?? greatest], 16);
  return testOf(operand, ({ engine, count }, values, _offsets, out) => {
    const bounds = engine.copyIn(encoded);
    if (isFloat) engine.kernels.findFloatsInRange(values, width, count, bounds, max === undefined, out);
    else engine.kernels.findIntegersInRange(values, width, count, bounds, out);
  });
}

const boundTest = (operand: Operand, bound: Uint8Array, sign: 1 | -1): Test =>
  testOf(operand, ({ engine, count }, values, offsets, out) =>
    engine.kernels.findSpansFrom(values, offsets, count, engine.copyIn(bound), bound.length, sign, out),
  );

/** Up to this many numbers, a pass for each is faster than a hash table. A decimal takes several times as long. */
const FEW_NUMBERS = 12;
const FEW_DECIMALS = 3;

export function setTest({ operand, values }: SetLeaf): Test {
  const { type } = operand;
  if (values.length === 0) return always(false);
  if (type.kind === 'boolean') return booleanTest(operand, (value) => values.includes(value));
  if (familyOf(type.kind) === 'bytes') {
    return (values.length > Few.Members ? tableTest : fewTest)(operand, ...joinStrings(values as Uint8Array[]));
  }
  if (values.length <= (type.kind === 'decimal' ? FEW_DECIMALS : FEW_NUMBERS)) {
    return combined(
      operand,
      'orBits',
      values.map((value) => rangeTest({ operand, min: value, max: value })),
    );
  }
  // The table compares bytes, and the two zeros differ in theirs.
  const numbers = values.includes(0) ? [...values, -0] : values;
  const width = bytesPerValue(type);
  const ends = new Int32Array(numbers.length + 1).map((_, at) => at * width);
  return tableTest(operand, encodeNumbers(type, numbers, width), ends);
}

function joinStrings(strings: readonly Uint8Array[]): [members: Uint8Array, ends: Int32Array] {
  const ends = new Int32Array(strings.length + 1);
  for (const [at, { length }] of strings.entries()) ends[at + 1] = ends[at] + length;
  const members = new Uint8Array(ends[strings.length]);
  for (const [at, string] of strings.entries()) members.set(string, ends[at]);
  return [members, ends];
}

const fewTest = (operand: Operand, members: Uint8Array, ends: Int32Array): Test =>
  testOf(operand, ({ engine, count }, values, offsets, out) =>
    engine.kernels.findAmongFew(
      values,
      offsets,
      count,
      engine.copyIn(members),
      engine.copyIn(ends),
      ends.length - 1,
      out,
    ),
  );

function tableTest(operand: Operand, members: Uint8Array, ends: Int32Array): Test {
  // A value that is no member is fastest if its slot is empty. So a small table is sparse, and a large one half full at most.
  const bits = Math.max(12, Math.ceil(Math.log2(ends.length)) + 1);
  const salt = Math.floor(Math.random() * 2 ** 31);
  const table = withRulesEngine((engine) => {
    const slots = engine.copyIn(new Int32Array(2 ** bits));
    engine.kernels.fillTable(engine.copyIn(members), engine.copyIn(ends), ends.length - 1, slots, bits, salt);
    return engine.bytes.slice(slots, slots + 4 * 2 ** bits);
  });
  const width = bytesPerValue(operand.type);
  return testOf(operand, ({ engine, count }, values, offsets, out) => {
    const [membersAt, endsAt, slots] = [engine.copyIn(members), engine.copyIn(ends), engine.copyIn(table)];
    engine.kernels.findInTable(values, offsets, width, count, membersAt, endsAt, slots, bits, salt, out);
  });
}

export const likeTest = ({ operand, pattern }: LikeLeaf): Test =>
  testOf(operand, ({ engine, count }, values, offsets, out) =>
    engine.kernels.findLike(values, offsets, count, engine.copyIn(pattern), pattern.length, out),
  );
