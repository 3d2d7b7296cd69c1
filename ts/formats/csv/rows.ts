import { RowforgeError } from '../../errors.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records } from '../../ingest/records.js';
import { adviseOnExtraField } from '../../ingest/verify/advice.js';
import { corruptLaneOf } from '../../ingest/verify/corrupt-record.js';
import { Route } from '../../wasm/abi.js';
import { timePatterns } from '../text/pattern.js';
import { scanInto, type TextChunk } from '../text/text-chunk.js';
import { beginMarks } from './column-marks.js';
import type { CsvHead, CsvSettings } from './csv-file.js';
import { useDialect } from './dialect.js';
import { CsvRecords } from './records.js';
import { stateOf } from './state.js';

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
    for (const lane of tree.root.fields) stateOf(lane).heading = undefined;
    for (const [column, lane] of columns.entries()) {
      if (!lane) continue;
      stateOf(lane).heading = file.headings?.[column] || undefined;
      if (rows) stateOf(lane).firstRows = { rows, column };
    }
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
