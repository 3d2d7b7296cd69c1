import type { RecordBatch, Table } from 'apache-arrow';
import type { Batch, Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { rowCount } from '../../columns/join.js';
import type { Logged } from '../../columns/with-warnings.js';
import type { Settings } from '../../options.js';
import type { SchemaInput } from '../../types/index.js';
import { type ArrowArray, type ArrowField, type ArrowType, TypeId } from './foreign.js';
import { importerOf, joinContents } from './importer.js';
import { arrowFields } from './types.js';

/** Whether `value` is a Table or a RecordBatch. `instanceof` would miss those of another copy of apache-arrow. */
export function isArrowData(value: unknown): value is Table | RecordBatch {
  const { schema, data, getChildAt } = Object(value);
  return typeof getChildAt === 'function' && Array.isArray(schema?.fields) && !!data;
}

/** What is read of a Table or a RecordBatch. */
export interface ArrowData {
  readonly schema: { readonly fields: readonly unknown[]; readonly metadata?: ReadonlyMap<string, string> };
  readonly numRows: number;
  readonly data: unknown;
}

export const atLeastOne = (batches: readonly Batch[]): readonly Batch[] =>
  batches.length ? batches : [{ length: 0, columns: [] }];

/** A frame as `fromArrow` would see its Table, made without apache-arrow. */
export function asArrowData(contents: Contents): ArrowData {
  const fields = arrowFields(contents.schema.fields);
  const data = atLeastOne(contents.batches).map(({ length, columns }) => ({
    length,
    children: columns.map((column, index) => asArray(fields[index].type, column)),
  }));
  return { schema: { fields }, numRows: rowCount(contents), data };
}

function asArray(type: ArrowType, { length, nullCount, validity, offsets, values, children }: Column): ArrowArray {
  const isMap = type.typeId === TypeId.Map;
  const fields = (isMap ? type.children?.[0].type : type)?.children as ArrowField[];
  const arrays = children.map((child, index) => asArray(fields[index].type, child));
  return {
    length,
    nullCount,
    nullBitmap: validity,
    valueOffsets: offsets ?? undefined,
    values: values ?? undefined,
    children: isMap ? [{ length: arrays[0].length, children: arrays }] : arrays,
  };
}

/** The rows of a Table or a RecordBatch, over its own buffers wherever the layout is ours. */
export function fromArrow(source: ArrowData, schema: SchemaInput, settings: Settings & Logged): Contents {
  const table = { metadata: source.schema.metadata, length: source.numRows };
  const importer = importerOf(source.schema.fields as readonly ArrowField[], table, { ...settings, schema });
  const batches = [source.data].flat() as ArrowArray[];
  const parts = batches.map(({ length, children }) => importer.next(length, children ?? []));
  return joinContents(importer.schema, parts);
}
