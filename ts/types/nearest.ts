/** Only the start of a name is compared, which bounds the cost of a very long one. */
const COMPARED = 40;

/** The candidate that starts with `word`, or else is the fewest edits from it, ignoring case. None, if none is near. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const given = word.slice(0, COMPARED).toLowerCase();
  let best: string | undefined;
  let minCost = Infinity;
  for (const candidate of candidates) {
    const known = candidate.slice(0, COMPARED).toLowerCase();
    const isStart = given.length > 1 ? known.startsWith(given) : known === given;
    const cost = isStart ? 1 - 1 / (known.length + 1) : edits(given, known);
    if (cost < minCost && (isStart || cost <= editsAllowed(Math.max(given.length, known.length))))
      [best, minCost] = [candidate, cost];
  }
  return best;
}

/** Any two letters are one edit apart, and two edits turn `uuid` into `void`. */
const editsAllowed = (length: number): number => (length < 2 ? 0 : length < 6 ? 1 : 2);

/** The candidate that `word` is likely a misspelling of: the same but for case and punctuation, or for one edit. */
export function misspelt(word: string, candidates: readonly string[]): string | undefined {
  const bare = (name: string): string =>
    name
      .slice(0, COMPARED)
      .toLowerCase()
      .replace(/[\s_.-]/g, '');
  const given = bare(word);
  const isClose = (known: string): boolean => Math.abs(known.length - given.length) < 2 && edits(given, known) === 1;
  return (
    candidates.find((candidate) => bare(candidate) === given) ??
    (given.length > 3 ? candidates.find((candidate) => isClose(bare(candidate))) : undefined)
  );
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
