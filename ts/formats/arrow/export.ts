// This file and data-builder.ts are all that load apache-arrow.
import {
  Binary,
  Bool,
  type DataType,
  DateDay,
  Decimal,
  DurationMicrosecond,
  Field,
  Float32,
  Float64,
  Int,
  List,
  Map_,
  Null,
  RecordBatch,
  Schema,
  Struct,
  Table,
  TimeNanosecond,
  TimestampMicrosecond,
  Utf8,
} from 'apache-arrow';
import type { Contents } from '../../columns/contents.js';
import { DataBuilder } from './data-builder.js';
import { type ArrowField, type ArrowType, TypeId } from './foreign.js';
import { atLeastOne } from './from-arrow.js';
import { arrowFields } from './types.js';

/** An apache-arrow Table over the same buffers, with the types and child names that Spark uses. */
export function toArrowTable(contents: Contents): Table {
  const schema = new Schema(toFields(arrowFields(contents.schema.fields)));
  const builder = new DataBuilder();
  // With no batch at all, apache-arrow makes up nested columns that have no children.
  const batches = atLeastOne(contents.batches).map((batch) =>
    // The constructor merges fields by name, in quadratic time, and gives two columns of one name the same type.
    Object.assign(new RecordBatch(new Schema([]), undefined), { schema, data: builder.batch(schema, batch) }),
  );
  return new Table(schema, batches);
}

function toFields(fields: readonly ArrowField[]): Field[] {
  // Fields of one atomic type share its object, and with that their columns of nulls.
  const known = new Map<ArrowType, DataType>();
  function toField({ name, type, nullable, metadata }: ArrowField): Field {
    if (!known.has(type)) known.set(type, toType(type, type.children?.map(toField) ?? []));
    return new Field(name, known.get(type) as DataType, nullable, new Map(metadata));
  }
  return fields.map(toField);
}

/** apache-arrow's object for one of the types that `arrowFields` gives. */
function toType(type: ArrowType, children: Field[]): DataType {
  switch (type.typeId) {
    case TypeId.Null:
      return new Null();
    case TypeId.Bool:
      return new Bool();
    case TypeId.Int:
      return new Int(true, type.bitWidth as 8);
    case TypeId.Float:
      return type.precision === 1 ? new Float32() : new Float64();
    case TypeId.Decimal:
      return new Decimal(type.scale as number, type.precision as number, type.bitWidth);
    case TypeId.Utf8:
      return new Utf8();
    case TypeId.Binary:
      return new Binary();
    case TypeId.Date:
      return new DateDay();
    case TypeId.Time:
      return new TimeNanosecond();
    case TypeId.Timestamp:
      return new TimestampMicrosecond(type.timezone);
    case TypeId.Duration:
      return new DurationMicrosecond();
    case TypeId.List:
      return new List(children[0]);
    case TypeId.Map:
      return new Map_(children[0]);
    default:
      return new Struct(children);
  }
}
