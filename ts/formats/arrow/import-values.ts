import { type Advice, advise, set } from '../../advice.js';
import type { Values } from '../../columns/column.js';
import type { AnyType } from '../../types/index.js';
import { type ArrowType, type Numbers, TypeId, Unit } from './foreign.js';

/** Reports that value `index` cannot be kept. It returns if that value lies under a null. */
export type Refuse = (index: number, value: unknown, reason: string, advice?: Advice) => void;

const NANOS_ADVICE = advise`${set('truncateNanos', true)} to cut it. To keep the count, declare the field as long or ${set('nanosAsLong', true)}.`;

const MILLIS_PER_DAY = 86_400_000n;

/** The elements of `ArrowArray.values` that make one value. */
export const strideOf = (from: ArrowType): number => (from.typeId === TypeId.Decimal ? (from.bitWidth ?? 128) / 32 : 1);

/** Fixed-width values in the layout of `type`. They are `values` itself when the layout is the same. Otherwise `reserve` is first told their size. */
export function importValues(
  from: ArrowType,
  type: AnyType,
  values: Numbers,
  refuse: Refuse,
  reserve: (bytes: number) => void,
): Values {
  const longs = values as BigInt64Array;
  if (from.typeId === TypeId.Int && !from.isSigned) {
    reserve(2 * values.byteLength);
    return widenUnsigned(type, values);
  }
  if (from.typeId === TypeId.Float && from.precision === 0) {
    reserve(4 * values.length);
    const floats = new Float32Array(values.length);
    for (let i = 0; i < floats.length; i++) floats[i] = fromFloat16(values[i] as number);
    return floats;
  }
  if (type.kind === 'decimal' && strideOf(from) !== 4) reserve((16 * values.length) / strideOf(from));
  if (type.kind === 'time' && from.unit !== Unit.Nano) reserve(8 * values.length);
  if (type.kind === 'decimal') return importDecimals(values as Uint32Array, from, type.precision, refuse);
  if (type.kind === 'time') return timesOfDay(values, from.unit as number, type.precision, refuse);
  if (type.kind === 'date' && from.unit) {
    reserve(4 * longs.length);
    const days = new Int32Array(longs.length);
    for (let i = 0; i < days.length; i++) {
      days[i] = Number(longs[i] / MILLIS_PER_DAY);
      if (BigInt(days[i]) * MILLIS_PER_DAY !== longs[i])
        refuse(i, longs[i], 'milliseconds is not a whole day of date.');
    }
    return days;
  }
  if (type.kind === 'date' || type.kind === 'long' || (from.unit ?? Unit.Micro) === Unit.Micro) return values as Values;

  reserve(longs.byteLength);
  const micros = new BigInt64Array(longs.length);
  const factor = from.unit === Unit.Second ? 1_000_000n : 1000n;
  for (let i = 0; i < longs.length; i++) {
    if (from.unit === Unit.Nano) {
      micros[i] = longs[i] / factor;
      if (micros[i] * factor === longs[i]) continue;
      if (!from.readAs) refuse(i, longs[i], 'nanoseconds is not a whole number of microseconds.', NANOS_ADVICE);
      // A timestamp loses its last digits, which before 1970 is away from zero.
      else if (longs[i] < 0n && from.typeId === TypeId.Timestamp) micros[i]--;
    } else {
      micros[i] = longs[i] * factor;
      if (micros[i] / factor === longs[i]) continue;
      refuse(i, longs[i], `${from.unit ? 'milli' : ''}seconds does not fit 64 bits of microseconds.`);
    }
  }
  return micros;
}

const NANOS_PER_DAY = 86_400e9;

/** Times in any `Unit` as nanoseconds. Spark itself writes times that are finer than the precision it gives them. */
function timesOfDay(times: Numbers, unit: number, precision: number, refuse: Refuse): BigInt64Array {
  const isNanos = unit === Unit.Nano;
  const out = isNanos ? (times as BigInt64Array) : new BigInt64Array(times.length);
  const [factor, step] = [1000 ** (Unit.Nano - unit), 10 ** (9 - precision)];
  // A BigInt for each value would take ten times as long as its two halves do.
  const halvesOf = ({ buffer, byteOffset, byteLength }: Numbers) => new Int32Array(buffer, byteOffset, byteLength / 4);
  const [given, made, isLong] = [halvesOf(times), halvesOf(out), times.byteLength === 8 * times.length];
  for (let i = 0; i < times.length; i++) {
    const nanos = (isLong ? given[2 * i + 1] * 2 ** 32 + (given[2 * i] >>> 0) : given[i]) * factor;
    if (nanos < 0 || nanos >= NANOS_PER_DAY) {
      const advice = nanos === NANOS_PER_DAY ? 'To keep 24:00:00, declare the field as string.' : undefined;
      refuse(i, times[i], 'is not a time of day.', advice);
    } else if (step > factor && !Number.isInteger(nanos / step)) {
      refuse(
        i,
        times[i],
        `is finer than the time(${precision}) that its writer names.`,
        'Declare the field as time(9).',
      );
    } else if (!isNanos) {
      made[2 * i] = nanos;
      made[2 * i + 1] = nanos / 2 ** 32;
    }
  }
  return out;
}

/** An unsigned integer takes the next wider type, as in Spark. */
function widenUnsigned({ kind }: AnyType, values: Numbers): Values {
  if (kind === 'short') return new Int16Array(values as Uint8Array);
  if (kind === 'integer') return new Int32Array(values as Uint16Array);
  const words = new Uint32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  const stride = kind === 'long' ? 1 : 2;
  const wide = new Uint32Array(words.length * 2);
  for (let i = 0; i < words.length; i++) wide[i * 2 - (i % stride)] = words[i];
  return kind === 'long' ? new BigInt64Array(wide.buffer) : wide;
}

/** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
function fromFloat16(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

function importDecimals(words: Uint32Array, from: ArrowType, precision: number, refuse: Refuse): Uint32Array {
  const stride = strideOf(from);
  const length = words.length / stride;
  const resized = stride === 4 ? words : new Uint32Array(length * 4);
  // A double settles nearly every value. Only one close to the bound needs exact arithmetic.
  const surelyFits = 0.999 * 10 ** precision;
  for (let i = 0, first = 0; i < length; i++, first += stride) {
    const top = from.isSigned === false ? words[first + stride - 1] : words[first + stride - 1] | 0;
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
