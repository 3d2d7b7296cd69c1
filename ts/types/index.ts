import type { DataType } from './data-type.js';

export * from './data-type.js';
export type { Metadata } from './json.js';
export { parseDataType } from './parse.js';
export { childTypes, fieldPath, quoteName } from './spell.js';

/** The forms of a schema: a type, a datatype string, column names, or nothing, which means inference. */
export type SchemaInput = DataType | string | readonly string[] | null | undefined;
