import type { Limits } from '../limits.js';
import type { Validator } from '../rule-options.js';
import { type AnyType, DataType } from './data-type.js';
import { splitNotNull } from './parse.js';

export * from './data-type.js';
export type { Metadata } from './description.js';
export { childTypes, fieldPath, quoteName } from './format.js';

/** The `kind` of a type. A table with this key does not compile until it has a row for every type. */
export type TypeName = AnyType['kind'];

/** The forms of a schema: a type, a datatype string, a validator, column names, or nothing, which means inference. */
export type SchemaInput = DataType | string | Validator | readonly string[] | null | undefined;

/** `DataType.fromDDL`, under the limits of settings that hold more. */
export function parseDataType(text: string, { maxDepth, maxFields, maxSchemaLength }: Limits): AnyType {
  return DataType.fromDDL(text, { maxDepth, maxFields, maxSchemaLength });
}

/** The type of one column, which as text may end in `NOT NULL`. Anything but text is given back as it is. */
export function columnType<Other>(given: string | Other, limits: Limits): [type: AnyType | Other, nullable: boolean] {
  if (typeof given !== 'string') return [given, true];
  const [text, nullable] = splitNotNull(given, limits);
  return [parseDataType(text, limits), nullable];
}
