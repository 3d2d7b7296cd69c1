import { invalidArgument } from '../argument.js';
import type { Limits } from '../limits.js';
import { type AnyType, DataType, parseDataType, type SchemaInput, StructField, StructType } from '../types/index.js';
import type { Plan } from './lanes/fixed-tree.js';

/** The plan of a schema that has types; otherwise the column names that were given, if any. */
export function readSchema(schema: SchemaInput, limits: Limits): Plan | string[] {
  if (schema === undefined || schema === null) return [];
  if (Array.isArray(schema)) {
    for (const name of schema) {
      if (typeof name !== 'string') throw invalidArgument('a column name', 'a string', name);
    }
    return [...schema];
  }
  const type = typeof schema === 'string' ? parseDataType(schema, limits) : schema;
  if (!(type instanceof DataType)) {
    throw invalidArgument('schema', 'a DataType, a datatype string, an array of names or null', schema);
  }
  if (type instanceof StructType) return { schema: type, declared: true, wrapped: false };
  return { schema: new StructType([new StructField('value', type as AnyType)]), declared: true, wrapped: true };
}
