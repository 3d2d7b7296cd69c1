// pandas stores an index of evenly spaced integers in a table's metadata alone.

import { advise, theOption } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { matchByName } from '../../ingest/names.js';
import { fieldPath } from '../../types/index.js';
import type { WarningKind } from '../../warnings.js';
import { type ArrowArray, type ArrowField, type TableInfo, TypeId } from './foreign.js';
import { type ColumnSelection, leaveOut, type MatchSettings, readSchemaInput } from './match.js';

const INDEX_DROPPED: WarningKind = { code: 'INDEX_DROPPED', options: ['columns'] };

/** What pyarrow calls an index that it stores as a column and that has no name of its own. */
const UNNAMED = '__index_level_0__';

interface PandasRange {
  readonly name: unknown;
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

export interface RangeIndex {
  readonly field: ArrowField;
  slice(start: number, length: number): ArrowArray;
  /** For a source that does not know its length until it ends. */
  checkLength(rowCount: number): void;
}

/** The range in pandas' metadata, unless it only numbers the rows. */
export function pandasRangeOf(metadata: TableInfo['metadata']): PandasRange | undefined {
  let range: PandasRange & { kind?: string };
  try {
    range = JSON.parse(metadata?.get('pandas') ?? '{}').index_columns[0];
  } catch {
    // pandas did not write this, so it holds no index.
    return;
  }
  if (range?.kind !== 'range') return;
  return (range.name ?? null) === null && range.start === 0 && range.step === 1 ? undefined : range;
}

/** The index as a column to follow those named `names`, if the table has one and can take it. */
export function rangeIndexOf(
  names: readonly string[],
  table: TableInfo,
  settings: MatchSettings & ColumnSelection,
): RangeIndex | undefined {
  const range = pandasRangeOf(table.metadata);
  if (!range) return;
  const { file, warnings, columns } = settings;
  const { start, stop, step } = range;
  const isNamed = (range.name ?? null) !== null;
  const name = isNamed && !names.includes(String(range.name)) ? String(range.name) : UNNAMED;
  const path = fieldPath('', name);
  const size = Math.max(Math.ceil((stop - start) / step), 0);
  const mismatch = (rowCount: number) => `pandas' index has ${size} values for ${rowCount} rows`;
  const drop = (why: string) => {
    const advice = advise`Call reset_index() before writing, or name the columns to read with ${theOption('columns')}.`;
    warnings.add(INDEX_DROPPED, `${why}, so it is left out.`, { file, path, advice });
    return undefined;
  };

  if (table.length !== undefined && table.length !== size) return drop(mismatch(table.length));
  if (![start, stop, step].every(Number.isSafeInteger)) return drop("pandas' index passes 2^53");
  // The first slice of a frame starts at 0 and so has no such column. The files would then differ.
  if (!isNamed && settings.isOneOfMany) return drop("pandas' index has no name, and other files may lack it");
  const wanted = readSchemaInput(settings).declared?.fieldNames();
  if (wanted && !columns && !matchByName([name], wanted).includes(0)) {
    // It must not count among the columns, which may go by position.
    if (isNamed) leaveOut([name], wanted, settings);
    return;
  }
  return {
    field: { name, nullable: true, type: { typeId: TypeId.Int, bitWidth: 64, isSigned: true } },
    slice: (first, length) => ({
      length,
      values: new BigInt64Array(length).map((_, row) => BigInt(start) + BigInt(first + row) * BigInt(step)),
    }),
    checkLength(rowCount) {
      if (rowCount === size) return;
      const advice = advise`Leave it out with ${theOption('columns')}.`;
      throw new RowforgeError('AXIS_LENGTH_MISMATCH', `${mismatch(rowCount)}.`, { file, path, advice });
    },
  };
}
