// The kernels find what does not fit. Here each such value is looked up in its record, and written as it came.
import type { Misfit, Rescued } from '../../columns/contents.js';
import { fieldPath } from '../../types/index.js';
import { Fault, Role } from '../../wasm/abi.js';
import {
  type BadValue,
  CHANGES_VALUE,
  isLeftOut,
  isRescued,
  keyOf,
  mayRescue,
  nearestNullable,
  rowOf,
} from '../lanes/bad-value.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Records } from '../records.js';
import type { Flag } from '../warnings/flags.js';
import type { Member, SourceValue } from './source-value.js';

type Step = Lane | number | string;
type OnValue = (cause: NonNullable<Selection['cause']>, json: string) => void;

/** The parts of one value to write: all of it, or some of its members. */
class Selection {
  /** By a field's lane, by the index of an element or an entry, or by a key that has no lane. */
  parts: Map<Step, Selection> | undefined;
  hasSurplus = false;
  /** For a whole value: the place that was at fault, and whether the row keeps the value in a changed form. */
  cause: { readonly lane: Lane; readonly key?: string; readonly isChanged?: boolean } | undefined;

  at(step: Step): Selection {
    this.parts ??= new Map();
    let part = this.parts.get(step);
    if (!part) {
      part = new Selection();
      this.parts.set(step, part);
    }
    return part;
  }
}

/** What was rescued from a batch. Rows are counted from its first. */
export interface RescuedBatch {
  /** By row, the JSON object for the reader's column of rescued data. */
  readonly texts: ReadonlyMap<number, string>;
  /** What goes to the table instead. */
  readonly forTable: Rescued;
  /** The bad values that were rescued, and those that are left to the mode. */
  readonly saved: readonly BadValue[];
  readonly rest: readonly BadValue[];
}

const isRescuedFlag = (tree: LaneTree, { cause, lane }: Flag): boolean =>
  CHANGES_VALUE.includes(cause) && mayRescue(tree, lane);

/** Whether a batch has anything to rescue. A value may have been changed without being bad. */
export function needsRescue(tree: LaneTree, badValues: readonly BadValue[]): boolean {
  const { rescuedDataColumn, table } = tree.settings;
  if (rescuedDataColumn === undefined && !table?.rescuedColumn) return false;
  return badValues.length > 0 || tree.flags.some((flag) => isRescuedFlag(tree, flag));
}

/** Whether all that is to be rescued misfits a type of the table's. No later row can change that, as it can an inferred type. */
export function isRescueSettled(tree: LaneTree, badValues: readonly BadValue[]): boolean {
  const { rescuedDataColumn, table } = tree.settings;
  const hasTableType = ({ lane }: BadValue | Flag) => lane.declared && !!lane.binding;
  return (
    !!table?.rescuedColumn &&
    rescuedDataColumn === undefined &&
    badValues.every(hasTableType) &&
    tree.flags.every((flag) => hasTableType(flag) || !isRescuedFlag(tree, flag))
  );
}

export function rescue(tree: LaneTree, badValues: readonly BadValue[], records: Records): RescuedBatch {
  const rest: BadValue[] = [];
  const rescuable: BadValue[] = [];
  for (const badValue of badValues) (isRescued(tree, badValue) ? rescuable : rest).push(badValue);
  const malformed = new Set(rest.filter(({ field }) => field).map(rowOf));
  const rows = new Map<number, { readonly badValues: BadValue[]; readonly flags: Flag[] }>();
  const findingsAround = (place: BadValue | Flag) => {
    const row = rowOf(place);
    if (row < 0 || row >= tree.rows || malformed.has(row)) return undefined;
    return rows.get(row) ?? rows.set(row, { badValues: [], flags: [] }).get(row);
  };
  for (const badValue of rescuable) findingsAround(badValue)?.badValues.push(badValue);
  for (const flag of tree.flags) if (isRescuedFlag(tree, flag)) findingsAround(flag)?.flags.push(flag);

  const { rescuedDataColumn, table } = tree.settings;
  // A reader's own column takes everything, unless a step would drop it.
  const isForTable = table?.rescuedColumn && (rescuedDataColumn === undefined || !tree.columnNameOf(rescuedDataColumn));
  const columnOf = (step: Step) =>
    typeof step === 'object' ? step.binding?.column : typeof step === 'string' ? tree.columnNameOf(step) : undefined;
  const texts = new Map<number, string>();
  const forTable = { rows: new Map<number, Map<string, string>>(), misfits: [] as Misfit[] };
  const paths = new Set<string>();
  const saved: BadValue[] = [];
  let writtenBytes = 0;
  // A selection is made and written before the next, since those of a whole batch would keep the garbage collector busy.
  for (const [row, findings] of [...rows].sort(([a], [b]) => a - b)) {
    tree.engine.account?.budget.check(writtenBytes + findings.badValues.length * SELECTION_BYTES);
    const selection = selectionOf(findings.badValues, findings.flags);
    const noteMisfit: OnValue = ({ lane, key, isChanged = false }, json) => {
      const type = key === undefined && lane.type.kind !== 'void' ? lane.type : undefined;
      // `[]` and `{}` only wait for their type.
      if (!type && isEmptyJson(json)) return;
      const path = key === undefined ? lane.path : fieldPath(lane.path, key);
      const { file, line } = paths.size < paths.add(path).size ? records.originOf(tree, row) : NOWHERE;
      forTable.misfits.push({ row, file, line, path, json, type, isChanged });
    };
    try {
      const source = records.sourceValueOf(tree, row);
      const record = tree.wrapper ? wrapped(source, tree.wrapper.name) : source;
      for (const [step, part] of (isForTable && selection.parts) || []) {
        const [column, member] = [columnOf(step), memberAt(record, step)];
        if (column === undefined) continue;
        selection.parts?.delete(step);
        const json = member && write(member[1], part, noteMisfit);
        if (json !== undefined) forTable.rows.set(row, (forTable.rows.get(row) ?? new Map()).set(column, json));
      }
      const text = write(record, selection);
      if (text !== undefined) texts.set(row, text);
      // Each row repeats the names of its fields, which a header gives only once.
      for (const json of [text ?? '', ...(forTable.rows.get(row)?.values() ?? [])]) writtenBytes += 3 * json.length;
      for (const badValue of findings.badValues) saved.push(badValue);
    } catch (thrown) {
      const { reason = 'a value that the schema has no place for cannot be written as JSON.' } = Object(thrown);
      rest.push({ lane: tree.root, index: row, fault: Fault.WrongKind, value: undefined, reason, isNotData: true });
    }
  }
  return { texts, forTable, saved, rest };
}

/** A bad value, its selection and its text. */
const SELECTION_BYTES = 768;
const NOWHERE: Pick<Misfit, 'file' | 'line'> = {};

/** Whether JSON holds nothing but `[]`, `{}` and null, none of which tells a type. */
const isEmptyJson = (text: string): boolean => /^[[\]{},nul]*$/.test(text.replace(/"(?:[^"\\]|\\.)*":/g, ''));

/** What to write of the row that `badValues` and `flags` are in. */
function selectionOf(badValues: readonly BadValue[], flags: readonly Flag[]): Selection {
  const row = new Selection();
  const select = (lane: Lane, index: number): Selection => {
    const { parent } = lane;
    if (!parent) return row;
    const owner = lane.ownerOf(index);
    const around = select(parent, owner);
    // An entry stands for its key and its value alike.
    if (parent.role === Role.Entries) return around;
    return around.at(lane.role === Role.Field ? lane : index - parent.spanStart(owner));
  };
  for (const badValue of badValues) {
    const { lane, index } = isLeftOut(badValue) ? badValue : nearestNullable(badValue);
    const selection = select(lane, index);
    const key = badValue.fault === Fault.ExtraField ? keyOf(badValue) : undefined;
    if (badValue.fault === Fault.ExtraCells) selection.hasSurplus = true;
    else (key === undefined ? selection : selection.at(key)).cause = { lane: badValue.lane, key };
  }
  for (const { lane, index } of flags) select(lane, index).cause ??= { lane, isChanged: true };
  return row;
}

const wrapped = (value: SourceValue, key: string): SourceValue => ({
  json: () => `{${JSON.stringify(key)}:${value.json()}}`,
  member: () => [key, value],
  entry: () => undefined,
});

/** An array keeps its indexes, with null for each element that has nothing to rescue. */
function write(value: SourceValue, { cause, parts, hasSurplus }: Selection, onValue?: OnValue): string | undefined {
  if (cause) {
    const json = value.json();
    if (json !== undefined) onValue?.(cause, json);
    return json;
  }
  const members: string[] = [];
  const elements: string[] = [];
  const add = ([key, inner]: Member, text = inner.json()): void => {
    if (text !== undefined) members.push(`${JSON.stringify(key)}:${text}`);
  };
  for (const [step, part] of parts ?? []) {
    const member = memberAt(value, step);
    const text = member && write(member[1], part, onValue);
    if (!member || text === undefined) continue;
    if (member[0] !== undefined) add(member, text);
    else {
      while (elements.length < (step as number)) elements.push('null');
      elements[step as number] = text;
    }
  }
  for (const member of (hasSurplus && value.surplus?.()) || []) add(member);
  if (elements.length > 0) return `[${elements.join()}]`;
  return members.length > 0 ? `{${members.join()}}` : undefined;
}

function memberAt(value: SourceValue, step: Step): Member | undefined {
  if (typeof step === 'number') return value.entry(step);
  if (typeof step === 'string') return value.member(step, -1);
  return value.member(step.name, step.parent?.positions?.indexOf(step) ?? -1);
}
