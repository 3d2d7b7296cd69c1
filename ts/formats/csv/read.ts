import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { EmptyInstances } from '../../ingest/hidden-classes.js';
import { readSchema } from '../../ingest/schema.js';
import type { ReadSettings } from '../../ingest/settings.js';
import type { SourceTraits } from '../../ingest/source-traits.js';
import { placeOfCorrupt } from '../../ingest/verify/corrupt-record.js';
import { emptyChunk, emptyWindow } from '../text/empty.js';
import { readFiles } from '../text/files.js';
import { timePatterns } from '../text/pattern.js';
import { matchColumns } from './columns.js';
import type { CsvFile, CsvHead, CsvSettings } from './csv-file.js';
import { withFirstRows } from './first-rows.js';
import { csvRows } from './rows.js';
import { CsvSample } from './scan-sample.js';
import { CSV_TRAITS } from './traits.js';

const NO_HEAD: CsvHead = {
  names: [],
  dialect: { sep: ',', quote: '', escape: '', comment: '', rules: 0, decimals: [] },
};

const TRAITS: SourceTraits & EmptyInstances = {
  ...CSV_TRAITS,
  emptyInstances() {
    const sample = new CsvSample(new TextEncoder().encode('a'), true, 2);
    const rows = sample.rows(NO_HEAD.dialect, 1);
    sample.close();
    return [rows, csvRows(NO_HEAD, {})(emptyChunk()), emptyWindow()];
  },
};

export function readCsv(files: AsyncIterable<CsvFile>, settings: ReadSettings & CsvSettings): AsyncGenerator<Contents> {
  // A bad pattern is an error even where there is no file.
  timePatterns(settings);
  if (settings.decimal && settings.decimal === settings.thousands) {
    throw new RowforgeError('INVALID_OPTION', `decimal and thousands are both '${settings.decimal}'.`);
  }
  const plan = readSchema(settings.schema, settings);
  // As in Spark, a row with too few cells is then a bad one.
  if (!Array.isArray(plan) && placeOfCorrupt(plan.schema, settings) >= 0)
    settings = { nullPadding: false, ...settings };
  const matched = matchColumns(Array.isArray(plan) ? withFirstRows(files) : files, plan, settings);
  // A column whose cells disagree is text, so there are no conflicts.
  return readFiles(matched, { ...settings, conflicts: 'string' }, TRAITS, (file, ingestion) => {
    const rowsIn = csvRows(file, settings);
    return { scan: (textChunk) => ingestion.add(rowsIn(textChunk)), isByLines: () => true };
  });
}
