// Each type as an Arrow type, and each Arrow type as one of ours.

import { advise, theOption } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { type Limits, limitExceeded } from '../../limits.js';
import {
  type AnyType,
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  FloatType,
  fieldPath,
  IntegerType,
  LongType,
  MapType,
  NullType,
  parseDataType,
  ShortType,
  StringType,
  StructField,
  StructType,
  TimestampNTZType,
  TimestampType,
  TimeType,
} from '../../types/index.js';
import { damaged } from './faults.js';
import { type ArrowField, type ArrowType, INTERVAL_KEY, METADATA_KEY, TypeId, Unit } from './foreign.js';

/** With the types and child names that Spark uses. */
export function arrowFields(fields: readonly StructField[]): ArrowField[] {
  return fields.map((field) => toField(field.name, field.dataType, field.nullable, field.metadata));
}

/** Fields of one atomic type share its Arrow type, and with that their columns of nulls. */
const atomicTypes = new WeakMap<AnyType, ArrowType>();

function toField(name: string, type: AnyType, nullable: boolean, metadata: object = {}): ArrowField {
  const entries = new Map<string, string>();
  if (Object.keys(metadata).length) entries.set(METADATA_KEY, JSON.stringify(metadata));
  for (const [key, value] of typeMetadata(type)) entries.set(key, value);
  const arrowType = atomicTypes.get(type) ?? toType(type);
  if (!arrowType.children) atomicTypes.set(type, arrowType);
  return { name, type: arrowType, nullable, metadata: entries };
}

/** Where Spark keeps the precision of a time, which is always in nanoseconds. */
const PRECISION_KEY = 'SPARK::time::precision';

/** The metadata that says what an Arrow type cannot. */
export function typeMetadata(type: AnyType): [key: string, value: string][] {
  if (type.kind === 'time') return [[PRECISION_KEY, String(type.precision)]];
  return type.kind === 'interval' ? [[INTERVAL_KEY, type.simpleString()]] : [];
}

function toType(type: AnyType): ArrowType {
  const int = (bitWidth: number): ArrowType => ({ typeId: TypeId.Int, bitWidth, isSigned: true });
  switch (type.kind) {
    case 'void':
      return { typeId: TypeId.Null };
    case 'boolean':
      return { typeId: TypeId.Bool };
    case 'byte':
      return int(8);
    case 'short':
      return int(16);
    case 'integer':
      return int(32);
    case 'long':
      return int(64);
    case 'float':
      return { typeId: TypeId.Float, precision: 1 };
    case 'double':
      return { typeId: TypeId.Float, precision: 2 };
    case 'decimal':
      return { typeId: TypeId.Decimal, precision: type.precision, scale: type.scale, bitWidth: 128 };
    case 'string':
      return { typeId: TypeId.Utf8 };
    case 'binary':
      return { typeId: TypeId.Binary };
    case 'date':
      return { typeId: TypeId.Date, unit: 0 };
    case 'time':
      return { typeId: TypeId.Time, unit: Unit.Nano, bitWidth: 64 };
    case 'timestamp':
      return { typeId: TypeId.Timestamp, unit: Unit.Micro, timezone: 'UTC' };
    case 'timestamp_ntz':
      return { typeId: TypeId.Timestamp, unit: Unit.Micro };
    case 'interval':
      return { typeId: TypeId.Duration, unit: Unit.Micro };
    case 'array':
      return { typeId: TypeId.List, children: [toField('element', type.elementType, type.containsNull)] };
    case 'map': {
      const children = [toField('key', type.keyType, false), toField('value', type.valueType, type.valueContainsNull)];
      const entries = { name: 'entries', type: { typeId: TypeId.Struct, children }, nullable: false };
      return { typeId: TypeId.Map, children: [entries] };
    }
    case 'struct':
      return { typeId: TypeId.Struct, children: arrowFields(type.fields) };
  }
}

export interface ImportTypeSettings extends Limits {
  readonly file?: string;
}

const NO_EQUIVALENT: Readonly<Record<number, string>> = {
  [TypeId.Interval]: 'calendar interval',
  [TypeId.Union]: 'union',
};

/** The schema that holds every value of `fields`. A type that has none is refused by name. */
export function importSchema(fields: readonly ArrowField[], settings: ImportTypeSettings): StructType {
  const { file } = settings;
  let fieldCount = 0;

  function struct(members: readonly ArrowField[], path: string, depth: number): StructType {
    fieldCount += members.length;
    if (fieldCount > settings.maxFields) throw limitExceeded('maxFields', settings, { file });
    return new StructType(
      members.map((field) => {
        const type = typeOf(field, fieldPath(path, field.name), depth);
        return new StructField(field.name, type, field.nullable, metadataOf(field));
      }),
    );
  }

  function metadataOf({ name, metadata }: ArrowField): Record<string, never> {
    try {
      return { ...JSON.parse(metadata?.get(METADATA_KEY) ?? '{}') };
    } catch (cause) {
      throw damaged('the metadata is not JSON', { file, path: name, cause });
    }
  }

  function typeOf(field: ArrowField, path: string, depth: number, type: ArrowType = field.type): AnyType {
    const { typeId, bitWidth = 0, precision = 0, scale = 0, children } = type;
    if (children && depth > settings.maxDepth) throw limitExceeded('maxDepth', settings, { file, path });
    if (type.readAs === 'text') return new StringType();
    let { label } = type;
    switch (typeId) {
      case TypeId.Dictionary:
        return typeOf(field, path, depth, type.dictionary);
      case TypeId.Null:
        return new NullType();
      case TypeId.Bool:
        return new BooleanType();
      case TypeId.Int: {
        const Signed = [ByteType, ShortType, IntegerType, LongType][Math.log2(bitWidth) - (type.isSigned ? 3 : 2)];
        return Signed ? new Signed() : new DecimalType(20, 0);
      }
      case TypeId.Float:
        return precision < 2 ? new FloatType() : new DoubleType();
      case TypeId.Decimal:
        if (precision > 0 && precision <= 38 && scale >= 0 && scale <= precision)
          return new DecimalType(precision, scale);
        label = `decimal${bitWidth}(${precision},${scale})`;
        break;
      case TypeId.Utf8:
      case TypeId.LargeUtf8:
      case TypeId.Utf8View:
        return new StringType();
      case TypeId.Binary:
      case TypeId.LargeBinary:
      case TypeId.BinaryView:
      case TypeId.FixedSizeBinary:
        return new BinaryType();
      case TypeId.Date:
        return new DateType();
      case TypeId.Time: {
        const hint = /^\d$/.exec(field.metadata?.get(PRECISION_KEY) ?? '')?.[0];
        return new TimeType(type.precision ?? Number(hint ?? 3 * (type.unit as number)));
      }
      case TypeId.Timestamp:
        return type.timezone ? new TimestampType() : new TimestampNTZType();
      case TypeId.Duration: {
        const text = field.metadata?.get(INTERVAL_KEY) ?? '';
        const isInterval = /^interval (day|hour|minute|second)( to (hour|minute|second))?$/.test(text);
        return isInterval ? parseDataType(text, settings) : new DayTimeIntervalType();
      }
      case TypeId.List:
      case TypeId.LargeList:
      case TypeId.FixedSizeList: {
        const [element] = children as ArrowField[];
        return new ArrayType(typeOf(element, path, depth + 1), element.nullable);
      }
      case TypeId.Map: {
        const [key, value] = children?.[0].type.children ?? [];
        return new MapType(typeOf(key, path, depth + 1), typeOf(value, path, depth + 1), value.nullable);
      }
      case TypeId.Struct:
        return struct(children ?? [], path, depth + 1);
    }
    const reason = `the type ${label ?? NO_EQUIVALENT[typeId] ?? `number ${typeId}`} has no exact equivalent.`;
    const advice = advise`Cast the column at its source, or leave it out with a schema or ${theOption('columns')}.`;
    throw new RowforgeError('UNSUPPORTED_DATA_TYPE_FOR_ARROW_CONVERSION', reason, { file, path, advice });
  }

  return struct(fields, '', 1);
}
