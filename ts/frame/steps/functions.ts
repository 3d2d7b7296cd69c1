// The steps that call a function of the user's on each row.

import { invalidArgument } from '../../argument.js';
import type { Batch } from '../../columns/column.js';
import type { Contents, Evidence } from '../../columns/contents.js';
import { rowCount } from '../../columns/join.js';
import { sliceBatch } from '../../columns/slice.js';
import type { ConditionArgs } from '../../conditions/index.js';
import { type Reject, RowforgeError } from '../../errors.js';
import { ingestRows, ingestValues } from '../../formats/objects/read.js';
import type { FactsByField } from '../../ingest/formats/amount-facts.js';
import { ANY, checkOptions, type Options, type Settings, WARNING_RULES } from '../../options.js';
import { preview, thrownText } from '../../printable.js';
import { exactTimeOf } from '../../row/exact-date.js';
import {
  columnType,
  DataType,
  DateType,
  IntegerType,
  NullType,
  StructField,
  StructType,
  TimestampNTZType,
} from '../../types/index.js';
import type { WarningOptions } from '../../warnings.js';
import { columnValues, records } from '../records.js';
import { rowWindows } from '../row-windows.js';
import { rulesCode } from '../rules-code.js';
import { select } from './select.js';
import { keepRows, type Step, stepSettings, verifyAfter } from './step.js';

type RowFunction = (row: never) => unknown;

/** Options of `withColumn`, which say how its values are verified. */
export type ColumnOptions = Pick<
  Options,
  'mode' | 'onReject' | 'conflicts' | 'timeZone' | 'formats' | 'schemaHints' | 'twoDigitYearMax' | 'truncateNanos'
> &
  WarningOptions;

const COLUMN_RULES = {
  mode: ANY,
  onReject: ANY,
  conflicts: ANY,
  timeZone: ANY,
  formats: ANY,
  schemaHints: ANY,
  twoDigitYearMax: ANY,
  truncateNanos: ANY,
  ...WARNING_RULES,
};

function forEachResult(
  call: RowFunction,
  settings: Settings,
  [contents, firstRow, , view]: Parameters<Step>,
  visit: (result: unknown, row: number) => void,
): void {
  let done = 0;
  for (const window of rowWindows(contents, settings, call, view)) {
    const { rows } = window;
    for (let index = 0; index < rows.length; index++, done++) {
      let result: unknown;
      try {
        result = call(rows[index] as never);
      } catch (cause) {
        const reason = `the function threw: ${thrownText(cause)}`;
        throw window.fault ?? new RowforgeError('FAILED_EXECUTE_UDF', reason, { row: firstRow + done, cause });
      }
      // A promise is truthy, so an async filter would keep every row.
      if (result instanceof Promise) throw invalidArgument('the function', 'synchronous', result);
      visit(result, done);
    }
  }
}

/** For as long as they are numbers, they are kept in a typed array, where none is an object for the garbage collector. */
function resultsOf(call: RowFunction, settings: Settings, given: Parameters<Step>): Float64Array | unknown[] {
  const numbers = new Float64Array(rowCount(given[0]));
  let values: unknown[] | undefined;
  forEachResult(call, settings, given, (result, row) => {
    if (values) values[row] = result;
    else if (typeof result === 'number') numbers[row] = result;
    else {
      values = new Array(numbers.length).fill(null);
      for (let earlier = 0; earlier < row; earlier++) values[earlier] = numbers[earlier];
      values[row] = result;
    }
  });
  return values ?? numbers;
}

export function filter(keep: RowFunction | string, settings: Settings, args?: ConditionArgs): Step {
  if (typeof keep === 'string') return rulesCode().filterBy(rulesCode().parseCondition(keep, args, settings), settings);
  if (typeof keep !== 'function')
    throw invalidArgument('a filter', "a function of a row, or a condition such as 'age > 21'", keep);
  return (contents, firstRow, table, view) => {
    const isKept = new Uint8Array(rowCount(contents));
    forEachResult(keep, settings, [contents, firstRow, table, view], (result, row) => {
      isKept[row] = result ? 1 : 0;
    });
    return keepRows(contents, isKept);
  };
}

export function withColumn(
  name: string,
  compute: RowFunction,
  type: DataType | string | null | undefined,
  frame: Settings,
  options: ColumnOptions = {},
  amountFacts: FactsByField = new Map(),
): Step {
  if (typeof name !== 'string') throw invalidArgument("a column's name", 'a string', name);
  if (typeof compute !== 'function') {
    throw new RowforgeError('INVALID_ARGUMENT', `withColumn takes a function of a row, not ${preview(compute)}.`, {
      value: compute,
      advice:
        "There are no expressions here. Write JavaScript, as in withColumn('total', (row) => row.price * row.qty).",
    });
  }
  checkOptions(options, COLUMN_RULES);
  const settings = { ...stepSettings(frame, options), amountFacts };
  const [declared, nullable] = columnType(type, settings);
  if (declared && !(declared instanceof DataType)) {
    throw invalidArgument("a column's type", 'a DataType or a datatype string', type);
  }

  return (contents, firstRow, table, view) =>
    verifyAfter(contents, settings, table, (logged) => {
      const values = resultsOf(compute, frame, [contents, firstRow, table, view]);
      const isKept = new Uint8Array(values.length).fill(1);
      const onReject = (reject: Reject): void => {
        const row = (reject.row as number) - firstRow;
        isKept[row] = 0;
        // A dead letter needs the whole row, and not only the new value.
        settings.onReject?.(Object.assign(reject, { record: records(contents, frame, row, row + 1)[0] }));
      };
      const known = declared ?? (values.length === 0 ? new NullType() : wallClockType(values, logged));
      const field = known && new StructField(name, known, nullable);
      const verifying = { ...logged, onReject };
      if (field && !nullable && settings.mode === 'PERMISSIVE') {
        // Of the rejected rows, only those go whose fault no null can mend. The numbers that come through tell which.
        const number = new StructField(name === 'row' ? 'number' : 'row', new IntegerType());
        const numbered = Array.from(values, (value, row) => [value, row]);
        const added = ingestRows(numbered, new StructType([field, number]), verifying, { firstRow });
        for (const row of columnValues(select(added, [number.name]), settings)) isKept[row as number] = 1;
        return setColumn(keepRows(contents, isKept), added);
      }
      const added = ingestValues(values, field ? new StructType([field]) : [name], verifying, firstRow);
      return setColumn(settings.mode === 'DROPMALFORMED' ? keepRows(contents, isKept) : contents, added);
    });
}

/**
 * The type of values that a frame handed out as dates or as timestamp_ntz, if all are such. Inference would make them
 * instants, whose day and clock move in any zone but UTC.
 */
function wallClockType(values: Iterable<unknown>, { timeZone }: Settings): DataType | undefined {
  if (timeZone === 'UTC') return undefined;
  let found: 'date' | 'timestamp_ntz' | undefined;
  for (const value of values) {
    if (value === null || value === undefined) continue;
    const type = value instanceof Date ? exactTimeOf(value)?.type : undefined;
    if (type !== 'date' && type !== 'timestamp_ntz') return undefined;
    if (found !== 'timestamp_ntz') found = type;
  }
  return found && (found === 'date' ? new DateType() : new TimestampNTZType());
}

/** `contents` with the first column of `added` in place of those of its name, or else last. The rejects are `added`'s. */
function setColumn(contents: Contents, added: Contents): Contents {
  const [field] = added.schema.fields;
  const names = contents.schema.fieldNames();
  const set = <Item>(items: readonly Item[], item: Item): Item[] =>
    names.includes(field.name) ? items.map((old, at) => (names[at] === field.name ? item : old)) : [...items, item];

  // The two are cut into batches at different rows, so each batch of the result ends where either's does.
  const batches: Batch[] = [];
  let [next, used] = [0, 0];
  for (const batch of contents.batches) {
    for (let start = 0; start < batch.length; ) {
      const other = added.batches[next];
      const length = Math.min(batch.length - start, other.length - used);
      const { columns } = sliceBatch(contents.schema, batch, start, start + length);
      batches.push({ length, columns: set(columns, sliceBatch(added.schema, other, used, used + length).columns[0]) });
      start += length;
      used += length;
      if (used === other.length) [next, used] = [next + 1, 0];
    }
  }
  const [old, fresh] = [contents.evidence, added.evidence];
  const evidence = () => set<Evidence | undefined>(old?.() ?? names.map(() => undefined), fresh?.()[0]);
  return {
    schema: new StructType(set(contents.schema.fields, field)),
    batches,
    rejects: added.rejects,
    rescued: contents.rescued,
    evidence: (old ?? fresh) && evidence,
  };
}
