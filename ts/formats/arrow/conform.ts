import type { Batch, Column } from '../../columns/column.js';
import { countFrom } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { nullColumn } from '../../columns/nulls.js';
import { countLongValue } from '../../columns/size.js';
import { NO_REJECTS } from '../../errors.js';
import { formatsOf, someFormat } from '../../ingest/formats/parse.js';
import type { BoundSettings } from '../../ingest/table-types.js';
import { type AnyType, childTypes, IntegerType, StructField, StructType } from '../../types/index.js';
import { checkUtf8 } from './import-bytes.js';
import { exactValues, type TypedColumn, verifyColumns } from './lanes/index.js';
import { takeRows } from './take.js';

/** Goes through the kernels beside the columns that are cast, and so tells which rows the mode has kept. */
const ROW_NUMBER = /* @__PURE__ */ new StructField('\0row', /* @__PURE__ */ new IntegerType());

/**
 * `given`, one column for each field, under `schema`. Those that already fit are shared. The others are cast by the
 * kernels that verify rows, so the rules, the modes, the errors and the warnings are the same. Any `extras` are rescued,
 * and a batch in which anything was has that column after those of `schema`.
 */
export function conform(
  given: readonly TypedColumn[],
  extras: readonly TypedColumn[],
  length: number,
  schema: StructType,
  settings: BoundSettings,
  { file, firstRow }: { readonly file?: string; readonly firstRow: number },
): Contents {
  if (length === 0) return { schema, batches: [], rejects: NO_REJECTS };
  // The hints are in `schema` already, but for one effect: a hinted string takes a nested value as JSON.
  if (settings.schemaHints)
    settings = { ...settings, schemaHints: undefined, callHints: settings.schemaHints, conflicts: 'string' };
  const formats = formatsOf(settings.formats)?.children;
  const { fields } = schema;
  const shared = given.map(({ type, column }, at) => {
    const { name, dataType, nullable } = fields[at];
    const hasNullWords = someFormat(formats?.get(name), ({ options }) => options.nullValue !== undefined);
    if (!hasNullWords && fits(type, dataType, nullable, column, settings)) return column;
    return nullable && column.nullCount === length ? nullColumn(dataType, length) : undefined;
  });
  const cast = [...fields.keys()].filter((at) => !shared[at]);
  if (cast.length === 0 && extras.every(({ column }) => column.nullCount === length))
    return { schema, batches: [{ length, columns: shared as Column[] }], rejects: NO_REJECTS };

  const place = {
    firstRow,
    originOf: (row: number) => ({
      file,
      record: given.map(({ type, column }) => {
        countLongValue(settings.budget, type, column, row);
        return exactValues(type, column, row, row + 1)[0];
      }),
    }),
  };
  if (cast.length === fields.length)
    return { ...verifyColumns([...given, ...extras], length, schema, settings, place), schema };
  const { batches, rejects, rescued } = verifyColumns(
    [...cast.map((at) => given[at]), rowNumbers(length), ...extras],
    length,
    new StructType([...cast.map((at) => fields[at]), ROW_NUMBER]),
    settings,
    place,
  );
  const joined = ({ length, columns }: Batch): Batch => {
    const rows = (columns[cast.length].values as Int32Array).subarray(0, length);
    let next = 0;
    return {
      length,
      columns: [
        ...shared.map((column, at) => (column ? takeRows(fields[at].dataType, column, rows) : columns[next++])),
        ...columns.slice(cast.length + 1),
      ],
    };
  };
  return { schema, batches: batches.map(joined), rejects, rescued };
}

function rowNumbers(length: number): TypedColumn {
  const values = countFrom(0, length);
  return {
    type: ROW_NUMBER.dataType,
    column: { length, nullCount: 0, validity: null, offsets: null, values, children: [] },
  };
}

/** Whether the buffers of `column` hold the same values under the type `to`, and every one is valid there. */
function fits(from: AnyType, to: AnyType, nullable: boolean, column: Column, settings: BoundSettings): boolean {
  if (column.nullCount > 0 && !nullable) return false;
  if (from.kind === 'binary' && to.kind === 'string') return !settings.table && isAllUtf8(column);
  if (from.kind === 'decimal' && to.kind === 'decimal')
    return from.scale === to.scale && from.precision <= to.precision;
  if (from.kind !== to.kind) return settings.timeZone === 'UTC' && isTimestamp(from) && isTimestamp(to);
  const sources = childTypes(from);
  const child = (type: AnyType, index: number, mayBeNull: boolean) =>
    fits(sources[index], type, mayBeNull, column.children[index], settings);
  if (to.kind === 'array') return child(to.elementType, 0, to.containsNull);
  if (to.kind === 'map') return child(to.keyType, 0, false) && child(to.valueType, 1, to.valueContainsNull);
  if (to.kind !== 'struct') return from.equals(to);
  const { fields } = from as StructType;
  return (
    fields.length === to.fields.length && to.fields.every(({ dataType, nullable }, i) => child(dataType, i, nullable))
  );
}

const isTimestamp = ({ kind }: AnyType): boolean => kind === 'timestamp' || kind === 'timestamp_ntz';

function isAllUtf8({ offsets, values, length }: Column): boolean {
  let isValid = true;
  checkUtf8((offsets as Int32Array).subarray(0, length + 1), values as Uint8Array, () => {
    isValid = false;
  });
  return isValid;
}
