export { TimeValue } from './gather/time-value.js';
export { ingestColumns, ingestRows, type ReadSettings, readRows } from './objects.js';
export { type CsvFile, type CsvSettings, readCsv } from './text/csv.js';
export type { TextFile } from './text/files.js';
export { type JsonSettings, readJson } from './text/json.js';
export type { Part, StoredText } from './text/stored.js';
