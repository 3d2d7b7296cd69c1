const isPlain = (value) => value === null || typeof value !== 'object' || value instanceof Date;

/** The time that text such as `2001/01/01 00:47` or `1990-01-08` stands for, in UTC unless it has an offset. */
function timeOf(text) {
  const [, day, clock = '00:00', zone = 'Z'] =
    String(text).match(/^(\d{4}[-/]\d\d[-/]\d\d)(?:[T ]([\d:.]+) ?(Z|[+-][\d:]+)?)?$/) ?? [];
  return day ? Date.parse(`${day.replaceAll('/', '-')}T${clock}${zone}`) : Date.parse(`${text} UTC`);
}

/** `Date.parse` puts the month first, so `3/4/2025` is turned into `4/3/2025` to be read with the day first. */
const withDayFirst = (text) => text.replace(/^(\d\d?)[-/.](\d\d?)[-/.](?=\d\d)/, '$2/$1/');

/** A reader may take text for a time, and give that as a Date or as text of its own. */
function isSameTime(text, value) {
  if (typeof text !== 'string' || !(value instanceof Date || /^\d{4}-\d\d-\d\d/.test(value))) return false;
  const time = value instanceof Date ? value.getTime() : timeOf(value);
  return timeOf(text) === time || timeOf(withDayFirst(text)) === time;
}

const microsecondsOf = (clock) => Math.round(clock.split(':').reduce((sum, part) => 60 * sum + Number(part), 0) * 1e6);

const GROUPED_NUMBER = /^-?\d{1,3}(,\d{3})+(\.\d+)?$/;

/** Whether `value` is a CSV cell, read as whichever type the reader chose. */
function isReadingOf(cell, value) {
  const text = cell.trim();
  if (value === null) return /^(|NA|#?N\/A|null|none|\\N)$/i.test(text);
  if (GROUPED_NUMBER.test(text) && value === Number(text.replaceAll(',', ''))) return true;
  if (/^-?\d+,\d+$/.test(text) && value === Number(text.replace(',', '.'))) return true;
  if (typeof value === 'boolean') return (value ? /^(true|t|yes|y)$/i : /^(false|f|no|n)$/i).test(text);
  if (/^\d\d?:\d\d/.test(text))
    return microsecondsOf(text) === (typeof value === 'string' ? microsecondsOf(value) : value);
  return (
    text !== '' && Object.is(Number(text), Number(value)) && (typeof value === 'number' || !Number.isNaN(Number(text)))
  );
}

/** Where kinds conflict, a reader may keep each value as its JSON. */
function isJsonOf(wanted, text) {
  try {
    return typeof text === 'string' && difference(wanted, JSON.parse(text), '') === undefined;
  } catch {
    return false;
  }
}

/** A map comes as a Map, or as an array of its entries. */
function fieldsOf(found) {
  if (found instanceof Map) return Object.fromEntries(found);
  return Array.isArray(found) ? Object.fromEntries(found.map(({ key, value }) => [key, value])) : found;
}

/** The first place where `found` is not `wanted`, in words, or undefined. A missing key equals null. */
function difference(wanted, found, path, isText) {
  if (isPlain(wanted) || isPlain(found)) {
    const value = typeof found === 'bigint' ? Number(found) : (found ?? null);
    if (value === (wanted ?? null) || isSameTime(wanted, value)) return undefined;
    if (isText ? isReadingOf(wanted ?? '', value) : isJsonOf(wanted, value)) return undefined;
    return `${path} is ${JSON.stringify(value)}, not ${JSON.stringify(wanted)}`;
  }
  found = Array.isArray(wanted) ? Array.from(found) : fieldsOf(found);
  if (Array.isArray(wanted) && found.length !== wanted.length) {
    return `${path} has ${found.length} elements, not ${wanted.length}`;
  }
  for (const key in wanted) {
    const fault = difference(wanted[key], found[key], path ? `${path}.${key}` : key, isText);
    if (fault) return fault;
  }
  for (const key of Object.keys(found)) {
    if (!(key in wanted) && found[key] != null) return `${key} has a value that the input lacks`;
  }
}

/**
 * A row of CSV under the names that are expected. Each reader has its own way with a name that is padded, empty or
 * repeated, so columns that match no name are paired in order.
 */
function underNamesOf(wanted, found) {
  const unmatched = Object.keys(wanted).filter((name) => !Object.hasOwn(found, name));
  if (unmatched.length === 0) return found;
  const nameOf = (name) => (Object.hasOwn(wanted, name) ? name : (unmatched.shift() ?? name));
  return Object.fromEntries(Object.entries(found).map(([name, value]) => [nameOf(name), value]));
}

const PEER_ROWS_CHECKED = 200;

/** The rows of a peer's result that are checked. An odd step keeps them from being the same records in each repetition. */
export function sampledRows(count) {
  const step = Math.floor(count / PEER_ROWS_CHECKED) | 1;
  return Array.from({ length: Math.ceil(count / step) }, (_, at) => at * step);
}

/** Whether two rows of one result have the very same values. Maps are left to `difference`. */
function isRepeat(row, other) {
  if (row === other) return true;
  if (row instanceof Date) return other instanceof Date && row.getTime() === other.getTime();
  if (isPlain(row) || isPlain(other) || row instanceof Map || row.length !== other.length) return false;
  for (const key in row) if (!isRepeat(row[key], other[key])) return false;
  for (const key in other) if (!(key in row)) return false;
  return true;
}

/**
 * Compares a result, seen as `{ count, row(index) }`, with the workload: every row of ours, and evenly spaced rows of a
 * peer's. A workload with `isText` expects the cells of CSV, and one with a `period` repeats after that many rows.
 * Returns the first fault in words, or undefined.
 */
export function check(view, workload, everyRow) {
  const { count, isText, period = Infinity } = workload;
  if (view.count !== count) return `${view.count} rows, not ${count}`;
  for (const index of everyRow ? Array(count).keys() : sampledRows(count)) {
    const found = view.row(index);
    // Comparing with a row that has passed is several times faster than reading the input's text again.
    if (everyRow && index >= period && isRepeat(found, view.row(index % period))) continue;
    const wanted = workload.expected(index);
    const fault = difference(wanted, isText ? underNamesOf(wanted, found) : found, '', isText);
    if (fault) return `row ${index}: ${fault}`;
  }
}

export const viewOfRows = (rows) => ({ count: rows.length, row: (index) => rows[index] });
