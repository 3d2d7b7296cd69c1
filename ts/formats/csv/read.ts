import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { EmptyInstances } from '../../ingest/hidden-classes.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records } from '../../ingest/records.js';
import { readSchema } from '../../ingest/schema.js';
import type { ReadSettings } from '../../ingest/settings.js';
import type { SourceTraits } from '../../ingest/source-traits.js';
import { adviseOnExtraField } from '../../ingest/verify/advice.js';
import { corruptLaneOf, placeOfCorrupt } from '../../ingest/verify/corrupt-record.js';
import { Route } from '../../wasm/abi.js';
import { emptyChunk, emptyWindow } from '../text/empty.js';
import { readFiles } from '../text/files.js';
import { timePatterns } from '../text/pattern.js';
import { scanInto, type TextChunk } from '../text/text-chunk.js';
import { beginMarks } from './column-marks.js';
import { matchColumns } from './columns.js';
import type { CsvFile, CsvHead, CsvSettings } from './csv-file.js';
import { useDialect } from './dialect.js';
import { withFirstRows } from './first-rows.js';
import { CsvRecords } from './records.js';
import { CsvSample } from './scan-sample.js';
import { stateOf } from './state.js';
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

/** Gives the records of any chunk of a file. */
export function csvRows(file: CsvHead, settings: CsvSettings): (textChunk: TextChunk) => Records {
  const usePatterns = timePatterns(settings);
  const nullValues = listOf([settings.nullValue ?? []].flat());
  const prepare = (tree: LaneTree): void => {
    const { engine } = tree;
    usePatterns(tree);
    useDialect(engine, file.dialect);
    engine.kernels.useNullValues(nullValues ? engine.lend(nullValues) : 0);
    const state = stateOf(tree.root);
    if (state.header === file.names) return;
    const columns = columnsOf(tree, file);
    state.columns = columns;
    scanInto(tree.root, columns);
    beginMarks(tree, columns, file);
    const rows = file.firstRows;
    for (const [column, lane] of columns.entries()) if (lane && rows) stateOf(lane).firstRows = { rows, column };
    if (!tree.needsRefill) state.header = file.names;
  };
  return (textChunk) => new CsvRecords(textChunk, prepare, settings, file);
}

/** In the layout of assembly/csv/dialect.ts. An empty cell is null anyway. */
function listOf(texts: readonly string[]): Uint8Array | undefined {
  const entries = texts.filter(Boolean).flatMap((text) => {
    const bytes = new TextEncoder().encode(text);
    return [...new Uint8Array(Uint32Array.of(bytes.length).buffer), ...bytes];
  });
  return entries.length > 0 ? Uint8Array.from([...entries, 0, 0, 0, 0]) : undefined;
}

/** The lane of each column. */
function columnsOf(tree: LaneTree, { names, fieldIndexes, name: file }: CsvHead): readonly (Lane | undefined)[] {
  const { root } = tree;
  if (root.declared) {
    if (fieldIndexes) return fieldIndexes.map((index) => root.fields[index]);
    const corrupt = corruptLaneOf(tree);
    return root.fields.filter((lane) => lane !== corrupt);
  }
  const named = tree.fieldsNamed(root, names);
  if (
    named.includes(undefined) &&
    root.onObject === Route.OnlyKnownFields &&
    tree.settings.rescuedDataColumn === undefined
  ) {
    throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such column.', {
      file,
      path: names[named.indexOf(undefined)],
      advice: adviseOnExtraField(tree, root),
    });
  }
  return named;
}
