import type { Contents, Evidence } from '../columns/contents.js';
import { printable } from '../printable.js';
import { type AnyType, childTypes, fieldPath } from '../types/index.js';
import { childName, fullName } from '../types/spell.js';

/** For each inferred field, its type and each kind of value seen: how often, and its first row. */
export function explainSchema({ schema, evidence }: Contents): string {
  if (!evidence) return 'This schema was not inferred.\n';
  const explain = (parent: AnyType, seen: readonly Evidence[], parentPath: string): string[] =>
    childTypes(parent).flatMap((type, index) => {
      if (!seen[index]) return [];
      const { kinds, note, children } = seen[index];
      const path = parent.kind === 'array' ? `${parentPath}[]` : fieldPath(parentPath, childName(parent, index));
      return [
        `${path}: ${fullName(type)}`,
        ...kinds.map(({ kind, count, firstRow }) => `  ${count} ${kind}, first in row ${firstRow}`),
        ...(note ? [`  ${note}`] : []),
        ...explain(type, children, path),
      ];
    });
  return explain(schema, evidence(), '')
    .map((line) => `${printable(line)}\n`)
    .join('');
}
