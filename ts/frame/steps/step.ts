import type { Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { keepRescued } from '../../columns/join.js';
import { type Logged, withWarnings } from '../../columns/with-warnings.js';
import { joinRejects } from '../../errors.js';
import { takeRows } from '../../formats/arrow/take.js';
import { inTableZone, type TableTypes } from '../../ingest/table-types.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { DEFAULT_SETTINGS, type Options, resolveSettings, type Settings, WARNING_RULES } from '../../options.js';
import { mergeWarnings } from '../../warnings.js';

/** A transformation of a whole frame, or of one part of a stream. `firstRow` numbers the rows in errors. */
export type Step = (contents: Contents, firstRow: number, table?: TableTypes) => Contents;

/** Where a step puts a column, given its name and, if that is known, its place. Nothing, if its values do not come out as they are. */
export type ColumnMove = (name: string, position?: number) => readonly [name: string, position?: number] | undefined;

/** The rest say how one source was read. A `mode` that forgave a file its bad rows must not hide a fault in a step. */
const INHERITED = ['timeZone', 'longs', 'fieldOrder', ...Object.keys({ ...WARNING_RULES, ...DEFAULT_LIMITS })];

/** The settings that a step verifies new values with. */
export function stepSettings(frame: Settings, options?: Options): Settings {
  const inherited = Object.fromEntries(INHERITED.map((name) => [name, frame[name as keyof Settings]]));
  const named = frame.named.filter((name) => INHERITED.includes(name));
  return resolveSettings({ ...DEFAULT_SETTINGS, ...inherited, named }, options);
}

/** The result of `verify`, with its rejects and warnings after those that `earlier` has. */
export function verifyAfter(
  earlier: Contents,
  settings: Settings,
  table: TableTypes | undefined,
  verify: (logged: Settings & Logged) => Contents,
): Contents {
  const later = withWarnings(inTableZone(settings, table), verify);
  return {
    ...later,
    rejects: joinRejects([earlier.rejects, later.rejects]),
    warnings: mergeWarnings([earlier.warnings, later.warnings]),
  };
}

/** The rows for which `isKept` holds. It is called once for each row, in order. */
export function keepRows(contents: Contents, isKept: (row: number) => boolean): Contents {
  const { fields } = contents.schema;
  const { rescued } = contents;
  const keptRows: number[] = [];
  let row = 0;
  const batches = contents.batches.flatMap((batch): Batch[] => {
    const kept = new Int32Array(batch.length);
    let length = 0;
    for (let index = 0; index < batch.length; index++) if (isKept(row++)) kept[length++] = index;
    if (rescued) for (const index of kept.subarray(0, length)) keptRows.push(row - batch.length + index);
    if (length === 0) return [];
    if (length === batch.length) return [batch];
    const rows = kept.subarray(0, length);
    return [{ length, columns: batch.columns.map((column, at) => takeRows(fields[at].dataType, column, rows)) }];
  });
  return { ...contents, batches, rescued: rescued && keepRescued(rescued, keptRows) };
}
