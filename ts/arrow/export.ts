import {
  Binary,
  Bool,
  Data,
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
  TimestampMicrosecond,
  Utf8,
} from 'apache-arrow';
import type { Batch, Column, Values } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import type { AnyType, StructField, StructType } from '../types/index.js';
import { INTERVAL_KEY, METADATA_KEY } from './foreign.js';

/** An apache-arrow Table over the same buffers, with the types and child names that Spark uses. */
export function toArrowTable({ schema, batches }: Contents): Table {
  const arrowSchema = toArrowSchema(schema);
  const recordBatches = batches.map((batch) => toRecordBatch(arrowSchema, batch));
  // With no batch at all, apache-arrow makes up nested columns that have no children.
  return new Table(arrowSchema, batches.length ? recordBatches : [toRecordBatch(arrowSchema, EMPTY_BATCH)]);
}

const EMPTY_BATCH: Batch = { length: 0, columns: [] };
const EMPTY_COLUMN: Column = { length: 0, nullCount: 0, validity: null, offsets: null, values: null, children: [] };

export function toArrowSchema(schema: StructType): Schema {
  return new Schema(structFields(schema.fields));
}

export function toRecordBatch(schema: Schema, { length, columns }: Batch): RecordBatch {
  const data = toData(new Struct(schema.fields), new Map(), { ...EMPTY_COLUMN, length, children: columns });
  // The constructor merges fields by name, which gives two columns of one name the same type.
  return Object.assign(new RecordBatch(schema, data as Data<Struct>), { schema });
}

function structFields(fields: readonly StructField[]): Field[] {
  return fields.map((field) => toField(field.name, field.dataType, field.nullable, field.metadata));
}

function toField(name: string, type: AnyType, nullable: boolean, metadata: object = {}): Field {
  const entries = new Map<string, string>();
  if (Object.keys(metadata).length) entries.set(METADATA_KEY, JSON.stringify(metadata));
  if (type.kind === 'interval') entries.set(INTERVAL_KEY, type.simpleString());
  return new Field(name, toType(type), nullable, entries);
}

function toType(type: AnyType): DataType {
  switch (type.kind) {
    case 'void':
      return new Null();
    case 'boolean':
      return new Bool();
    case 'byte':
      return new Int(true, 8);
    case 'short':
      return new Int(true, 16);
    case 'integer':
      return new Int(true, 32);
    case 'long':
      return new Int(true, 64);
    case 'float':
      return new Float32();
    case 'double':
      return new Float64();
    case 'decimal':
      return new Decimal(type.scale, type.precision, 128);
    case 'string':
      return new Utf8();
    case 'binary':
      return new Binary();
    case 'date':
      return new DateDay();
    case 'timestamp':
      return new TimestampMicrosecond('UTC');
    case 'timestamp_ntz':
      return new TimestampMicrosecond();
    case 'interval':
      return new DurationMicrosecond();
    case 'array':
      return new List(toField('element', type.elementType, type.containsNull));
    case 'map': {
      const entry = [toField('key', type.keyType, false), toField('value', type.valueType, type.valueContainsNull)];
      return new Map_(new Field('entries', new Struct(entry), false) as Field);
    }
    case 'struct':
      return new Struct(structFields(type.fields));
  }
}

/** Where the buffers of a batch start, so far. */
type Starts = Map<ArrayBufferLike, Set<number>>;

/** `tableToIPC` fuses neighbouring buffers that overlap, as the zeros of two null columns do, so a repeat is copied. */
function distinct<View extends Values>(view: View, starts: Starts): View {
  const seen = starts.get(view.buffer) ?? new Set();
  if (seen.has(view.byteOffset)) return view.slice() as View;
  if (view.length > 0) starts.set(view.buffer, seen.add(view.byteOffset));
  return view;
}

/** Cuts each buffer to `length`, because apache-arrow's `toArray` and its writer take whole buffers. */
function toData(type: DataType, starts: Starts, column = EMPTY_COLUMN, length = column.length): Data {
  const bitmapBytes = Math.ceil(length / 8);
  if (type instanceof Null) {
    // apache-arrow counts the nulls of a slice from the bitmap, and writes -1 if there is none.
    return new Data(type, 0, length, length, [undefined, undefined, new Uint8Array(bitmapBytes)]);
  }
  const isList = type instanceof List || type instanceof Map_;
  const hasOffsets = isList || type instanceof Utf8 || type instanceof Binary;
  const offsets = hasOffsets ? (column.offsets ?? new Int32Array(1)).subarray(0, length + 1) : undefined;
  const end = offsets?.[length] ?? (type instanceof Bool ? bitmapBytes : length * (type instanceof Decimal ? 4 : 1));
  const values = type.children ? undefined : (column.values ?? new type.ArrayType(0)).subarray(0, end);
  const children = type instanceof Map_ ? [{ ...EMPTY_COLUMN, children: column.children }] : column.children;
  const validity = column.validity?.subarray(0, bitmapBytes) ?? new Uint8Array();
  const buffers: [typeof offsets, Values, Uint8Array] = [offsets, values, validity];
  return new Data(
    type,
    0,
    length,
    column.nullCount && length < column.length ? -1 : column.nullCount,
    buffers.map((view) => view && distinct(view, starts)) as typeof buffers,
    type.children?.map((field, index) => toData(field.type, starts, children[index], end)),
  );
}
