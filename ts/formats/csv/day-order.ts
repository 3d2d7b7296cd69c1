// One mistyped `13/01/2025` would turn a whole column of dates round. So the cells that show the order are counted.
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records } from '../../ingest/records.js';
import { MAX_FEW, MIN_MANY } from '../../ingest/warnings/cases.js';
import type { Cases } from '../../ingest/warnings/flags.js';
import { wordingOf } from '../../ingest/warnings/wording.js';
import { Fact, isTemporal, RowWarning } from '../../wasm/abi.js';
import { stateOf } from './state.js';

const cause = RowWarning.DayOrder;
/** A column that a pattern has read has an order too, but no dates that were detected. */
const DETECTED_ORDER = Fact.DayOrder | Fact.LocalTimes;

/** For each column whose order was detected: how many cells of the batch show it, and how many rest on that. */
export function tallyDayOrders(tree: LaneTree, records: Records): Cases[] {
  const { kernels } = tree.engine;
  const tallies: Cases[] = [];
  for (const lane of tree.watches(cause) ? tree.root.fields : []) {
    const { facts, isEuropean } = stateOf(lane);
    if ((facts & DETECTED_ORDER) !== DETECTED_ORDER || !isTemporal(lane.target)) continue;
    if (isEuropean && facts & Fact.DayFirst) continue;
    const count = kernels.countDates(lane.address, true, MAX_FEW + 1);
    const row = kernels.firstCounted();
    const among = count > MAX_FEW ? 0 : kernels.countDates(lane.address, false, MIN_MANY);
    const tally = { cause, path: lane.path, count, among };
    if (count === 0 || count > MAX_FEW) tallies.push({ ...tally, wording: ['', ''] });
    else {
      const { file, line } = records.originOf(tree, row);
      const wording = wordingOf(cause, lane, cellText(tree, records, lane, row), tree);
      tallies.push({ ...tally, row, file, line, wording });
    }
  }
  return tallies;
}

/** A cell of the batch as it is written. The scanner splits its row again, since a value has lost its text. */
function cellText(tree: LaneTree, records: Records, { name }: Lane, row: number): string {
  const json = records.sourceValueOf(tree, row).member(name, -1)?.[1].json();
  return json ? JSON.parse(json).trim() : '';
}
