// What holds for a whole ingestion, or for one file of it.
import { Format, NO_FORMAT } from './formats/format';

export let inUtc = true;
/** Values come from JSON or CSV. */
export let fromText = false;
/** They come from CSV, where every value starts as a string. */
export let areCells = false;
export let maxDepth: u32 = 0;
export let maxRecordBytes: u32 = 0;

/** Whether a number with more digits than a double keeps is a `Kind.Decimal`, rather than rounded. */
export let keepsDigits = true;

/** The patterns of `dateFormat` and `timestampFormat`, for the fields that have none of their own. */
export let defaultPatterns = NO_FORMAT;
/** Whether digits finer than a microsecond are cut, rather than refused. */
export let truncatesNanos = false;
/** The latest year that two digits can mean. */
export let twoDigitYearMax = 0;

export function configure(text: bool, cells: bool, depth: u32, recordBytes: u32, allDigits: bool): void {
  fromText = text;
  areCells = cells;
  maxDepth = depth;
  maxRecordBytes = recordBytes;
  keepsDigits = allDigits;
  defaultPatterns = NO_FORMAT;
}

export function configureTimes(utc: bool, truncates: bool, yearMax: i32): void {
  inUtc = utc;
  truncatesNanos = truncates;
  twoDigitYearMax = yearMax;
}

export function usePatterns(format: Format): void {
  defaultPatterns = format;
}
