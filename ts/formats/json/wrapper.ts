// An object that only wraps the records, such as the page of an API or a GeoJSON collection, is read as one row.
import { advise, IGNORE_WARNINGS, set } from '../../advice.js';
import { isObject } from '../../argument.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import { preview } from '../../printable.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import { Kind } from '../../wasm/abi.js';

const RECORDS_WRAPPED: WarningKind = { code: 'RECORDS_WRAPPED', options: [] };
const USUAL_KEYS = /^(data|features|records|results|rows|value)$/i;

/** How many objects deep a wrapper may hold its records. */
const MAX_LEVELS = 4;

/** The `recordsAt` of the first array within `value` that starts with an object which `isRecord`. */
export function findRecords(
  value: unknown,
  isRecord: (object: object) => boolean,
  levels = MAX_LEVELS,
): string | undefined {
  for (const [key, inner] of isObject(value) && levels > 0 ? Object.entries(value) : []) {
    if (Array.isArray(inner) && isObject(inner[0]) && isRecord(inner[0])) return key;
    const rest = findRecords(inner, isRecord, levels - 1);
    if (rest !== undefined) return `${key}.${rest}`;
  }
  return undefined;
}

/** How many atomic values inference has counted in a lane and below it. */
function valuesIn({ columns, kindCounts }: Lane): number {
  const counts = columns.length > 0 ? columns.map(valuesIn) : kindCounts.byKind.map(({ count }) => count);
  return counts.reduce((sum, count) => sum + count, 0);
}

/** The arrays of objects that each of `rows` records has within `lane`, by their `recordsAt`. */
function arraysIn(lane: Lane, rows: number, levels = MAX_LEVELS): { key: string; array: Lane }[] {
  return (lane.type.kind === 'struct' && levels > 0 ? lane.columns : []).flatMap((field) => {
    if (field.type.kind !== 'array')
      return arraysIn(field, rows, levels - 1).map(({ key, array }) => ({ key: `${field.name}.${key}`, array }));
    const holdsRecords = field.kindCounts.countOf(Kind.List) === rows && field.columns[0].type.kind === 'struct';
    return holdsRecords && field.name && !field.declared && !field.hint ? [{ key: field.name, array: field }] : [];
  });
}

/** For `files` that are one object each: warns if an array of objects has most of their values, or a usual name. */
export function warnOfWrapper(root: Lane, warnings: WarningLog, files: number, file: string | undefined): void {
  const all = valuesIn(root);
  const [found] = arraysIn(root, files)
    .filter(({ array }) => USUAL_KEYS.test(array.name) || 2 * valuesIn(array) > all)
    .sort((a, b) => valuesIn(b.array) - valuesIn(a.array));
  if (!found) return;
  const key = preview(found.key);
  warnings.add(
    RECORDS_WRAPPED,
    `the file is one object, and is read as one row, but ${key} holds an array of objects.`,
    {
      file,
      count: files,
      advice: advise`If those are the records, ${set('recordsAt', found.key)}. If not, list ${RECORDS_WRAPPED.code} in ${IGNORE_WARNINGS}.`,
    },
  );
}
