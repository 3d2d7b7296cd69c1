// Dropping and filling missing values. As in Spark, NaN is missing too.

import { invalidArgument } from '../../argument.js';
import { isNumeric } from '../../columns/atomic-types.js';
import { type Column, countFrom } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { rowCount } from '../../columns/join.js';
import { NO_REJECTS, RowforgeError } from '../../errors.js';
import { isSet } from '../../formats/arrow/bits.js';
import { smallBatches, take } from '../../formats/arrow/take.js';
import { ingestRows } from '../../formats/objects/read.js';
import { type TableTypes, tableColumnName } from '../../ingest/table-types.js';
import { checkOptions, DEFAULT_RESCUED_COLUMN, oneOf, type Rule, type Settings } from '../../options.js';
import { columnIndex } from '../../types/column-index.js';
import { type AnyType, StructField, StructType } from '../../types/index.js';
import { whole } from '../../wasm/buffers.js';
import { columnsOf } from './select.js';
import { keepRows, type Step, stepSettings, verifyAfter } from './step.js';
import { SUBSET, type Subset, subsetOf } from './subset.js';

/** Which rows `dropna` drops. */
export interface DropnaOptions<Name = string, How = 'any' | 'all', Thresh = number | null> {
  /** `'any'`, the default, drops a row that misses a value, and `'all'` one that misses every value. */
  readonly how?: How;
  /** Drops a row that has fewer values than this, whatever `how` is. */
  readonly thresh?: Thresh;
  /** The columns to look at. Default: all. */
  readonly subset?: Name | readonly Name[] | null;
}

const DROPNA_RULES: Readonly<Record<keyof DropnaOptions, Rule>> = {
  how: oneOf('any', 'all'),
  thresh: ['a whole number from 0', (value) => value === null || (Number.isInteger(value) && (value as number) >= 0)],
  subset: SUBSET,
};

const isFloating = ({ kind }: AnyType): boolean => kind === 'float' || kind === 'double';

/** Calls `visit` with the index of each missing value. */
function forEachMissing(type: AnyType, column: Column, visit: (index: number) => void): void {
  const { length, nullCount, validity } = column;
  const floats = isFloating(type) ? (column.values as Float64Array) : undefined;
  if (nullCount === 0 && !floats) return;
  for (let index = 0; index < length; index++) {
    if (nullCount === length || !isSet(validity, index) || (floats && Number.isNaN(floats[index]))) visit(index);
  }
}

/** Tells by its row whether a null in the column `name` stands for a value that `table` rescues, and so is not missing. */
function rescuedFrom({ rescued }: Contents, table: TableTypes | undefined, name: string): (row: number) => boolean {
  const inTable = tableColumnName(table, name);
  return (row) => inTable !== undefined && !!rescued?.rows.get(row)?.has(inTable);
}

/** The column of rescued data is null in every clean row, so it misses nothing unless a `subset` names it. */
const holdsRescuedData = (name: string, { rescuedDataColumn = DEFAULT_RESCUED_COLUMN }: Settings): boolean =>
  name === rescuedDataColumn;

export type DropnaArguments = [
  first?: DropnaOptions | DropnaOptions['how'],
  thresh?: DropnaOptions['thresh'],
  subset?: DropnaOptions['subset'],
];

export function dropna([first, thresh, subset]: DropnaArguments, frame: Settings): Step {
  const options = typeof first === 'object' ? first : { how: first, thresh, subset };
  checkOptions(options, DROPNA_RULES);
  // Where values are counted, rescued data is one, so that a row which holds nothing else stays.
  const skipsRescuedData = (options.thresh ?? options.subset ?? null) === null && options.how !== 'all';
  return (contents, _, table) => {
    const { schema, batches } = columnsOf(contents, options.subset);
    const { length: width } = schema.fields;
    const present = new Int32Array(rowCount(contents)).fill(width);
    let firstRow = 0;
    for (const { length, columns } of batches) {
      for (const [at, column] of columns.entries()) {
        const { name, dataType } = schema.fields[at];
        if (skipsRescuedData && holdsRescuedData(name, frame)) continue;
        const isRescued = rescuedFrom(contents, table, name);
        forEachMissing(dataType, column, (index) => {
          if (!isRescued(firstRow + index)) present[firstRow + index]--;
        });
      }
      firstRow += length;
    }
    const minPresent = options.thresh ?? (options.how === 'all' ? 1 : width);
    const isKept = new Uint8Array(present.length);
    for (let row = 0; row < present.length; row++) if (present[row] >= minPresent) isKept[row] = 1;
    return keepRows(contents, isKept);
  };
}

/** The types that a single value fills, by its `typeof`. */
const FILLED: Readonly<Record<string, (type: AnyType) => boolean>> = {
  number: isNumeric,
  bigint: isNumeric,
  string: ({ kind }) => kind === 'string',
  boolean: ({ kind }) => kind === 'boolean',
};

/** The value for each column that gets one, by the column's index. */
function fillValues(
  schema: StructType,
  value: unknown,
  named: readonly string[] | undefined,
  frame: Settings,
): Map<number, unknown> {
  const fills = FILLED[typeof value];
  if (!fills) return new Map(Object.entries(value as object).map(([name, item]) => [columnIndex(schema, name), item]));
  const indices =
    named?.map((name) => columnIndex(schema, name)) ??
    schema.fields.flatMap(({ name }, at) => (holdsRescuedData(name, frame) ? [] : at));
  const takes = (type: AnyType) => fills(type) || (named && type.kind === 'void');
  return new Map(indices.filter((index) => takes(schema.fields[index].dataType)).map((index) => [index, value]));
}

/** Spark casts the value to the column's type, and leaves the column nullable where that cast could overflow. */
const staysNullable = (type: AnyType, isByColumn: boolean): boolean =>
  type.kind === 'decimal' || (!isByColumn && isNumeric(type) && !isFloating(type));

export function fillna(value: unknown, names: Subset | undefined, frame: Settings): Step {
  const isByColumn = Object.prototype.toString.call(value) === '[object Object]';
  if (isByColumn ? Object.values(value as object).some((item) => (item ?? null) === null) : !FILLED[typeof value]) {
    throw invalidArgument("fillna's value", 'a number, a string, a boolean, or an object of values by column', value);
  }
  const subset = subsetOf(names);
  if (isByColumn && subset) {
    throw new RowforgeError('INVALID_ARGUMENT', 'an object names its columns, and needs no subset.');
  }
  const settings = stepSettings(frame);

  return (contents, firstRow, table) =>
    verifyAfter(contents, settings, table, (logged) => {
      const fields = [...contents.schema.fields];
      const batches = smallBatches(contents.schema, contents.batches).map(({ length, columns }) => ({
        length,
        columns: [...columns],
      }));
      for (const [at, item] of fillValues(contents.schema, value, subset, frame)) {
        const { name, dataType, nullable, metadata } = fields[at];
        // A column that has only had nulls takes the type of the value.
        const isVoid = dataType.kind === 'void';
        const schema = isVoid ? [name] : new StructType([new StructField(name, dataType)]);
        const verify = (row: number) =>
          ingestRows([[item]], schema, { ...logged, hasNoOptions: true }, { firstRow: row });
        // It is verified where it is first needed, so that 0.5 is no fault in a column of integers that has no gap.
        let filler = isVoid ? verify(firstRow) : undefined;
        const type = filler?.schema.fields[0].dataType ?? dataType;
        const isRescued = rescuedFrom(contents, table, name);
        let keepsNulls = false;
        let row = 0;
        for (const { length, columns } of batches) {
          // The filler is value 0, and the column's own follow it.
          let picks: Int32Array | undefined = isVoid ? new Int32Array(length) : undefined;
          forEachMissing(dataType, columns[at], (index) => {
            if (isRescued(row + index)) {
              keepsNulls = true;
              return;
            }
            filler ??= verify(firstRow + row + index);
            picks ??= countFrom(1, length);
            picks[index] = 0;
          });
          row += length;
          if (!filler || !picks) continue;
          const chunks = [filler.batches[0].columns[0], ...(isVoid ? [] : [columns[at]])];
          columns[at] = take(type, chunks.map(whole), picks);
        }
        fields[at] = new StructField(name, type, nullable && (keepsNulls || staysNullable(type, isByColumn)), metadata);
      }
      return {
        schema: new StructType(fields),
        batches,
        rejects: NO_REJECTS,
        evidence: contents.evidence,
        rescued: contents.rescued,
      };
    });
}
