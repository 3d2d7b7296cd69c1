// What the playground shows and the API does not give as data. The playground runs on the browser bundle, which exports
// the API alone, so `DataFrame` has these functions as a hidden property. They may change in any release.
import { adviceText, type Mention, mentionsIn } from '../advice.js';
import type { Contents, Evidence } from '../columns/contents.js';
import { type Diagnostic, messageBody, messagePartsOf } from '../errors.js';
import { printable } from '../printable.js';

export const INSPECTOR = Symbol.for('rowforge.inspector');

/** A message without its code and its file, and the options that it mentions. An error that is not ours has none. */
function describe(diagnostic: Diagnostic): { text: string; mentions: Mention[] } {
  const parts = messagePartsOf(diagnostic);
  if (!parts) return { text: diagnostic.message, mentions: [] };
  return { text: messageBody({ ...diagnostic, file: undefined }, parts), mentions: parts.advice.flatMap(mentionsIn) };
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
