import { invalidArgument } from '../argument.js';
import type { Settings } from '../options.js';
import { applyHints, hintsOf } from '../types/hints.js';
import { type AnyType, columnType, DataType, type SchemaInput, StructField, StructType } from '../types/index.js';
import type { SchemaPlan } from './lanes/fixed-tree.js';
import { placeOfRescued, withoutRescued } from './rescue/column.js';

/** The plan of a schema that has types, under any hints and without the column of rescued data; otherwise the column names that were given, if any. */
export function readSchema(schema: SchemaInput, settings: Settings): SchemaPlan | string[] {
  if (schema === undefined || schema === null) return [];
  if (Array.isArray(schema)) {
    for (const name of schema) {
      if (typeof name !== 'string') throw invalidArgument('a column name', 'a string', name);
    }
    return [...schema];
  }
  const [type, nullable] = columnType(schema, settings);
  if (!(type instanceof DataType)) {
    throw invalidArgument('schema', 'a DataType, a datatype string, an array of names or null', schema);
  }
  if (!(type instanceof StructType)) {
    return {
      schema: new StructType([new StructField('value', type as AnyType, nullable)]),
      declared: true,
      wrapped: true,
    };
  }
  const whole = applyHints(type, hintsOf(settings));
  placeOfRescued(whole, settings.rescuedDataColumn);
  return { schema: withoutRescued(whole, settings.rescuedDataColumn), whole, declared: true, wrapped: false };
}
