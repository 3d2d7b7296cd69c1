import { asStruct, type Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { keepRescued } from '../../columns/join.js';
import { type Logged, withWarnings } from '../../columns/with-warnings.js';
import { joinRejects } from '../../errors.js';
import { smallBatches, takeRows } from '../../formats/arrow/take.js';
import { inTableZone, type TableTypes } from '../../ingest/table-types.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import {
  DEFAULT_SETTINGS,
  type Options,
  type Rule,
  resolveSettings,
  type Settings,
  WARNING_RULES,
} from '../../options.js';
import { mergeWarnings } from '../../warnings.js';
import type { View } from '../row-windows.js';

/**
 * A transformation of a whole frame, or of one part of a stream. `firstRow` numbers the rows in errors. Rows that are bound
 * for a `table` may have a `view`, through which a user's function is to see them.
 */
export type Step = (contents: Contents, firstRow: number, table?: TableTypes, view?: View) => Contents;

/** Where a step puts a column, given its name and, if that is known, its place. Nothing, if its values do not come out as they are. */
export type ColumnMove = (name: string, position?: number) => readonly [name: string, position?: number] | undefined;

/** The rest say how one source was read. A `mode` that forgave a file its bad rows must not hide a fault in a step. */
const INHERITED = ['timeZone', 'longs', 'fieldOrder', ...Object.keys({ ...WARNING_RULES, ...DEFAULT_LIMITS })];

/** The settings that a step verifies new values with. */
export function stepSettings(frame: Settings, options?: Options, rules: Readonly<Record<string, Rule>> = {}): Settings {
  const inherited = Object.fromEntries(INHERITED.map((name) => [name, frame[name as keyof Settings]]));
  const named = frame.named.filter((name) => INHERITED.includes(name));
  return resolveSettings({ ...DEFAULT_SETTINGS, ...inherited, named }, options, rules);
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

/** The rows that have a 1 in `isKept`. The others have a 0. */
export function keepRows(contents: Contents, isKept: Uint8Array): Contents {
  if (!isKept.includes(0)) return contents;
  const { schema, rescued } = contents;
  let row = 0;
  const batches = smallBatches(schema, contents.batches).flatMap((batch): Batch[] => {
    const rows = indexesOf(isKept.subarray(row, row + batch.length));
    row += batch.length;
    if (rows.length === 0) return [];
    if (rows.length === batch.length) return [batch];
    return [{ length: rows.length, columns: takeRows(schema, asStruct(batch), rows).children }];
  });
  return { ...contents, batches, rescued: rescued && keepRescued(rescued, [...indexesOf(isKept)]) };
}

/** Each index is written, and only one that is kept is moved past, so there is no branch to mispredict. */
function indexesOf(isKept: Uint8Array): Int32Array {
  const indexes = new Int32Array(isKept.length);
  let count = 0;
  for (let index = 0; index < isKept.length; index++) {
    indexes[count] = index;
    count += isKept[index];
  }
  return indexes.subarray(0, count);
}
