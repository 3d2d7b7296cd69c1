import type { DataType, Field, Table } from 'apache-arrow';
import type { Contents } from '../../columns/contents.js';
import { DataBuilder } from './data-builder.js';
import { type ArrowField, type ArrowType, TypeId } from './foreign.js';
import { atLeastOne } from './from-arrow.js';
import { type Arrow, loadArrow } from './library.js';
import { arrowFields } from './types.js';

/** An apache-arrow Table over the same buffers, with the types and child names that Spark uses. */
export function toArrowTable(contents: Contents): Table {
  const arrow = loadArrow();
  const { RecordBatch, Schema, Table } = arrow;
  const schema = new Schema(toFields(arrow, arrowFields(contents.schema.fields)));
  const builder = new DataBuilder(arrow);
  // With no batch at all, apache-arrow makes up nested columns that have no children.
  const batches = atLeastOne(contents.batches).map((batch) =>
    // The constructor merges fields by name, in quadratic time, and gives two columns of one name the same type.
    Object.assign(new RecordBatch(new Schema([]), undefined), { schema, data: builder.batch(schema, batch) }),
  );
  return new Table(schema, batches);
}

function toFields(arrow: Arrow, fields: readonly ArrowField[]): Field[] {
  // Fields of one atomic type share its object, and with that their columns of nulls.
  const known = new Map<ArrowType, DataType>();
  function toField({ name, type, nullable, metadata }: ArrowField): Field {
    if (!known.has(type)) known.set(type, toType(arrow, type, type.children?.map(toField) ?? []));
    return new arrow.Field(name, known.get(type) as DataType, nullable, new Map(metadata));
  }
  return fields.map(toField);
}

/** apache-arrow's object for one of the types that `arrowFields` gives. */
function toType(arrow: Arrow, type: ArrowType, children: Field[]): DataType {
  switch (type.typeId) {
    case TypeId.Null:
      return new arrow.Null();
    case TypeId.Bool:
      return new arrow.Bool();
    case TypeId.Int:
      return new arrow.Int(true, type.bitWidth as 8);
    case TypeId.Float:
      return type.precision === 1 ? new arrow.Float32() : new arrow.Float64();
    case TypeId.Decimal:
      return new arrow.Decimal(type.scale as number, type.precision as number, type.bitWidth);
    case TypeId.Utf8:
      return new arrow.Utf8();
    case TypeId.Binary:
      return new arrow.Binary();
    case TypeId.Date:
      return new arrow.DateDay();
    case TypeId.Time:
      return new arrow.TimeNanosecond();
    case TypeId.Timestamp:
      return new arrow.TimestampMicrosecond(type.timezone);
    case TypeId.Duration:
      return new arrow.DurationMicrosecond();
    case TypeId.List:
      return new arrow.List(children[0]);
    case TypeId.Map:
      return new arrow.Map_(children[0]);
    default:
      return new arrow.Struct(children);
  }
}
