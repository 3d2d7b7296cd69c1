// What the files of a folder say about their columns.

import type { Contents } from '../columns/contents.js';
import { csvFiles } from '../formats/csv/files.js';
import { jsonFiles } from '../formats/json/files.js';
import { readJson } from '../formats/json/read.js';
import { DEFAULT_SETTINGS } from '../options.js';
import type { StoredFile } from '../storage/find.js';
import { openOrigins } from '../storage/source.js';
import { NullType, StructField, StructType } from '../types/index.js';
import { WarningLog } from '../warnings.js';
import type { WriteJob } from './write-job.js';

/** The rows of a JSON file that its types are taken from. */
const SAMPLE_ROWS = 1000;

function settingsOf({ options: { sep = ',', header = true }, signal }: WriteJob) {
  const unlimited = { maxFields: Infinity, maxSchemaLength: Infinity };
  const warnings = new WarningLog({ named: [] });
  return { ...DEFAULT_SETTINGS, ...unlimited, sep, header, skipRows: 0, sampleRows: SAMPLE_ROWS, signal, warnings };
}

/** The first Contents has the schema. For Parquet and Arrow, no row has been read by then. */
async function* contentsOf(file: StoredFile, job: WriteJob): AsyncGenerator<Contents> {
  const settings = { ...settingsOf(job), file: file.name };
  const inputs = openOrigins(() => [file], settings);
  if (job.format === 'json') {
    const lenient = { ...settings, mode: 'PERMISSIVE', fieldOrder: 'source' } as const;
    return yield* readJson(jsonFiles(inputs, lenient), lenient);
  }
  const { readFile } = await (job.format === 'arrow'
    ? import('../formats/arrow/read.js')
    : import('../formats/parquet/index.js'));
  for await (const input of inputs) yield* readFile(input, settings);
}

/** CSV has only names, so its fields are `void`, which any type fits. */
export async function storedSchema(file: StoredFile, job: WriteJob): Promise<StructType> {
  const settings = settingsOf(job);
  if (job.format !== 'csv') for await (const { schema } of contentsOf(file, job)) return schema;
  else if (settings.header) {
    for await (const { names } of csvFiles(
      openOrigins(() => [file], settings),
      settings,
    )) {
      return new StructType(names.map((name) => new StructField(name, new NullType())));
    }
  }
  return new StructType([]);
}

export async function hasRows(file: StoredFile, job: WriteJob): Promise<boolean> {
  if (job.format === 'csv') {
    const settings = { ...settingsOf(job), skipEmptyRows: false };
    for await (const { chunks } of csvFiles(
      openOrigins(() => [file], settings),
      settings,
    )) {
      for await (const chunk of chunks) if (chunk.length > 0) return true;
    }
    return false;
  }
  for await (const { batches, rejects } of contentsOf(file, job)) {
    if (rejects.count > 0 || batches.some(({ length }) => length > 0)) return true;
  }
  return false;
}
