import type { KeyValue, SchemaElement } from 'hyparquet';
import { IpcWriter } from '../../../arrow/ipc-writer.js';
import { RowforgeError } from '../../../errors.js';
import { type AnyType, fieldPath, type StructType } from '../../../types/index.js';
import { ARROW_SCHEMA_KEY, SPARK_SCHEMA_KEY } from '../format.js';

/** A field as it is written. Its children are those of its Column. */
export interface Plan {
  readonly type: AnyType;
  readonly element: SchemaElement;
  /** The names from the root of Parquet's schema, which has a level more for each list and map. */
  readonly path: readonly string[];
  readonly children: readonly Plan[];
}

/** Parquet's schema, depth first, in the types and names that Spark writes. */
export function planSchema(schema: StructType): { elements: SchemaElement[]; plans: Plan[] } {
  const elements: SchemaElement[] = [{ name: 'schema', num_children: schema.fields.length }];

  function planFields({ fields }: StructType, parent: readonly string[], place: string): Plan[] {
    const refuse = (reason: string, path: string) =>
      new RowforgeError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', `Parquet cannot hold ${reason}.`, {
        path: path || undefined,
        advice: 'Drop or rename the column, or write Arrow.',
      });
    if (fields.length === 0) throw refuse(place ? 'a struct with no fields' : 'a table with no columns', place);
    const names = new Set<string>();
    return fields.map(({ name, dataType, nullable }) => {
      if (names.has(name)) throw refuse('two fields of one name', fieldPath(place, name));
      names.add(name);
      return plan(dataType, nullable, [...parent, name], fieldPath(place, name));
    });
  }

  function plan(type: AnyType, nullable: boolean, path: readonly string[], place: string): Plan {
    const repetition_type = nullable ? 'OPTIONAL' : 'REQUIRED';
    const element: SchemaElement = { name: path[path.length - 1], repetition_type, ...annotate(type) };
    elements.push(element);
    const repeat = (name: string, ...members: [string, AnyType, boolean][]) => {
      elements.push({ name, repetition_type: 'REPEATED', num_children: members.length });
      return members.map(([member, of, mayBeNull]) => plan(of, mayBeNull, [...path, name, member], place));
    };
    let children: Plan[] = [];
    if (type.kind === 'struct') children = planFields(type, path, place);
    if (type.kind === 'array') children = repeat('list', ['element', type.elementType, type.containsNull]);
    if (type.kind === 'map') {
      children = repeat('key_value', ['key', type.keyType, false], ['value', type.valueType, type.valueContainsNull]);
    }
    return { type, element, path, children };
  }

  return { elements, plans: planFields(schema, [], '') };
}

function annotate(type: AnyType): Omit<SchemaElement, 'name'> {
  switch (type.kind) {
    case 'void':
      return { type: 'INT32', logical_type: { type: 'NULL' } };
    case 'boolean':
      return { type: 'BOOLEAN' };
    // hyparquet-writer gives the logical type's bit width the wrong Thrift type, so these have the older spelling alone.
    case 'byte':
      return { type: 'INT32', converted_type: 'INT_8' };
    case 'short':
      return { type: 'INT32', converted_type: 'INT_16' };
    case 'integer':
      return { type: 'INT32' };
    case 'long':
    case 'interval':
      return { type: 'INT64' };
    case 'float':
      return { type: 'FLOAT' };
    case 'double':
      return { type: 'DOUBLE' };
    case 'decimal': {
      const { precision, scale } = type;
      const logical_type = { type: 'DECIMAL', precision, scale } as const;
      const decimal = { converted_type: 'DECIMAL', precision, scale, logical_type } as const;
      if (precision > 18) return { ...decimal, type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 };
      return { ...decimal, type: precision > 9 ? 'INT64' : 'INT32' };
    }
    case 'string':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'binary':
      return { type: 'BYTE_ARRAY' };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case 'timestamp':
    case 'timestamp_ntz': {
      const isAdjustedToUTC = type.kind === 'timestamp';
      const converted_type = isAdjustedToUTC ? 'TIMESTAMP_MICROS' : undefined;
      return { type: 'INT64', converted_type, logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: 'MICROS' } };
    }
    case 'array':
      return { num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } };
    case 'map':
      return { num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } };
    case 'struct':
      return { num_children: type.fields.length };
  }
}

/** The schema again, for Arrow's readers and for Spark, which take intervals and field metadata from there. */
export function schemaKeys(schema: StructType): KeyValue[] {
  const message = new IpcWriter(schema, 'stream').write([]);
  return [
    { key: ARROW_SCHEMA_KEY, value: btoa(Array.from(message, (byte) => String.fromCharCode(byte)).join('')) },
    { key: SPARK_SCHEMA_KEY, value: schema.json() },
  ];
}
