import { Fact } from '../../ts/wasm/abi';
import { ordersRead, readTimeColumn } from '../formats/pattern-column';
import { Lane } from '../lanes/lane';
import { defaultPatterns } from '../settings';
import { timeColumn } from '../text/time-column';
import { knows, learn } from './facts';
import { readLocalTimeColumn } from './local-time-column';
import { simplifyFrom } from './simplify';

/** Reads the column in one loop, if it has only dates or only timestamps. */
export function readTimes(lane: Lane, mayBeLocal: bool): bool {
  do {
    timeColumn.failedAt = 0;
    if (readTimeColumn(lane, defaultPatterns)) return takeOrder(lane);
    if (mayBeLocal && !defaultPatterns && readLocalTimeColumn(lane)) return true;
  } while (simplifyFrom(lane, timeColumn.failedAt));
  return false;
}

/** A pattern that fits tells the column its order of day and month. If a cell has shown the other, each is read in turn. */
function takeOrder(lane: Lane): bool {
  const order = ordersRead;
  if (!order) return true;
  const agrees = order !== (Fact.DayFirst | Fact.MonthFirst) && (!knows(Fact.DayOrder) || knows(order));
  if (agrees) learn(order | Fact.DayOrder);
  else lane.times = 0;
  return agrees;
}
