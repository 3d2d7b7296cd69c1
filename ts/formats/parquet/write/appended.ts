// Spark cannot merge `void` with a type that a later file gives the same field. So a file that is added to a folder
// leaves its void fields out, and lists them in the footer for our own reader.

import type { KeyValue } from 'hyparquet';
import type { Contents } from '../../../columns/contents.js';
import { type AnyType, childTypes, type StructField, StructType } from '../../../types/index.js';
import { withChildTypes } from '../../../types/reconcile.js';
import type { WarningLog } from '../../../warnings.js';
import { conformBatches } from '../../columnar/merge.js';
import type { FileMetadata } from '../../file-format.js';
import { OMITTED_KEY, type OmittedField, SPARK_SCHEMA_KEY } from '../format.js';
import type { ParquetWriteOptions } from '../options.js';
import { parquetChunks } from './file.js';
import { schemaKeys } from './schema.js';

export function appendedChunks(
  parts: AsyncIterable<Contents>,
  options: ParquetWriteOptions,
  warnings: WarningLog,
  metadata?: FileMetadata,
): AsyncGenerator<Uint8Array> {
  const omitted: OmittedField[] = [];
  async function* storedParts(): AsyncGenerator<Contents> {
    let schema: StructType | undefined;
    for await (const part of parts) {
      schema ??= withoutVoidFields(part.schema, [], omitted) as StructType;
      yield omitted.length > 0 ? { ...part, schema, batches: conformBatches(part, schema) } : part;
    }
  }
  const keysOf = (schema: StructType): KeyValue[] => [
    ...schemaKeys(schema).filter(({ key }) => key !== SPARK_SCHEMA_KEY),
    { key: SPARK_SCHEMA_KEY, value: (typedPart(schema) ?? schema).json() },
    ...(omitted.length > 0 ? [{ key: OMITTED_KEY, value: JSON.stringify(omitted) }] : []),
  ];
  return parquetChunks(storedParts(), options, warnings, metadata, keysOf);
}

const isPlainVoid = ({ dataType, metadata }: StructField): boolean =>
  dataType.kind === 'void' && Object.keys(metadata).length === 0;

function withoutVoidFields(type: AnyType, parents: readonly string[], omitted: OmittedField[]): AnyType {
  if (type.kind === 'array') return withChildTypes(type, [withoutVoidFields(type.elementType, parents, omitted)]);
  if (type.kind === 'map') {
    return withChildTypes(type, [type.keyType, withoutVoidFields(type.valueType, parents, omitted)]);
  }
  if (type.kind !== 'struct') return type;
  for (const [index, field] of type.fields.entries()) {
    if (isPlainVoid(field)) omitted.push({ parents, name: field.name, index });
  }
  const kept = new StructType(type.fields.filter((field) => !isPlainVoid(field)));
  return withChildTypes(
    kept,
    kept.fields.map(({ name, dataType }) => withoutVoidFields(dataType, [...parents, name], omitted)),
  );
}

/** The type without the fields that still hold a void, as `[]` does. Spark takes a file's schema from its hint. */
function typedPart(type: AnyType): AnyType | undefined {
  const children = childTypes(type).map(typedPart);
  const typed = children.filter((child) => child !== undefined);
  if (type.kind === 'struct') {
    const kept = new StructType(type.fields.filter((_, index) => children[index]));
    return typed.length > 0 ? withChildTypes(kept, typed) : undefined;
  }
  return type.kind === 'void' || typed.length < children.length ? undefined : withChildTypes(type, typed);
}
