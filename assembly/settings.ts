// What holds for a whole ingestion, or for one file of it.

export let inUtc = true;
/** Values come from JSON or CSV. */
export let fromText = false;
export let maxDepth: u32 = 0;
export let maxRecordBytes: u32 = 0;

const FULL_STOP: u32 = 0x2e;
export let decimalMark = FULL_STOP;

/** Compiled patterns that replace ISO 8601, or 0. */
export let datePattern: usize = 0;
export let timestampPattern: usize = 0;

export function configure(utc: bool, text: bool, depth: u32, recordBytes: u32): void {
  inUtc = utc;
  fromText = text;
  maxDepth = depth;
  maxRecordBytes = recordBytes;
  decimalMark = FULL_STOP;
  datePattern = timestampPattern = 0;
}

export function useDecimalMark(mark: u32): void {
  decimalMark = mark;
}

export function usePatterns(date: usize, timestamp: usize): void {
  datePattern = date;
  timestampPattern = timestamp;
}
