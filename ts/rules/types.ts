// The first step for a batch under rules: its types are verified, and all its rows are packed, with a null for each bad value.
import { remediesIn } from '../advice.js';
import type { Batch } from '../columns/column.js';
import { messagePartsOf, RowforgeError } from '../errors.js';
import { pack } from '../ingest/batch.js';
import {
  type BadValue,
  becomesNull,
  FAULT_SCOPES,
  isLeftOut,
  nearestNullable,
  rowOf,
  withoutRepeats,
} from '../ingest/lanes/bad-value.js';
import type { Lane } from '../ingest/lanes/lane.js';
import type { LaneTree } from '../ingest/lanes/tree.js';
import { needsRescue, type RescuedBatch, rescue } from '../ingest/rescue/rescue.js';
import { type Finding, findingOf, SKIP_ADVICE, valueAt } from '../ingest/verify/messages.js';
import { findFatalError, kindsOf, nullify } from '../ingest/verify/modes.js';
import { collect, verify } from '../ingest/verify/verify.js';
import { countFlags } from '../ingest/warnings/cases.js';
import type { Cases } from '../ingest/warnings/flags.js';
import { Fault, Kind, Role } from '../wasm/abi.js';
import type { BatchFaults } from './faults.js';
import { findAbsences, isAsGiven, sourceKindOf, topLane } from './lanes.js';
import type { RowModel } from './model.js';
import type { Shape } from './shape.js';
import { Surplus } from './surplus.js';

export interface TypedBatch {
  /** It has a row for each row in the lanes. */
  readonly batch: Batch;
  /** Whether any value was bad, so that a field which is NOT NULL may have nulls. */
  readonly hasFaults: boolean;
  readonly cases: readonly Cases[];
  readonly rescued: RescuedBatch | undefined;
  /** Set if the validator is to judge the batch: the values that do not have their types. */
  readonly misfits: readonly Misfit[] | undefined;
}

export interface Misfit extends BadValue {
  /** Whether the validator decides. If not, it is a fault already. */
  readonly mayPass: boolean;
}

/** `isRead` tells the fields that a check or a key reads. */
export function verifyTypes(
  faults: BatchFaults,
  model: RowModel | undefined,
  shapes: ReadonlyMap<Lane, Shape> | undefined,
  isRead: (field: string) => boolean,
): TypedBatch {
  const { tree, records, firstRow } = faults;
  // The kernels judge alone while the values are plain, and none is for the validator to convert.
  const isForValidator = !!model?.validator && (!model.isComplete || tree.hasOtherForms);
  const mayCoerce = !!model?.coerces && isAsGiven(sourceKindOf(tree));
  records.restoreText?.();
  const tallies = records.tally?.(tree) ?? [];
  const surplus = new Surplus(faults.room);
  const needsEach = tree.needsWholeRows || !tree.settings.verifySchema || isForValidator || mayCoerce;
  const verified = verify(tree, (_, lane, mask, found) => {
    const isPlain =
      lane.parent === tree.root &&
      lane.columns.length === 0 &&
      found.every((one) => one.lane.parent && one.lane !== lane);
    if (needsEach || !isPlain) collect(tree, lane, mask, found);
    else surplus.collect(lane, mask, found);
  });
  const all = ofRowsThatWereRead(
    faults,
    withoutRepeats(shapes ? verified.concat(findAbsences(tree, records, shapes)) : verified),
  );
  const fatal = records.breaksOff && tree.settings.mode !== 'FAILFAST' && findFatalError(tree, all, records, firstRow);
  if (fatal) throw fatal;

  // A shape says what a value must be, so only what it has no field for is rescued.
  const mayRescue = ({ lane, fault }: BadValue) =>
    fault === Fault.ExtraCells ||
    (fault === Fault.ExtraField
      ? !shapes?.get(lane)?.isClosed
      : !shapes && !(lane.parent && isRead(topLane(lane).name)));
  const rescued = needsRescue(tree, all) ? rescue(tree, all.filter(mayRescue), records) : undefined;
  const rest = rescued ? all.filter((one) => !mayRescue(one)).concat(rescued.rest) : all;
  let badValues = tree.settings.verifySchema ? rest : rest.filter((one) => !becomesNull(tree.settings, one));

  let misfits: Misfit[] | undefined;
  if (shapes && (isForValidator || (mayCoerce && badValues.some(({ lane }) => shapes.get(lane)?.coerces)))) {
    const mayPass = validatorsSay(tree, shapes);
    misfits = badValues
      .filter((one) => one.lane.parent && !isLeftOut(one))
      .map((one) => ({ ...withoutLanes(tree, one), mayPass: mayPass(one) }));
    badValues = badValues.filter((one) => !mayPass(one));
  }
  const isNulled = (one: BadValue) => !shapes && !!nearestNullable(one).lane.parent;
  addFaults(faults, badValues, surplus, !!shapes, (one) => isLeftOut(one) || isNulled(one));
  const dropped =
    tree.settings.mode === 'DROPMALFORMED' && tree.flags.length > 0 ? [...badValues.map(rowOf), ...surplus.rows] : [];
  const cases = [...countFlags(tree, records, new Set(dropped)), ...tallies];

  for (const one of rescued?.saved ?? []) nullify(one);
  for (const one of rest) {
    if (isLeftOut(one)) continue;
    if (isNulled(one)) nullify(one);
    else erase(one.lane, one.index);
  }
  surplus.erase();
  for (const row of faults.unread) erase(tree.root, row);
  const hasFaults = verified.length > 0 || all.length > 0;
  // No row is dropped yet, so only elements and entries can have gaps.
  if ((hasFaults || records.leftGaps) && tree.lanes.some(({ elements, entries }) => elements ?? entries))
    tree.engine.kernels.compact(tree.root.address);
  return { batch: hasFaults ? packWithNulls(tree) : pack(tree), hasFaults, cases, rescued, misfits };
}

/** Of a row that is not well formed, or is no record, only that fault matters. */
function ofRowsThatWereRead({ tree, unread }: BatchFaults, badValues: readonly BadValue[]): readonly BadValue[] {
  // A scanner may have taken back the values that it refused, but never one that the kernels refuse.
  if (badValues.every(({ lane, row }) => lane.parent && row === undefined)) return badValues;
  const causes = new Map<number, BadValue>();
  for (const one of badValues)
    if (one.field || (!one.lane.parent && !isLeftOut(one) && !causes.has(one.index))) causes.set(one.index, one);
  for (const [row, one] of causes) if (!isLeftOut(one) && row < tree.rows) unread.add(row);
  return badValues.filter((one) => {
    const row = rowOf(one);
    return row >= 0 && row < tree.rows && (unread.size === 0 || !unread.has(row) || causes.get(row) === one);
  });
}

/**
 * Whether the validator has the say on a value that does not have its type, as it must for `catch`. It has none where it would
 * see a number already rounded, or where a format has refused the text. Nor may it coerce a cell, which would turn an empty one
 * into 0 and `no` into true.
 */
function validatorsSay(tree: LaneTree, shapes: ReadonlyMap<Lane, Shape>): (one: BadValue) => boolean {
  const source = sourceKindOf(tree);
  return ({ lane, fault, cause }) => {
    if (FAULT_SCOPES[fault] !== 'value' || cause !== undefined || !lane.parent) return false;
    if (lane.format?.applies && fault !== Fault.NotNullable) return false;
    const isOfKind = fault === Fault.WrongKind || fault === Fault.Unreadable || fault === Fault.NotNullable;
    if (source === 'objects' || !isOfKind) return source === 'objects';
    return source === 'json' || (!lane.parent.parent && !shapes.get(lane)?.coerces);
  };
}

/** A bad value that can be worded after the lanes have lost it. */
function withoutLanes(tree: LaneTree, one: BadValue): BadValue {
  const { lane, index, at, length = 0 } = one;
  const value = 'value' in one ? one.value : at ? tree.engine.decode(at, length) : valueAt(tree, lane, index);
  return { ...one, row: rowOf(one), path: one.path ?? lane.pathAt(index), value };
}

function addFaults(
  faults: BatchFaults,
  badValues: readonly BadValue[],
  surplus: Surplus,
  hasShape: boolean,
  isRepaired: (one: BadValue) => boolean,
): void {
  const { tree, records, firstRow } = faults;
  const kinds = kindsOf(tree, badValues, records, firstRow).map(([{ code, path }, same]) => {
    const [first] = same;
    const rows = same.map(rowOf).concat(surplus.rowsLike(first));
    // The source and the kernels may each have found some.
    if (rows.some((row, at) => at > 0 && row < rows[at - 1])) {
      same.sort((a, b) => rowOf(a) - rowOf(b));
      rows.sort((a, b) => a - b);
    }
    const findings: Finding[] = [];
    const field = first.lane.parent && topLane(first.lane).name;
    const describe = (at: number) => findings[at];
    faults.add({ code, path, rows, field, losesValue: !isLeftOut(first), isRepaired: isRepaired(first), describe });
    return { same, rows, findings };
  });
  // They are worded now, as the lanes are about to lose their values.
  const last = kinds.length > 0 ? faults.lastReported : -1;
  for (const { same, rows, findings } of kinds)
    for (let at = 0; rows[at] <= last; at++) findings.push(typeFinding(faults, same[at], rows[at], hasShape));
}

const EMPTY_CELL = 'the cell is empty, and the field is neither optional nor nullable.';

/** The options that would mend a value under a declared schema, and have no say in a validator's or a JSON Schema's types. */
const DECLARING = ['schema', 'schemaHints', 'rescuedDataColumn', 'extraFields'];

export function typeFinding(
  { tree, records, firstRow }: BatchFaults,
  one: BadValue,
  row: number,
  hasShape: boolean,
): Finding {
  const stops = tree.settings.mode === 'FAILFAST';
  const stop = stops ? { adviseOnRow: () => records.adviseOnRow?.(tree, row), isSkippable: !records.breaksOff } : {};
  const origin = records.originOf(tree, row, one.at);
  const number = origin.row ?? firstRow + row;
  const isEmptyCell = hasShape && one.fault === Fault.NotNullable && tree.traits.hasCells;
  const finding = findingOf(tree, isEmptyCell ? { ...one, reason: EMPTY_CELL } : one, number, origin, stop);
  if (!hasShape || FAULT_SCOPES[one.fault] === 'syntax' || one.flag) return finding;
  function toError(): RowforgeError {
    const { code, reason, path, value, line } = finding;
    // Advice is for the one error that stops a reading. It takes longer than all the rest of a reject.
    const error = stops ? finding.toError() : undefined;
    const remedies = error && remediesIn(messagePartsOf(error).advice);
    if (error && !remedies?.some(({ options }) => DECLARING.some((name) => name in options))) return error;
    const expected = one.fault === Fault.ExtraField ? undefined : one.lane.type.simpleString();
    const details = { file: origin.file, line, row: number, path, expected, value, cause: one.cause };
    return new RowforgeError(code, reason, {
      ...details,
      advice: error && !tree.settings.hasNoOptions ? SKIP_ADVICE : undefined,
    });
  }
  return { ...finding, toError };
}

/** Makes a value null, where an absent one would get its default. A row keeps its slot, which tells where its text is. */
function erase(lane: Lane, index: number): void {
  if (lane.role === Role.Root) {
    for (const field of lane.fields) erase(field, index);
  } else if (index >= 0 && lane.tag(index) !== Kind.Missing && lane.tag(index) !== Kind.Dropped) {
    lane.engine.kernels.erase(lane.address, index);
    lane.putTag(index, Kind.Null);
  }
}

/** Even a field that is NOT NULL gets a bitmap, so that no rule takes the zero of a bad value for its value. */
function packWithNulls(tree: LaneTree): Batch {
  const required = tree.lanes.filter(({ nullable }) => !nullable);
  for (const lane of required) lane.nullable = true;
  const batch = pack(tree);
  for (const lane of required) lane.nullable = false;
  return batch;
}
