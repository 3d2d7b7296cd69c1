import type { SchemaElement } from 'hyparquet';
import { check } from '../../../arrow/faults.js';
import { type ArrowArray, type ArrowType, TypeId, Unit } from '../../../arrow/foreign.js';
import { type Dense, widthOf } from '../format.js';
import { bigEndianDecimals, int96s, intervals, narrow, packBooleans, type Reject, uuids } from './convert.js';

export interface LeafSettings {
  readonly file?: string;
  readonly nanosAsLong?: boolean;
  /** Whether Spark counted days in the Julian calendar where that was in use. */
  readonly isJulian: boolean;
}

export interface LeafType {
  readonly type: ArrowType;
  /** The buffers of that type. Most often they are the decoded bytes, seen as numbers. */
  buffers(values: Dense, reject: Reject): Pick<ArrowArray, 'values' | 'valueOffsets'>;
}

const UNITS = { MILLIS: Unit.Milli, MICROS: Unit.Micro, NANOS: Unit.Nano };

/** 1582-10-15 in days, and 1900 in seconds: Spark's two calendars, with their time zones, agree from then on. */
const FIRST_SAFE_DAY = -141_427;
const FIRST_SAFE_SECOND = -2_208_988_800;

/** The Arrow type of a leaf. From there, the rules and the errors are those of any other Arrow data. */
export function leafType(element: SchemaElement, hint: ArrowType | undefined, settings: LeafSettings): LeafType {
  const leaf = plainLeafType(element, hint, settings);
  const { typeId, unit = 0 } = leaf.type;
  if (!settings.isJulian || (typeId !== TypeId.Date && typeId !== TypeId.Timestamp)) return leaf;
  const firstSafe = typeId === TypeId.Date ? FIRST_SAFE_DAY : FIRST_SAFE_SECOND * 1000 ** unit;
  return {
    ...leaf,
    buffers(dense, reject) {
      const buffers = leaf.buffers(dense, reject);
      const index = (buffers.values as Int32Array).findIndex((value) => value < firstSafe);
      if (index >= 0) reject(index, "the value is in Spark's legacy Julian calendar, and would shift.");
      return buffers;
    },
  };
}

function plainLeafType(element: SchemaElement, hint: ArrowType | undefined, settings: LeafSettings): LeafType {
  const { type: physical, logical_type: logical, converted_type: converted = '' } = element;
  const width = widthOf(element);
  check(width > 0 || physical === 'BYTE_ARRAY', 'a fixed-length type has no length');
  const stored = (...allowed: (string | number)[]) =>
    check(allowed.includes(physical as string) || allowed.includes(width), `${physical} cannot be ${annotation}`);
  const leaf = (type: ArrowType, convert: (dense: Dense, reject: Reject) => ArrowArray['values']): LeafType => ({
    type,
    buffers: (dense, reject) => ({ values: convert(dense, reject), valueOffsets: dense.offsets ?? undefined }),
  });
  const as = (type: ArrowType, Class: new (buffer: ArrayBuffer) => ArrowArray['values']) =>
    leaf(type, ({ bytes }) => new Class(bytes.buffer as ArrayBuffer));
  const refused = (typeId: number, label?: string) => as({ typeId, label }, Uint8Array);

  // A converted type is the older spelling of a logical type, such as TIMESTAMP_MILLIS or UINT_8.
  const [family, detail] = converted.split('_');
  const annotation = logical?.type ?? family;
  const unit = UNITS[(logical && 'unit' in logical ? logical.unit : detail) as keyof typeof UNITS];
  switch (annotation) {
    case 'NULL':
      return refused(TypeId.Null);
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
    case 'JSON':
      stored('BYTE_ARRAY');
      return as({ typeId: TypeId.Utf8 }, Uint8Array);
    case 'UUID':
      stored(16);
      return { type: { typeId: TypeId.Utf8 }, buffers: uuids };
    case 'FLOAT16':
      stored(2);
      return as({ typeId: TypeId.Float, precision: 0 }, Uint16Array);
    case 'DECIMAL': {
      stored('INT32', 'INT64', 'BYTE_ARRAY', 'FIXED_LEN_BYTE_ARRAY');
      const { precision, scale } = logical?.type === 'DECIMAL' ? logical : element;
      const type = { typeId: TypeId.Decimal, precision, scale, bitWidth: 128 };
      return physical?.startsWith('INT')
        ? as({ ...type, bitWidth: width * 8 }, Uint32Array)
        : leaf(type, bigEndianDecimals);
    }
    case 'DATE':
      stored('INT32');
      return as({ typeId: TypeId.Date, unit: 0 }, Int32Array);
    case 'TIME':
      return as({ typeId: TypeId.Time, unit }, BigInt64Array);
    case 'TIMESTAMP': {
      stored('INT64');
      const timezone = logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC ? null : 'UTC';
      return as({ typeId: TypeId.Timestamp, unit, timezone }, BigInt64Array);
    }
    case 'INTERVAL':
      stored(12);
      return leaf({ typeId: TypeId.Duration, unit: Unit.Milli }, intervals);
  }

  switch (physical) {
    case 'BOOLEAN':
      return leaf({ typeId: TypeId.Bool }, packBooleans);
    case 'FLOAT':
      return as({ typeId: TypeId.Float, precision: 1 }, Float32Array);
    case 'DOUBLE':
      return as({ typeId: TypeId.Float, precision: 2 }, Float64Array);
    case 'INT96': {
      const unit = settings.nanosAsLong ? Unit.Nano : Unit.Micro;
      return leaf({ typeId: TypeId.Timestamp, unit, timezone: 'UTC' }, (dense, reject) => int96s(dense, unit, reject));
    }
    case 'INT32':
    case 'INT64': {
      if (hint?.typeId === TypeId.Duration && width === 8) return as(hint, BigInt64Array);
      if (hint?.label) return refused(hint.typeId, hint.label);
      const integer = logical?.type === 'INTEGER' ? logical : { isSigned: family !== 'UINT', bitWidth: Number(detail) };
      const { isSigned } = integer;
      const bitWidth = width === 4 && [8, 16].includes(integer.bitWidth) ? integer.bitWidth : width * 8;
      const type = { typeId: TypeId.Int, isSigned, bitWidth };
      return bitWidth < 32
        ? leaf(type, (dense) => narrow(dense, type))
        : as(type, width === 4 ? Int32Array : BigInt64Array);
    }
    default:
      return as(width ? { typeId: TypeId.FixedSizeBinary, byteWidth: width } : { typeId: TypeId.Binary }, Uint8Array);
  }
}
