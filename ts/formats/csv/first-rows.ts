// The first rows are kept as they are written, since a cell that has been read as a value has lost its text. They are the
// same however a source cuts its chunks, and so is the advice that rests on them.
import type { Lane } from '../../ingest/lanes/lane.js';
import { Lookahead } from '../../storage/chunks.js';
import type { CsvFile } from './csv-file.js';
import { CsvSample } from './scan-sample.js';
import { type Cell, type FirstRows, stateOf } from './state.js';

/** Within what the search for the dialect has waited for already. */
const KEPT_BYTES = 2 ** 14;

/** The files, of which the first has `firstRows`. */
export async function* withFirstRows(files: AsyncIterable<CsvFile>): AsyncGenerator<CsvFile> {
  let isFirst = true;
  for await (const file of files) {
    const { chunks, dialect, footer, name, firstLine: line = 1 } = file;
    if (isFirst && chunks instanceof Lookahead && file.names.length > 0) {
      isFirst = false;
      const head = await chunks.peek(KEPT_BYTES);
      const isWhole = head.length < KEPT_BYTES && !chunks.isOverdue;
      const bytes = new Uint8Array(isWhole ? head.subarray(0, footer?.start(head, true)) : head);
      yield { ...file, firstRows: { bytes, isWhole, dialect, file: name, line } };
    } else yield file;
  }
}

const split = new WeakMap<FirstRows, readonly { readonly cells: readonly string[]; readonly line: number }[]>();

/** The cells of a column in the first rows, without the spaces around them. */
export function firstCellsOf(lane: Lane): Cell[] {
  const { rows, column = 0 } = stateOf(lane).firstRows ?? {};
  if (!rows) return [];
  if (!split.has(rows)) {
    const sample = new CsvSample(rows.bytes, rows.isWhole, Infinity);
    try {
      const found = sample.rows(rows.dialect, Infinity);
      split.set(
        rows,
        found.map(({ cells, linesAbove }) => ({ cells, line: rows.line + linesAbove })),
      );
    } finally {
      sample.close();
    }
  }
  return (split.get(rows) ?? []).map(({ cells, line }, row) => ({
    text: cells[column]?.trim() ?? '',
    row,
    file: rows.file,
    line,
    fact: 0,
  }));
}
