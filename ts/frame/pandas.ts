import { advise, IGNORE_WARNINGS } from '../advice.js';
import { invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import type { Logged } from '../columns/with-warnings.js';
import { RowforgeError } from '../errors.js';
import { ingestRows } from '../formats/objects/read.js';
import type { Settings } from '../options.js';
import { Row } from '../row/index.js';
import { jsonValue, repr } from '../row/values.js';
import { columnType, type SchemaInput, StructType } from '../types/index.js';
import type { WarningKind } from '../warnings.js';
import { columnValues } from './records.js';
import { pickColumns } from './reshape.js';

const INDEX_DROPPED: WarningKind = { code: 'INDEX_DROPPED', options: [] };

/** A pandas DataFrame in its `split` form, as `to_json(orient='split')` and `to_dict('split')` give it. */
export interface PandasFrame {
  readonly columns: readonly unknown[];
  readonly index?: readonly unknown[];
  readonly data: readonly (readonly unknown[])[];
}

export function isPandasFrame(value: unknown): value is PandasFrame {
  const frame = value as Partial<PandasFrame> | null | undefined;
  return Array.isArray(frame?.columns) && Array.isArray(frame.data);
}

/** What `toPandas` returns. */
export interface SplitFrame {
  columns: string[];
  index: number[];
  data: unknown[][];
}

export function toPandas(contents: Contents, { longs }: Settings): SplitFrame {
  const columns = contents.schema.fieldNames();
  const values = columns.map((_, field) => columnValues(pickColumns(contents, [field]), { longs, structs: 'object' }));
  const index = Array.from({ length: rowCount(contents) }, (_, row) => row);
  const frame = { columns, index, data: index.map((row) => values.map((column) => column[row])) };
  // The frame reaches Python as JSON, which would otherwise refuse a bigint and empty a Map.
  return Object.defineProperty(frame, 'toJSON', { value: () => jsonValue(frame) });
}

/** As in PySpark, the index is not a column, and a label that is not a string is named as Python prints it. */
export function fromPandas(
  { columns, index, data }: PandasFrame,
  schema: SchemaInput,
  settings: Settings & Logged,
): Contents {
  const names = columns.map((label) => (Array.isArray(label) ? `(${label.map(repr).join(', ')})` : String(label)));
  data.forEach((values, row) => {
    if (!Array.isArray(values)) throw invalidArgument(`row ${row} of a pandas frame`, 'an array', values);
    if (values.length !== names.length) {
      const reason = `the pandas frame has ${names.length} columns but this row has ${values.length} values.`;
      throw new RowforgeError('AXIS_LENGTH_MISMATCH', reason, { row });
    }
  });
  if (index?.some((label, row) => label !== row)) {
    const advice = advise`To keep it, call reset_index() in pandas; or list INDEX_DROPPED in ${IGNORE_WARNINGS}.`;
    settings.warnings.add(INDEX_DROPPED, "the pandas frame's index is not a column, and is left out.", { advice });
  }
  const [type] = columnType(schema, settings);
  const declared = type instanceof StructType ? type.fieldNames() : names;
  // Rows meet a schema that has their names by name, so that columns in another order are not swapped.
  const named = declared.some((name, at) => name !== names[at]) && Row(...names);
  return ingestRows(named ? data.map((values) => named(...values)) : data, schema ?? names, settings);
}
