import type { RecordBatch, Table } from 'apache-arrow';
import type { Contents } from '../../columns/contents.js';
import type { Logged } from '../../columns/with-warnings.js';
import type { Settings } from '../../options.js';
import type { SchemaInput } from '../../types/index.js';
import type { ArrowArray, ArrowField } from './foreign.js';
import { importerOf, joinContents } from './importer.js';

/** Whether `value` is a Table or a RecordBatch. `instanceof` would miss those of another copy of apache-arrow. */
export function isArrowData(value: unknown): value is Table | RecordBatch {
  const { schema, data, getChildAt } = Object(value);
  return typeof getChildAt === 'function' && Array.isArray(schema?.fields) && !!data;
}

/** The rows of a Table or a RecordBatch, over its own buffers wherever the layout is ours. */
export function fromArrow(source: Table | RecordBatch, schema: SchemaInput, settings: Settings & Logged): Contents {
  const table = { metadata: source.schema.metadata, length: source.numRows };
  const importer = importerOf(source.schema.fields as readonly ArrowField[], table, { ...settings, schema });
  const batches = [source.data].flat() as unknown as ArrowArray[];
  const parts = batches.map(({ length, children }) => importer.next(length, children ?? []));
  return joinContents(importer.schema, parts);
}
