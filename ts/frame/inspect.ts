// What the playground shows and the API does not give as data. The playground runs on the browser bundle, which exports
// the API alone, so `DataFrame` has these functions as a hidden property. They may change in any release.
import { adviceText } from '../advice.js';
import type { Contents, Evidence } from '../columns/contents.js';
import { type Diagnostic, messageBody, messagePartsOf } from '../errors.js';
import { printable } from '../printable.js';

export const INSPECTOR = Symbol.for('rowforge.inspector');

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

export const inspector = <Frame>(contentsOf: (frame: Frame) => Contents) => ({
  describe,
  reasons: (frame: Frame): Reasons[] => contentsOf(frame).evidence?.().map(reasonsOf) ?? [],
});
