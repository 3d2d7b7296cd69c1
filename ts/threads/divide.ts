export const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/**
 * Cuts columns into runs that take about equally long, for this thread and at most `others` more, and gives the end of
 * each. The first is this thread's, which also has work of `otherCost` and may get no column.
 */
export function divide(costs: readonly number[], otherCost: number, others: number): number[] {
  const ends: number[] = [];
  let left = costs.reduce((sum, cost) => sum + cost, otherCost);
  let taken = otherCost;
  for (const [index, cost] of costs.entries()) {
    const threadsLeft = others + 1 - ends.length;
    if (threadsLeft > 1 && taken > 0 && taken + cost / 2 > left / threadsLeft) {
      ends.push(index);
      [left, taken] = [left - taken, 0];
    }
    taken += cost;
  }
  return [...ends, costs.length];
}

/** How long the thread takes that has the most to do, if the runs have these `ends`. */
export function longestRun(costs: readonly number[], otherCost: number, ends: readonly number[]): number {
  const runs = ends.map((end, at) => sum(costs.slice(ends[at - 1] ?? 0, end)) + (at === 0 ? otherCost : 0));
  return Math.max(...runs);
}
