import type { Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { nullColumn } from '../columns/nulls.js';
import { readValues } from '../columns/read.js';
import { RowforgeError } from '../errors.js';
import {
  type AnyType,
  ArrayType,
  childTypes,
  DoubleType,
  fieldPath,
  MapType,
  StructField,
  StructType,
} from '../types/index.js';
import { columnIndex } from './reshape.js';

/** How the fields of two structs are paired. */
export type Pairing = 'position' | 'name' | 'name or null';

const MOST_SAMPLES = 1000;

/** The numeric kinds from narrow to wide, and the arrays that hold them. */
const NUMBERS = {
  byte: Int8Array,
  short: Int16Array,
  integer: Int32Array,
  long: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
};

/** The rows of one frame and then the other's. Only a column of numbers that must widen is copied. */
export function union(top: Contents, bottom: Contents, pairing: Pairing): Contents {
  const schema = commonStruct(top.schema, bottom.schema, pairing, '');
  const conformed = (part: Contents, by: Pairing): Contents['batches'] =>
    part.batches.map(({ length, columns }) => ({
      length,
      columns: conformFields(columns, length, part.schema, schema, by, ''),
    }));
  const samples = [...top.rejects.samples, ...bottom.rejects.samples].slice(0, MOST_SAMPLES);
  return {
    schema,
    batches: [...conformed(top, 'position'), ...conformed(bottom, pairing)],
    rejects: { count: top.rejects.count + bottom.rejects.count, samples },
  };
}

/** For each field of `to`, its index in `from`, or one that `from` lacks. */
function pair(from: StructType, to: StructType, pairing: Pairing): number[] {
  if (pairing === 'position') return to.fields.map((_, index) => index);
  const indices = new Map(from.fields.map(({ name }, index) => [name, index]));
  if (indices.size < from.fields.length) for (const { name } of from.fields) columnIndex(from, name);
  return to.fields.map(({ name }) => indices.get(name) ?? (pairing === 'name' ? columnIndex(from, name) : -1));
}

function commonStruct(a: StructType, b: StructType, pairing: Pairing, path: string): StructType {
  if (pairing !== 'name or null' && a.fields.length !== b.fields.length) {
    throw new RowforgeError('NUM_COLUMNS_MISMATCH', `a union of ${a.fields.length} fields with ${b.fields.length}.`, {
      path: path || undefined,
      advice: 'unionByName with allowMissingColumns fills the gaps with nulls.',
    });
  }
  const [inB, inA] = [pair(b, a, pairing), pair(a, b, pairing)];
  const unite = ({ name, dataType, nullable, metadata }: StructField, other?: StructField): StructField => {
    const type = other ? commonType(dataType, other.dataType, pairing, fieldPath(path, name)) : dataType;
    return new StructField(name, type, nullable || (other?.nullable ?? true), metadata);
  };
  return new StructType([
    ...a.fields.map((field, index) => unite(field, b.fields[inB[index]])),
    ...b.fields.filter((_, index) => inA[index] < 0).map((field) => unite(field)),
  ]);
}

function commonType(a: AnyType, b: AnyType, pairing: Pairing, path: string): AnyType {
  const common = (x: AnyType, y: AnyType): AnyType => commonType(x, y, pairing, path);
  if (a.kind === 'void' || b.kind === 'void') return a.kind === 'void' ? b : a;
  if (a.kind === 'struct' && b.kind === 'struct') return commonStruct(a, b, pairing, path);
  if (a.kind === 'array' && b.kind === 'array') {
    return new ArrayType(common(a.elementType, b.elementType), a.containsNull || b.containsNull);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const nulls = a.valueContainsNull || b.valueContainsNull;
    return new MapType(common(a.keyType, b.keyType), common(a.valueType, b.valueType), nulls);
  }
  if (a.equals(b)) return a;
  if (a.kind in NUMBERS && b.kind in NUMBERS) {
    const kinds = Object.keys(NUMBERS);
    const wider = kinds.indexOf(a.kind) > kinds.indexOf(b.kind) ? a : b;
    return wider.kind === 'float' ? new DoubleType() : wider;
  }
  throw new RowforgeError('INCOMPATIBLE_COLUMN_TYPE', `a union of ${a} with ${b}.`, {
    path,
    expected: a.simpleString(),
    advice: 'Create both frames with one schema.',
  });
}

function conformFields(
  columns: readonly Column[],
  length: number,
  from: StructType,
  to: StructType,
  pairing: Pairing,
  path: string,
): Column[] {
  return pair(from, to, pairing).map((source, index) => {
    const { name, dataType } = to.fields[index];
    if (!columns[source]) return nullColumn(dataType, length);
    return conform(columns[source], from.fields[source].dataType, dataType, pairing, fieldPath(path, name));
  });
}

function conform(column: Column, from: AnyType, to: AnyType, pairing: Pairing, path: string): Column {
  const { length, children } = column;
  if (from.kind === 'void') return nullColumn(to, length);
  if (from.kind === 'struct') {
    return { ...column, children: conformFields(children, length, from, to as StructType, pairing, path) };
  }
  if (from.kind === to.kind) {
    const [sources, targets] = [childTypes(from), childTypes(to)];
    return { ...column, children: children.map((child, i) => conform(child, sources[i], targets[i], pairing, path)) };
  }
  const values = new NUMBERS[to.kind as keyof typeof NUMBERS](length);
  readValues(from, column, 0, length, {}).forEach((value, index) => {
    if (typeof value === 'bigint' && BigInt(Number(value)) !== value) {
      throw new RowforgeError('VALUE_OUT_OF_BOUNDS', `${value} would be rounded as a double.`, {
        path,
        value,
        expected: 'double',
      });
    }
    values[index] = to.kind === 'long' ? BigInt(Number(value)) : Number(value);
  });
  return { ...column, values };
}
