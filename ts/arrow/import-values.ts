import type { Values } from '../columns/column.js';
import type { AnyType } from '../types/index.js';
import { type ArrowType, type Numbers, TypeId, Unit } from './foreign.js';

/** Reports that value `index` cannot be kept. It returns if that value lies under a null. */
export type Refuse = (index: number, value: unknown, reason: string, advice?: string) => void;

const MILLIS_PER_DAY = 86_400_000n;

/** The elements of `ArrowArray.values` that make one value. */
export const strideOf = (from: ArrowType): number => (from.typeId === TypeId.Decimal ? (from.bitWidth ?? 128) / 32 : 1);

/** Fixed-width values in the layout of `type`. They are `values` itself when the layout is the same. */
export function importValues(from: ArrowType, type: AnyType, values: Numbers, refuse: Refuse): Values {
  const longs = values as BigInt64Array;
  if (from.typeId === TypeId.Int && !from.isSigned) return widen(type, values);
  if (from.typeId === TypeId.Float && from.precision === 0) return Float32Array.from(values as Uint16Array, half);
  if (type.kind === 'decimal') return decimals(values as Uint32Array, strideOf(from), type.precision, refuse);
  if (type.kind === 'date' && from.unit) {
    return Int32Array.from(longs, (millis, index) => {
      const days = Number(millis / MILLIS_PER_DAY) | 0;
      if (BigInt(days) * MILLIS_PER_DAY !== millis) refuse(index, millis, 'milliseconds is not a whole day of date.');
      return days;
    });
  }
  if (type.kind === 'date' || type.kind === 'long' || (from.unit ?? Unit.Micro) === Unit.Micro) return values as Values;

  const micros = new BigInt64Array(longs.length);
  const factor = from.unit === Unit.Second ? 1_000_000n : 1000n;
  for (let i = 0; i < longs.length; i++) {
    if (from.unit === Unit.Nano) {
      micros[i] = longs[i] / factor;
      if (micros[i] * factor === longs[i]) continue;
      refuse(i, longs[i], 'nanoseconds is not a whole number of microseconds.', 'Readers take nanosAsLong: true.');
    } else {
      micros[i] = longs[i] * factor;
      if (micros[i] / factor === longs[i]) continue;
      refuse(i, longs[i], `${from.unit ? 'milli' : ''}seconds does not fit 64 bits of microseconds.`);
    }
  }
  return micros;
}

/** An unsigned integer takes the next wider type, as in Spark. */
function widen({ kind }: AnyType, values: Numbers): Values {
  if (kind === 'short') return new Int16Array(values as Uint8Array);
  if (kind === 'integer') return new Int32Array(values as Uint16Array);
  const words = new Uint32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  const stride = kind === 'long' ? 1 : 2;
  const wide = new Uint32Array(words.length * 2);
  for (let i = 0; i < words.length; i++) wide[i * 2 - (i % stride)] = words[i];
  return kind === 'long' ? new BigInt64Array(wide.buffer) : wide;
}

/** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
function half(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

function decimals(words: Uint32Array, stride: number, precision: number, refuse: Refuse): Uint32Array {
  const length = words.length / stride;
  const resized = stride === 4 ? words : new Uint32Array(length * 4);
  // A double settles nearly every value. Only one close to the bound needs exact arithmetic.
  const surelyFits = 0.999 * 10 ** precision;
  for (let i = 0, first = 0; i < length; i++, first += stride) {
    const top = words[first + stride - 1] | 0;
    let roughly = top;
    for (let j = stride - 2; j >= 0; j--) roughly = roughly * 2 ** 32 + words[first + j];
    if (Math.abs(roughly) >= surelyFits) {
      let exactly = BigInt(top);
      for (let j = stride - 2; j >= 0; j--) exactly = (exactly << 32n) + BigInt(words[first + j]);
      if ((top < 0 ? -exactly : exactly) >= 10n ** BigInt(precision)) {
        refuse(i, exactly, `has more than the ${precision} digits of its type.`);
      }
    }
    if (stride !== 4) for (let j = 0; j < 4; j++) resized[i * 4 + j] = j < stride ? words[first + j] : top >> 31;
  }
  return resized;
}
