// `formats` for columns that have types already, such as those of a frame or of Parquet, where no schema is declared.
import type { Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { joinRejects } from '../../errors.js';
import { type FormatNode, formatsOf, isAmount, type ParsedFormat } from '../../ingest/formats/parse.js';
import { warnOfUnusedFormats } from '../../ingest/formats/unused.js';
import type { BoundSettings } from '../../ingest/table-types.js';
import { type Hint, hintsOf } from '../../types/hints.js';
import { type AnyType, ArrayType, fieldPath, MapType, StructField, StructType } from '../../types/index.js';
import { silentLog } from '../../warnings.js';
import { FormatKind } from '../../wasm/abi.js';
import { ingestRows } from '../objects/read.js';
import { castContents } from './cast.js';
import { exactValues } from './lanes/index.js';

/** Gives a function that reads each part of a table by the formats. The first part settles the types. */
export function formatCaster(settings: BoundSettings): (contents: Contents, firstRow?: number) => Contents {
  let schema: StructType | undefined;
  return (contents, firstRow) => {
    if (!settings.formats) return contents;
    if (!schema) warnOfUnusedFormats(settings, pathsIn(contents.schema, ''), false);
    schema ??= formattedSchema(contents, settings);
    const byName = { ...settings, schema: undefined, firstMatch: undefined, onlyByName: true };
    const cast = castContents(contents, schema, byName, firstRow);
    return { ...cast, rejects: joinRejects([contents.rejects, cast.rejects]) };
  };
}

function pathsIn(type: AnyType, path: string): string[] {
  if (type.kind === 'array') return [path, ...pathsIn(type.elementType, `${path}[]`)];
  if (type.kind === 'map') return [path, ...pathsIn(type.valueType, fieldPath(path, 'value'))];
  return [
    path,
    ...(type.kind === 'struct' ? type.fields : []).flatMap(({ name, dataType }) =>
      pathsIn(dataType, fieldPath(path, name)),
    ),
  ];
}

/** The schema of `contents`, with the type that its format gives each field. Hints go first, and so do the columns of `kept`. */
export function formattedSchema(contents: Contents, settings: BoundSettings, kept = new StructType()): StructType {
  const formats = formatsOf(settings.formats)?.children;
  const hints = hintsOf(settings)?.fields;
  const fields = contents.schema.fields.map((field, at) => {
    const node = formats?.get(field.name);
    if (!node) return field;
    let inferred: AnyType | undefined;
    const stored = kept.fields.find(({ name }) => name === field.name)?.dataType;
    const infer = () => (inferred ??= inferredType(contents, at, settings));
    const dataType = formattedType(field.dataType, node, hints?.get(field.name), stored, infer);
    return new StructField(field.name, dataType, field.nullable || hasNulls(node), field.metadata);
  });
  return new StructType(fields);
}

const hasNulls = (node: FormatNode | undefined): boolean => node?.format?.options.nullValue !== undefined;

/** The member of a nested type that a step of a path leads to. */
function memberOf(type: AnyType | undefined, step: string): AnyType | undefined {
  if (type?.kind === 'struct') return type.fields.find(({ name }) => name === step)?.dataType;
  if (type?.kind === 'array') return type.elementType;
  return type?.kind === 'map' ? (step === 'key' ? type.keyType : type.valueType) : undefined;
}

/** `infer` gives the type that the values would get as rows, for a format whose type depends on them. */
function formattedType(
  type: AnyType,
  node: FormatNode | undefined,
  hint: Hint | undefined,
  stored: AnyType | undefined,
  infer: () => AnyType | undefined,
): AnyType {
  if (!node || hint?.field) return type;
  const { format, children } = node;
  if (format && !hasType(type, format)) return stored ?? format.type ?? infer() ?? type;
  const inner = (own: AnyType, step: string, innerHint = hint?.fields?.get(step)) =>
    formattedType(own, children?.get(step), innerHint, memberOf(stored, step), () => memberOf(infer(), step));
  const mayBeNull = (step: string) => hasNulls(children?.get(step));
  if (type.kind === 'array')
    return new ArrayType(inner(type.elementType, 'element', hint?.element), type.containsNull || mayBeNull('element'));
  if (type.kind === 'map')
    return new MapType(
      inner(type.keyType, 'key'),
      inner(type.valueType, 'value'),
      type.valueContainsNull || mayBeNull('value'),
    );
  if (type.kind !== 'struct') return type;
  return new StructType(
    type.fields.map(
      ({ name, dataType, nullable, metadata }) =>
        new StructField(name, inner(dataType, name), nullable || mayBeNull(name), metadata),
    ),
  );
}

/** Whether a column has a type that its format could give. */
function hasType({ kind: name }: AnyType, { kind }: ParsedFormat): boolean {
  if (kind === FormatKind.None) return true;
  if (kind === FormatKind.Number) return name !== 'string' && name !== 'void';
  return isAmount(kind)
    ? name === 'decimal'
    : kind === FormatKind.Boolean
      ? name === 'boolean'
      : /^(date|time)/.test(name);
}

function inferredType({ schema, batches }: Contents, at: number, settings: BoundSettings): AnyType | undefined {
  const { name, dataType } = schema.fields[at];
  const valuesOf = (column: Column, length: number) => exactValues(dataType, column, 0, length);
  const rows = batches.flatMap(({ columns, length }) => valuesOf(columns[at], length).map((value) => [value]));
  const lenient = {
    mode: 'PERMISSIVE',
    strict: false,
    onReject: undefined,
    samplingRatio: 1,
    amountFacts: undefined,
  } as const;
  const plain = { schemaHints: undefined, rescuedDataColumn: undefined, scan: undefined, onBatch: undefined };
  const inferring = { ...settings, ...lenient, ...plain, warnings: silentLog() };
  return ingestRows(rows.length > 0 ? rows : [[null]], [name], inferring).schema.fields[0].dataType;
}
