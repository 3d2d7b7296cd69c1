// The facts of the column whose cells are being read. The host keeps them from one batch to the next.
import { Fact } from '../../ts/wasm/abi';

@unmanaged
class ColumnFacts {
  /** Sets of `Fact`: those that are known, and those that cells wait for. */
  facts: u32;
  needs: u32;
}

const column = changetype<ColumnFacts>(memory.data(offsetof<ColumnFacts>(), 4));

/** For each bit of `needs`, the first cell that set it: its index, address and length. */
const WAITING = memory.data(16 * 12, 4);

/** `known` has the facts in its low half, and in its high half those that earlier batches still wait for. */
export function beginColumn(known: u32): void {
  column.facts = known & 0xffff;
  column.needs = known >> 16;
}

/** The facts in the low half, and in the high half those that cells have waited for. */
export function endColumn(): u32 {
  return (
    (column.facts & ~(Fact.MayWait | Fact.NoFractions | Fact.DotsDayFirst | Fact.AssumesPoint)) | (column.needs << 16)
  );
}

export function knows(fact: Fact): bool {
  return (column.facts & fact) !== 0;
}

/** Whether a cell has been taken without `fact`. */
export function isWaitingFor(fact: Fact): bool {
  return (column.needs & fact) !== 0;
}

export function learn(shown: u32): void {
  column.facts |= shown;
}

/** Whether a cell that needs `fact` can be taken. One that is taken while it waits must be read again. */
export function need(fact: Fact, index: u32, start: usize, end: usize): bool {
  if (knows(fact)) return true;
  if (!knows(Fact.MayWait)) return false;
  if (column.needs & fact) return true;
  column.needs |= fact;
  const cell = firstWaiting(fact);
  store<u32>(cell, index);
  store<u32>(cell, start, 4);
  store<u32>(cell, end - start, 8);
  return true;
}

export function firstWaiting(fact: Fact): usize {
  return WAITING + 12 * ctz(fact);
}

/** Whether a date that shows an `order` of day and month can be taken. The first to show one settles it. */
export function showOrder(order: Fact, index: u32, start: usize, end: usize): bool {
  if (!knows(Fact.DayOrder)) learn(order | Fact.DayOrder);
  return need(order, index, start, end);
}
