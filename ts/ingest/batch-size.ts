// A batch has a fixed cost for each column, in calls, typed arrays and Arrow objects. So the more lanes there are, the
// more work a batch must hold.
import { tuning } from './tuning.js';

/** Cells are read a column at a time, so only one lane need be in cache, and a batch may have this many times the values. */
const CELLS_SCALE = 8;

/** How many rows a batch may have, if only `filled` of its lanes are expected to have values. */
export function rowsPerBatch(lanes: number, filled: number, hasCells: boolean): number {
  const wanted = Math.max(tuning.valuesPerBatch / filled, tuning.rowsPerColumn) * (hasCells ? CELLS_SCALE : 1);
  // Lanes are allocated in powers of two, so any other limit would leave some of their memory unused.
  const allowed = 2 ** Math.floor(Math.log2(tuning.slotsPerBatch / lanes));
  return Math.max(tuning.minRows, Math.min(tuning.maxRows, Math.min(wanted, allowed) & ~15));
}

/** How many elements, entries and words of long text a batch may have. */
export function weightPerBatch(lanes: number): number {
  return 2 * tuning.valuesPerBatch * scaleFor(lanes);
}

/** How much text the scanners should see at a time. */
export function bytesPerWindow(lanes: number): number {
  return tuning.windowBytes * scaleFor(lanes);
}

function scaleFor(lanes: number): number {
  return Math.min(Math.ceil(lanes / tuning.lanesPerWindow), tuning.maxWindows);
}
