import { adviceText, type Phrasing } from '../advice.js';
import type { Contents, Evidence } from '../columns/contents.js';
import { printable } from '../printable.js';
import { childName, fullName } from '../types/format.js';
import { type AnyType, childTypes, fieldPath } from '../types/index.js';

/** For each inferred field, its type and each kind of value seen: how often, and its first row. */
export function explainSchema({ schema, evidence }: Contents, phrase?: Phrasing): string {
  if (!evidence) return 'This schema was not inferred.\n';
  const explain = (parent: AnyType, seen: readonly (Evidence | undefined)[], parentPath: string): string[] =>
    childTypes(parent).flatMap((type, index) => {
      const found = seen[index];
      if (!found) return [];
      const { kinds, note, children } = found;
      const path = parent.kind === 'array' ? `${parentPath}[]` : fieldPath(parentPath, childName(parent, index));
      return [
        `${path}: ${fullName(type)}`,
        ...kinds.map(({ kind, count, firstRow }) => `  ${count} ${kind}, first in row ${firstRow}`),
        ...(note?.reason ? [`  ${note.reason}`] : []),
        ...(note?.advice ? [`    ${adviceText(note.advice, phrase)}`] : []),
        ...explain(type, children, path),
      ];
    });
  return explain(schema, evidence(), '')
    .map((line) => `${printable(line)}\n`)
    .join('');
}
