const isPlain = (value) => value === null || typeof value !== 'object' || value instanceof Date;

/** A reader may take `2001/01/01 00:47` or `1990-01-08` for a time. That is right if it is that time in UTC. */
const timeOf = (text) => Date.parse(`${String(text).replaceAll('-', '/')} UTC`);

/** The first place where `found` is not `wanted`, in words, or undefined. A missing key equals null. */
function difference(wanted, found, path) {
  if (isPlain(wanted) || isPlain(found)) {
    const value = typeof found === 'bigint' ? Number(found) : (found ?? null);
    const same = value instanceof Date ? value.getTime() === timeOf(wanted) : value === (wanted ?? null);
    return same ? undefined : `${path} is ${JSON.stringify(value)}, not ${JSON.stringify(wanted)}`;
  }
  if (Array.isArray(wanted)) {
    const elements = Array.from(found);
    if (elements.length !== wanted.length) return `${path} has ${elements.length} elements, not ${wanted.length}`;
    found = elements;
  }
  for (const key in wanted) {
    const fault = difference(wanted[key], found[key], path ? `${path}.${key}` : key);
    if (fault) return fault;
  }
  for (const key of Object.keys(found)) {
    if (!(key in wanted) && found[key] != null) return `${key} has a value that the input lacks`;
  }
}

const PEER_ROWS_CHECKED = 500;

/**
 * Compares a result, seen as `{ count, row(index) }`, with the workload: every row of ours, and evenly spaced rows of a
 * peer's. Returns the first fault in words, or undefined.
 */
export function check(view, workload, everyRow) {
  if (view.count !== workload.count) return `${view.count} rows, not ${workload.count}`;
  // An odd step keeps the sample from meeting the same records in each repetition.
  const step = everyRow ? 1 : Math.floor(workload.count / PEER_ROWS_CHECKED) | 1;
  for (let index = 0; index < workload.count; index += step) {
    const fault = difference(workload.expected(index), view.row(index), '');
    if (fault) return `row ${index}: ${fault}`;
  }
}

export const viewOfRows = (rows) => ({ count: rows.length, row: (index) => rows[index] });
