// From a leaf's physical values, in the engine's memory, to Arrow's buffers, which JavaScript owns.

import { type Advice, advise, set } from '../../../advice.js';
import { MAX_PRECISION } from '../../../ingest/kinds.js';
import type { MemoryBudget } from '../../../memory.js';
import type { Address } from '../../../wasm/kernels.js';
import { type ArrowArray, Unit } from '../../arrow/foreign.js';
import { type ParquetEngine, returnParquetEngine, takeParquetEngine } from '../engine.js';
import type { DecodedValues } from './values.js';

/** Throws for value `index`, which is well formed and has no exact equivalent. */
export type RefuseValue = (index: number, reason: string, advice?: Advice) => never;

export interface ArrowBuffers extends Pick<ArrowArray, 'values' | 'valueOffsets' | 'micros'> {
  /** False where a value may not fit its type. The importer then finds it, and words the error. */
  readonly isChecked: boolean;
}

export type Convert = (engine: ParquetEngine, decoded: DecodedValues, refuse: RefuseValue) => ArrowBuffers;

export type ValuesClass = new (buffer: ArrayBuffer) => NonNullable<ArrowArray['values']>;

function numbers(engine: ParquetEngine, Class: ValuesClass, at: Address, size: number): ArrowBuffers {
  return { values: new Class(engine.copyOut(at, size).buffer), isChecked: true };
}

/** The bytes as they are, seen as numbers. */
export const fixed =
  (Class: ValuesClass): Convert =>
  (engine, { count, width, bytes }) =>
    numbers(engine, Class, bytes, count * width);

/** Integers of 16 bytes, low byte first, which not every decimal holds. */
export const wideIntegers: Convert = (engine, decoded, refuse) => ({
  ...fixed(Uint32Array)(engine, decoded, refuse),
  isChecked: false,
});

export const binaries: Convert = (engine, { count, offsets, bytes }) => {
  const valueOffsets = new Int32Array(engine.copyOut(offsets, 4 * count + 4).buffer);
  return { values: engine.copyOut(bytes, valueOffsets[count]), valueOffsets, isChecked: true };
};

export const strings: Convert = (engine, decoded, refuse) => ({
  ...binaries(engine, decoded, refuse),
  isChecked: decoded.isUtf8,
});

export const booleans: Convert = (engine, { count, bytes }) => {
  const bits = engine.allocate(Math.ceil(count / 8));
  engine.kernels.packLevels(bytes, count, 1, bits);
  return numbers(engine, Uint8Array, bits, Math.ceil(count / 8));
};

/** Integers of 8 and 16 bits are stored in 32. */
export const narrow =
  (width: number, isSigned: boolean): Convert =>
  (engine, { count, bytes }) => {
    engine.kernels.narrowIntegers(bytes, count, width, isSigned);
    const classes = isSigned ? [Int8Array, Int16Array] : [Uint8Array, Uint16Array];
    return numbers(engine, classes[width - 1], bytes, count * width);
  };

/** Decimals of 16 bytes, from integers or from two's complement with the high byte first. */
export const decimals =
  (precision = Infinity, fromIntegers = false): Convert =>
  (engine, { count, width, offsets, bytes }) => {
    const { widenDecimals, reverseDecimals, fitsPrecision } = engine.kernels;
    const out = engine.allocate(16 * count);
    if (fromIntegers) widenDecimals(bytes, count, width, out);
    else reverseDecimals(bytes, offsets, count, width, out);
    const bound = precision > 0 && precision <= MAX_PRECISION ? 10n ** BigInt(precision) : 0n;
    const isChecked = !!fitsPrecision(out, count, bound, bound >> 64n);
    return { ...numbers(engine, Uint32Array, out, 16 * count), isChecked };
  };

/** Counts of a `Unit`. Where all are whole microseconds, the counts are made again only for a field that is read as long. */
export const times =
  (unit: number | undefined): Convert =>
  (engine, { count, bytes }) => {
    const isConvertible = unit === Unit.Milli || unit === Unit.Nano;
    const out = isConvertible ? engine.allocate(8 * count) : 0;
    if (!out || !engine.kernels.convertToMicros(bytes, count, unit === Unit.Nano, out)) {
      return numbers(engine, BigInt64Array, bytes, 8 * count);
    }
    const micros = new BigInt64Array(engine.copyOut(out, 8 * count).buffer);
    const budget = engine.account?.budget;
    let counts: BigInt64Array | undefined;
    return {
      micros,
      isChecked: true,
      get values() {
        counts ??= countsOf(micros, unit === Unit.Nano, budget);
        return counts;
      },
    };
  };

/** Microseconds become nanoseconds as milliseconds become microseconds, and the other way round. */
function countsOf(micros: BigInt64Array, areNanos: boolean, budget?: MemoryBudget): BigInt64Array {
  const engine = takeParquetEngine(budget);
  try {
    const at = engine.copyIn(micros);
    engine.kernels.convertToMicros(at, micros.length, !areNanos, at);
    budget?.scratch.add(micros.byteLength);
    return new BigInt64Array(engine.copyOut(at, micros.byteLength).buffer);
  } finally {
    returnParquetEngine(engine);
  }
}

const JULIAN_DAY_OF_1970 = 2_440_588;
const NANOS_PER_DAY = 86_400_000_000_000n;

/** Impala's timestamp, which Spark still writes: the nanoseconds of the day, and then the Julian day. */
export const int96s =
  (unit: number, truncates = false): Convert =>
  (engine, { count, bytes }, refuse) => {
    const out = engine.allocate(8 * count);
    const done = engine.kernels.convertInt96s(bytes, count, unit === Unit.Nano, truncates, out);
    if (done < count) {
      const day = engine.view.getInt32(bytes + done * 12 + 8, true);
      const nanos = BigInt(day - JULIAN_DAY_OF_1970) * NANOS_PER_DAY + engine.view.getBigInt64(bytes + done * 12, true);
      if (unit === Unit.Nano || truncates || nanos % 1000n === 0n)
        refuse(done, `${nanos} nanoseconds does not fit 64 bits.`);
      const advice = advise`${set('truncateNanos', true)} to cut it, or ${set('nanosAsLong', true)} to keep the count.`;
      refuse(done, `${nanos} nanoseconds is not a whole number of microseconds.`, advice);
    }
    return numbers(engine, BigInt64Array, out, 8 * count);
  };

/** Months, days and milliseconds, as milliseconds. */
export const intervals: Convert = (engine, { count, bytes }, refuse) => {
  const out = engine.allocate(8 * count);
  const done = engine.kernels.convertIntervals(bytes, count, out);
  if (done < count) refuse(done, 'an interval with months has no fixed length.');
  return numbers(engine, BigInt64Array, out, 8 * count);
};

const UUID_LENGTH = 36;

/** UUIDs in their usual text. */
export const uuids: Convert = (engine, decoded, refuse) => {
  const { count } = decoded;
  const [offsets, bytes] = [engine.allocate(4 * count + 4), engine.allocate(UUID_LENGTH * count)];
  engine.kernels.formatUuids(decoded.bytes, count, offsets, bytes);
  return binaries(engine, { ...decoded, offsets, bytes }, refuse);
};
