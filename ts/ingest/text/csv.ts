import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { Route } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import type { ReadSettings } from '../objects.js';
import type { Records } from '../records.js';
import { CsvRecords } from './csv-records.js';
import { readFiles, type TextFile } from './files.js';
import type { Passage } from './passage.js';
import { type TimeFormats, timePatterns } from './pattern.js';

/** A CSV file from below its header. */
export interface CsvFile extends TextFile {
  readonly names: readonly string[];
  /** Each mark is one ASCII character, or '' for none. */
  readonly dialect: Readonly<Record<'sep' | 'quote' | 'escape' | 'comment', string> & { decimal: '.' | ',' }>;
}

/** What the head of a file says about its rows. */
export type CsvHead = Pick<CsvFile, 'name' | 'names' | 'dialect'>;

export interface CsvSettings extends TimeFormats {
  readonly header: boolean;
  readonly inferSchema: boolean;
  readonly skipEmptyRows: boolean;
  readonly nullValue?: string | readonly string[];
}

export function readCsv(files: AsyncIterable<CsvFile>, settings: ReadSettings & CsvSettings): AsyncGenerator<Contents> {
  // A bad pattern is an error even where there is no file.
  timePatterns(settings);
  // A column whose cells disagree is text, so there are no conflicts.
  return readFiles(files, { ...settings, conflicts: 'string' }, 'csv', (file, ingestion) => {
    const rowsIn = csvRows(file, settings);
    return { scan: (passage) => ingestion.add(rowsIn(passage)), isByLines: () => true };
  });
}

/** Gives the records of any passage of a file. */
export function csvRows(file: CsvHead, settings: CsvSettings): (passage: Passage) => Records {
  const usePatterns = timePatterns(settings);
  const nullValues = listOf([settings.nullValue ?? []].flat());
  const { sep, quote, escape: escaper, comment, decimal } = file.dialect;
  const byte = (mark: string): number => (mark ? mark.charCodeAt(0) : -1);
  const prepare = (tree: LaneTree): void => {
    const { engine } = tree;
    usePatterns(tree);
    engine.kernels.useDialect(byte(sep), byte(quote), byte(escaper), byte(comment), settings.skipEmptyRows);
    engine.kernels.useDecimalMark(byte(decimal));
    engine.kernels.useNullValues(nullValues ? engine.lend(nullValues) : 0);
    if (tree.header === file.names) return;
    tree.root.scanInto(columnsOf(tree, file, settings.header));
    if (!tree.spoiled) tree.header = file.names;
  };
  return (passage) => new CsvRecords(passage, prepare, settings.inferSchema);
}

/** In the layout of assembly/csv/dialect.ts. An empty cell is null anyway. */
function listOf(texts: readonly string[]): Uint8Array | undefined {
  const entries = texts.filter(Boolean).flatMap((text) => {
    const bytes = new TextEncoder().encode(text);
    return [...new Uint8Array(Uint32Array.of(bytes.length).buffer), ...bytes];
  });
  return entries.length > 0 ? Uint8Array.from([...entries, 0, 0, 0, 0]) : undefined;
}

/** The lane of each column. A declared schema meets a header by name where they agree, and otherwise by position. */
function columnsOf(tree: LaneTree, { names, name: file }: CsvHead, hasHeader: boolean): readonly (Lane | undefined)[] {
  const { root } = tree;
  const named = tree.fieldsNamed(root, names);
  const met = named.filter(Boolean).length;
  if (tree.declared && (!hasHeader || met < Math.min(names.length, root.fields.length))) {
    const moved = hasHeader && named.find((field, at) => field && field !== root.fields[at]);
    if (!moved) return root.fields;
    const reason = `the header has only some of the schema's names, and ${preview(moved.name)} is in another place.`;
    throw new RowforgeError('AMBIGUOUS_COLUMN_NAMES', reason, { file, advice: `The header is ${names.join(', ')}.` });
  }
  if (met < names.length && root.onObject === Route.OnlyKnownFields) {
    throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such column.', {
      file,
      path: names[named.indexOf(undefined)],
    });
  }
  return named;
}
