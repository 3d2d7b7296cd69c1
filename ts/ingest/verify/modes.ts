import {
  addCount,
  type FaultCount,
  type LazyReject,
  MAX_REJECT_SAMPLES,
  type Reject,
  type Rejects,
  type RowforgeError,
  rejectsOf,
  rowFault,
} from '../../errors.js';
import { fieldPath } from '../../types/index.js';
import { Fault } from '../../wasm/abi.js';
import {
  type BadValue,
  becomesNull,
  isLeftOut,
  keyOf,
  nearestNullable,
  rowOf,
  withoutRepeats,
} from '../lanes/bad-value.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Records } from '../records.js';
import { corruptLaneOf, putCorruptRecord } from './corrupt-record.js';
import { type Finding, findingOf, type Stop } from './messages.js';

/** The bad values of each bad row, in input order. */
function byRow({ rows }: LaneTree, badValues: readonly BadValue[]): [row: number, badValues: BadValue[]][] {
  const found: BadValue[][] = new Array(rows);
  for (const badValue of withoutRepeats(badValues)) {
    const row = rowOf(badValue);
    if (row < 0 || row >= rows) continue;
    const others = found[row];
    // What else is wrong with a record that cannot be read does not matter.
    if (!others || badValue.field) found[row] = [badValue];
    else others.push(badValue);
  }
  const bad: [number, BadValue[]][] = [];
  for (let row = 0; row < rows; row++) if (found[row]) bad.push([row, found[row]]);
  return bad;
}

/** The rows that the mode drops. Their warnings do not count. */
export function droppedRows({ settings }: LaneTree, badValues: readonly BadValue[]): Set<number> {
  const faults =
    settings.mode === 'DROPMALFORMED' ? badValues.filter((badValue) => !becomesNull(settings, badValue)) : [];
  return new Set(faults.map(rowOf));
}

/** The faults of a row of the batch, which is the input's row `number`. */
export const findingsOf = (
  tree: LaneTree,
  badValues: readonly BadValue[],
  records: Records,
  [row, number]: readonly number[],
  stop?: Stop,
): Finding[] => {
  const origin = records.originOf(tree, row);
  return badValues.map((one) =>
    findingOf(tree, one, number, one.at ? records.originOf(tree, row, one.at) : origin, stop),
  );
};

/** The error of the first fault, with a list of them all. */
export const errorWithFaults = (findings: readonly Finding[]): RowforgeError =>
  Object.assign(findings[0].toError(), {
    errors: findings.map(({ code, path, rule, value, reason, line, column }) =>
      rowFault({ code, path, rule, value, message: reason, line, column }),
    ),
  });

/** The error for the first bad row among `badValues`, if there is one. */
function firstError(
  tree: LaneTree,
  badValues: readonly BadValue[],
  records: Records,
  firstRow: number,
): RowforgeError | undefined {
  for (const [row, inRow] of byRow(tree, badValues)) {
    const faults = inRow.filter((one) => !becomesNull(tree.settings, one));
    if (faults.length === 0) continue;
    const stop = { adviseOnRow: () => records.adviseOnRow?.(tree, row), isSkippable: !records.breaksOff };
    return errorWithFaults(findingsOf(tree, faults, records, [row, firstRow + row], stop));
  }
  return undefined;
}

/** The error that ends the reading at this batch, whatever later rows hold. */
export function findFatalError(
  tree: LaneTree,
  badValues: readonly BadValue[],
  records: Records,
  firstRow: number,
): RowforgeError | undefined {
  if (tree.settings.mode === 'FAILFAST') return firstError(tree, badValues, records, firstRow);
  const broken = records.breaksOff ? badValues.filter(({ field, index }) => field && index === tree.rows - 1) : [];
  return firstError(tree, broken, records, firstRow);
}

/** Bad values by their field and their kind of fault. One of each is worded, which tells the code of all. */
export function kindsOf(
  tree: LaneTree,
  badValues: readonly BadValue[],
  records: Records,
  firstRow: number,
): [FaultCount, BadValue[]][] {
  const kinds = new Map<unknown, BadValue[]>();
  let [lastKey, same]: [unknown, BadValue[]] = [undefined, []];
  for (const one of badValues) {
    const { lane, field = lane, fault, flag } = one;
    const key =
      fault === Fault.ExtraField
        ? fieldPath(lane.path, keyOf(one))
        : field.address * 64 + (flag ? 32 + flag.cause : fault);
    if (key !== lastKey) {
      [lastKey, same] = [key, kinds.get(key) ?? []];
      kinds.set(key, same);
    }
    same.push(one);
  }
  return [...kinds].map(([key, same]) => {
    const [first] = same;
    const [{ code }] = findingsOf(tree, [first], records, [rowOf(first), firstRow + rowOf(first)]);
    const path = typeof key === 'string' ? key : (first.field ?? first.lane).path || undefined;
    return [{ code, path, count: same.length }, same];
  });
}

/** Once it is made, it lets go of the `findings`, which hold on to the whole reading. */
function lazyReject(findings: (() => readonly Finding[]) | undefined, record: unknown): LazyReject {
  let reject: Reject;
  return () => {
    if (!findings) return reject;
    // A stack would take most of the time, and show only our own calls.
    const { stackTraceLimit } = Error;
    if (stackTraceLimit) Reflect.set(Error, 'stackTraceLimit', 0);
    try {
      reject = Object.assign(errorWithFaults(findings()), { record }) as Reject;
      findings = undefined;
    } finally {
      if (stackTraceLimit) Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    }
    return reject;
  };
}

/** A fault in a sample, with its message. */
const FAULT_BYTES = 200;

/** Deals with bad rows as the mode says, and keeps the list of them. */
export class Rejecter {
  /** The bad rows, and their faults. */
  count = 0;
  readonly counts = new Map<string, FaultCount>();
  #samples: LazyReject[] = [];
  /** By row, the faults that inference found. */
  knownFaults: Map<number, BadValue> | undefined;

  /** Puts the known faults of a batch ahead of those that were found in filling it. */
  recall(tree: LaneTree, firstRow: number): void {
    const { knownFaults } = this;
    const recalled: BadValue[] = [];
    for (let index = 0; knownFaults?.size && index < tree.rows; index++) {
      const badValue = knownFaults.get(firstRow + index);
      if (badValue) recalled.push({ ...badValue, lane: tree.root, index });
      knownFaults.delete(firstRow + index);
    }
    if (recalled.length > 0) tree.sourceFaults = recalled.concat(tree.sourceFaults);
  }

  /** Leaves the batch fit to be packed, or throws. */
  settle(tree: LaneTree, badValues: readonly BadValue[], records: Records, firstRow: number): void {
    const { settings } = tree;
    const error = findFatalError(tree, badValues, records, firstRow);
    if (error) throw error;
    const corrupt = corruptLaneOf(tree);
    const rows = byRow(tree, badValues);
    const isFault = (one: BadValue): boolean => !becomesNull(settings, one);
    const counted: BadValue[] = [];
    for (const [, inRow] of rows) for (const one of inRow) if (isFault(one)) counted.push(one);
    for (const [kind] of kindsOf(tree, counted, records, firstRow)) addCount(this.counts, kind);
    for (const [row, inRow] of rows) {
      const isBad = inRow.some(isFault);
      if (isBad) this.count++;
      if (isBad && this.roomIn(tree) > 0) {
        const findings = findingsOf(tree, inRow.filter(isFault), records, [row, firstRow + row]);
        this.report(tree, () => findings, findings.length, records.originOf(tree, row).record);
      }
      const text = isBad && corrupt ? tree.root.spanText(row) : undefined;
      if (isBad && settings.mode === 'DROPMALFORMED') tree.engine.kernels.drop(tree.root.address, row);
      else for (const one of inRow) nullify(one);
      if (corrupt && text !== undefined) putCorruptRecord(tree, corrupt, row, text);
    }
  }

  /** How many more bad rows anybody will see. */
  roomIn({ settings }: LaneTree): number {
    return settings.onReject ? Infinity : MAX_REJECT_SAMPLES - this.#samples.length;
  }

  /** For a bad row with `count` faults. */
  report({ settings, engine }: LaneTree, findings: () => readonly Finding[], count: number, record: unknown): void {
    const reject = lazyReject(findings, record);
    if (this.#samples.length < MAX_REJECT_SAMPLES) {
      engine.account?.budget.rows.add(FAULT_BYTES * count + (typeof record === 'string' ? 2 * record.length : 0));
      this.#samples.push(reject);
    }
    settings.onReject?.(reject());
  }

  /** The rejects since the last call. */
  take(): Rejects {
    const rejects = rejectsOf(this.count, this.#samples, this.counts);
    this.count = 0;
    this.counts.clear();
    this.#samples = [];
    return rejects;
  }
}

/** Nulls the value at fault, or the nearest one around it that may be null. Where there is none, the row goes. */
export function nullify(badValue: BadValue): void {
  if (isLeftOut(badValue)) return;
  const { lane, index } = nearestNullable(badValue);
  const { kernels } = lane.engine;
  const fitsNull = lane.parent || lane.columns.every((field) => field.nullable);
  if (fitsNull) kernels.erase(lane.address, index);
  else kernels.drop(lane.address, index);
}
