/** Only the start of a name is compared, which bounds the cost of a very long one. */
const COMPARED = 40;

/** The candidate that the fewest edits turn `word` into, ignoring case. One that starts alike wins a close call. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const given = word.slice(0, COMPARED).toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const known = candidate.slice(0, COMPARED).toLowerCase();
    const cost = known.startsWith(given) ? 1 - 1 / (known.length + 1) : edits(given, known);
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}

/** Edit distance, where swapping two neighbours is one edit. */
function edits(a: string, b: string): number {
  const rows: number[][] = [];
  for (let i = 0; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = i
        ? Math.min(
            rows[i - 1][j] + 1,
            rows[i][j - 1] + 1,
            swapped ? rows[i - 2][j - 2] + 1 : rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
          )
        : j;
    }
  }
  return rows[a.length][b.length];
}
