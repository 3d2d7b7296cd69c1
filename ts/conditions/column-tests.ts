// Compares two operands row by row, in the type that Spark casts both to.
import { bytesPerValue } from '../columns/atomic-types.js';
import { decimalText } from '../columns/text.js';
import type { Address } from '../wasm/kernels.js';
import { familyOf, isFloating, scaleOf } from './bounds.js';
import type { Test } from './literal-tests.js';
import type { Run } from './operands.js';
import { instantOf } from './times.js';
import type { CompareLeaf, Operand } from './tree.js';

export function compareTest(leaf: CompareLeaf): Test {
  const { left, right } = leaf;
  const isLess = leaf.operator === '<';
  const common = familyOf(left.type.kind) === 'bytes' ? undefined : commonForm(leaf);
  return (run, out) => {
    const { engine, count } = run;
    const [a, b] = [run.values(left), run.values(right)];
    const { top } = engine;
    if (common) engine.kernels[common.kernel](common.cast(run, left), common.cast(run, right), count, isLess, out);
    else engine.kernels.compareStrings(a.values, a.offsets, b.values, b.offsets, count, isLess, out);
    engine.top = top;
  };
}

interface CommonForm {
  readonly kernel: 'compareLongs' | 'compareDoubles' | 'compareDecimals';
  cast(run: Run, operand: Operand): Address;
}

function commonForm({ left, right, timeZone }: CompareLeaf): CommonForm {
  const types = [left.type, right.type];
  const has = (wanted: string): boolean => types.some(({ kind }) => kind === wanted);
  if (types.some(isFloating)) return { kernel: 'compareDoubles', cast: asDoubles };
  if (has('decimal')) {
    const scale = Math.max(...types.map(scaleOf));
    return { kernel: 'compareDecimals', cast: (run, operand) => asDecimals(run, operand, scale) };
  }
  if (!has('timestamp') && !has('timestamp_ntz')) return { kernel: 'compareLongs', cast: asLongs };
  return {
    kernel: 'compareLongs',
    cast: (run, operand) => asMicros(run, operand, has('timestamp') ? timeZone : 'UTC'),
  };
}

function asLongs(run: Run, operand: Operand): Address {
  const { values } = run.values(operand);
  const width = Math.floor(bytesPerValue(operand.type));
  if (width === 8) return values;
  const out = run.engine.allocate(8 * run.count);
  run.engine.kernels.widenToLongs(values, width, run.count, out);
  return out;
}

/** The greatest power of ten that a double holds exactly. */
const MAX_EXACT_POWER = 22;

function asDoubles(run: Run, operand: Operand): Address {
  const { engine, count } = run;
  const { type } = operand;
  const { values } = run.values(operand);
  if (type.kind === 'double') return values;
  const out = engine.allocate(8 * count);
  if (type.kind === 'float') engine.kernels.floatsToDoubles(values, count, out);
  else if (type.kind !== 'decimal') engine.kernels.longsToDoubles(asLongs(run, operand), count, out);
  else {
    const divisor = type.scale > MAX_EXACT_POWER ? Number.NaN : Number(`1e${type.scale}`);
    if (!engine.kernels.decimalsToDoubles(values, count, divisor, out)) return out;
    const { buffer } = engine.bytes;
    const [words, doubles] = [new Uint32Array(buffer, values, 4 * count), new Float64Array(buffer, out, count)];
    for (let row = 0; row < count; row++) {
      if (Number.isNaN(doubles[row])) doubles[row] = Number(decimalText(words, row, type.scale));
    }
  }
  return out;
}

function asDecimals(run: Run, operand: Operand, scale: number): Address {
  const isDecimal = operand.type.kind === 'decimal';
  const values = isDecimal ? run.values(operand).values : asLongs(run, operand);
  const digits = scale - scaleOf(operand.type);
  if (isDecimal && digits === 0) return values;
  const out = run.engine.allocate(16 * run.count);
  run.engine.kernels.scaleDecimals(values, isDecimal ? 16 : 8, run.count, digits, out);
  return out;
}

/** A date or a wall clock becomes its instant in `timeZone`. */
function asMicros(run: Run, operand: Operand, timeZone: string): Address {
  const { engine, count } = run;
  const { kind } = operand.type;
  const { values } = run.values(operand);
  if (kind === 'timestamp' || (kind === 'timestamp_ntz' && timeZone === 'UTC')) return values;
  const out = engine.allocate(8 * count);
  if (kind === 'date') engine.kernels.daysToMicros(values, count, out);
  else engine.bytes.copyWithin(out, values, values + 8 * count);
  if (timeZone === 'UTC') return out;
  // Only the runtime knows the offsets of a zone.
  const micros = new BigInt64Array(engine.bytes.buffer, out, count);
  for (let row = 0; row < count; row++) {
    const instant = instantOf(micros[row], timeZone);
    if (instant === BigInt.asIntN(64, instant)) micros[row] = instant;
  }
  return out;
}
