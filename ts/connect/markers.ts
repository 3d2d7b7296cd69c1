/** What can hide a marker, and the markers themselves. A colon after a name or a colon is a path, a field or a cast. */
const TOKEN = new RegExp(
  [
    /\br'[^']*'|\br"[^"]*"/,
    /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"/,
    /`[^`]*`/,
    /(?<!\w)(?<tag>\$\w*\$).*?\k<tag>/,
    /--[^\r\n]*(?:(?<=\\)\n[^\r\n]*)*/,
    /(?<comment>\/\*(?!\+))/,
    /(?<![\w`:]):(?<name>\w+)|(?<position>\?)/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'gis',
);

/**
 * Replaces each marker of a statement with what `rewrite` returns for it, and leaves strings, quoted names and
 * comments alone. `key` is the name of a `:name`, or the place of a `?` among the others, counted from 0.
 */
export function rewriteMarkers(query: string, rewrite: (marker: string, key: string, at: number) => string): string {
  const tokens = new RegExp(TOKEN);
  let [rewritten, copied, positions] = ['', 0, 0];
  for (let token = tokens.exec(query); token; token = tokens.exec(query)) {
    const { comment, name, position } = token.groups ?? {};
    if (comment) tokens.lastIndex = endOfComment(query, token.index);
    if (!name && !position) continue;
    rewritten += query.slice(copied, token.index) + rewrite(token[0], name ?? String(positions++), token.index);
    copied = tokens.lastIndex;
  }
  return rewritten + query.slice(copied);
}

/** Spark's bracketed comments nest. */
function endOfComment(query: string, start: number): number {
  const brackets = /\/\*(?!\+)|\*\//g;
  brackets.lastIndex = start;
  let depth = 0;
  for (let bracket = brackets.exec(query); bracket; bracket = brackets.exec(query)) {
    depth += bracket[0] === '/*' ? 1 : -1;
    if (depth === 0) return brackets.lastIndex;
  }
  return query.length;
}
