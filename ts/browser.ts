// The entry of dist/browser/rowforge.js: the API, and what the playground shows that the API does not give as data. The
// bundle exports the API alone, so `DataFrame` has these functions as a hidden property. They may change in any release.
import { adviceText } from './advice.js';
import type { Evidence } from './columns/contents.js';
import { type Diagnostic, messageBody, messagePartsOf } from './errors.js';
import { formatOfFile } from './formats/detect.js';
import { FORMATS, type WriteFormat } from './formats/registry.js';
import { contentsOf, DataFrame } from './frame/data-frame.js';
import { useRules } from './frame/rules-code.js';
import { shownCells } from './frame/show.js';
import { DEFAULT_LIMITS } from './limits.js';
import { DEFAULT_SETTINGS, OPTION_RULES } from './options.js';
import { printable } from './printable.js';
import { RULES_CODE } from './rules/index.js';
import { csvReport, reportEntries, valueText } from './session/fault-report.js';
import { hintsOf } from './types/hints.js';

export * from './index.js';

useRules(() => RULES_CODE);

/** A message without its code and its file. */
function describe(diagnostic: Diagnostic): string {
  const parts = messagePartsOf(diagnostic);
  return parts ? messageBody({ ...diagnostic, file: undefined }, parts) : diagnostic.message;
}

/** What `explainSchema` prints for a field, and for each of its children. */
interface Reasons {
  readonly kinds: Evidence['kinds'];
  readonly notes: readonly string[];
  readonly children: readonly Reasons[];
}

function reasonsOf(evidence: Evidence | undefined): Reasons {
  const { kinds = [], note, children = [] } = evidence ?? {};
  const lines = [note?.reason, note?.advice && adviceText(note.advice)];
  return { kinds, notes: lines.flatMap((line) => (line ? printable(line) : [])), children: children.map(reasonsOf) };
}

const inspector = {
  describe,
  formatOfFile,
  reportEntries,
  valueText,
  csvReport,
  /** The rule for each option that the reader of a format takes. */
  rulesOf: (format: WriteFormat) => ({ ...OPTION_RULES, ...FORMATS[format].readRules }),
  /** The columns that `schemaHints` says anything about. */
  hintedColumns: (schemaHints?: string) => [...(hintsOf({ ...DEFAULT_LIMITS, schemaHints })?.fields?.keys() ?? [])],
  cells: (frame: DataFrame, start: number, end: number, timeZone = DEFAULT_SETTINGS.timeZone) =>
    shownCells(contentsOf(frame), timeZone, start, end),
  reasons: (frame: DataFrame): Reasons[] => contentsOf(frame).evidence?.().map(reasonsOf) ?? [],
};

Object.defineProperty(DataFrame, Symbol.for('rowforge.inspector'), { value: inspector });
