// Kernels report a code and a place. The words are written here.

import { type Advice, acceptable, advise, joinAdvice, literal, option, remediesIn, set } from '../../advice.js';
import type { ErrorCode } from '../../codes.js';
import { type FaultDetails, messagePartsOf, type RowFault, RowforgeError } from '../../errors.js';
import { limitExceeded } from '../../limits.js';
import { preview } from '../../printable.js';
import { namesAddedTo, USE_WHAT_ADD_RETURNS } from '../../types/added.js';
import { briefType } from '../../types/format.js';
import { fieldPath } from '../../types/index.js';
import { COMPOSITES, Fault, Kind, Role, RowWarning, Target } from '../../wasm/abi.js';
import { subjectOf } from '../formats/remedies.js';
import { adviseOnFormat } from '../formats/value-advice.js';
import { type BadValue, FAULT_SCOPES } from '../lanes/bad-value.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import type { RowOrigin } from '../records.js';
import { type Flag, flaggedValue } from '../warnings/flags.js';
import { KINDS } from '../warnings/kinds.js';
import { wordingOf } from '../warnings/wording.js';
import { adviseOnExtraField, adviseOnFineness, adviseOnKind, adviseOnSize, adviseOnValue } from './advice.js';

type Wording = [code: ErrorCode, reason: string, adviseOn?: () => Advice | undefined];

export const FOLDER_ADVICE = advise`Give the new rows the folder's types with ${option('schemaHints')}, or rewrite the folder with new ones.`;
export const folderMisfit = (type: string, value: string): string =>
  `it is ${type} in the folder, which cannot hold ${value} exactly.`;
export const SKIP_ADVICE = advise`To leave such rows out, ${set('mode', 'DROPMALFORMED')}.`;
const UNACCEPTABLE = 'FIELD_DATA_TYPE_UNACCEPTABLE';
const OUT_OF_BOUNDS = 'VALUE_OUT_OF_BOUNDS';

/** What is known of a row that stops the reading, and is not just rejected. */
export interface Stop {
  readonly adviseOnRow?: () => Advice | undefined;
  readonly isSkippable?: boolean;
}

/** A fault of a row. Its error, with a stack and advice, takes far longer to make, and only a row's first needs one. */
export interface Finding extends Omit<RowFault, 'message'> {
  readonly reason: string;
  toError(): RowforgeError;
}

export function findingOf(
  tree: LaneTree,
  badValue: BadValue,
  row: number,
  { file, line, record }: RowOrigin,
  { adviseOnRow, isSkippable = false }: Stop = {},
): Finding {
  const { lane, index, fault, at = 0, length = 0, field, cause } = badValue;
  const text = (): string => tree.engine.decode(at, length);
  const key = fault === Fault.ExtraField ? (badValue.key ?? text()) : badValue.key;
  const around = badValue.path ?? field?.path ?? lane.pathAt(index);
  const path = (key === undefined ? around : fieldPath(around, key)) || undefined;
  const place: FaultDetails = { file, line, row, path, cause };
  const isAboutKeys =
    fault === Fault.NotNullable || fault === Fault.ExtraField || badValue.flag?.cause === RowWarning.IgnoredField;
  const rowAdvice = isAboutKeys ? adviseOnRow?.() : undefined;
  const column = (field ?? lane).parent ? tree.columnOf(field ?? lane) : key;
  const found = (error: RowforgeError): Finding => {
    const { code, path, value } = error;
    return { code, path, value, line, column, reason: messagePartsOf(error).reason, toError: () => error };
  };
  if (badValue.flag) return found(refusedWarning(tree, badValue.flag, place, rowAdvice));
  if (fault === Fault.TooDeep) return found(limitExceeded('maxDepth', tree.settings, place));
  if (fault === Fault.TooLong) {
    const advice = tree.traits.adviseOnLength?.(record as string);
    return found(limitExceeded('maxRecordBytes', tree.settings, { ...place, advice }));
  }
  const { malformed } = tree.traits;
  if (malformed && FAULT_SCOPES[fault] === 'syntax') {
    const adviseOn = (found: string) =>
      tree.traits.adviseOnSyntax?.(fault, record as string, { ...place, found, isSkippable });
    return found(malformed(fault, tree.engine, at, place, adviseOn));
  }

  const value = 'value' in badValue ? badValue.value : badValue.at ? text() : valueAt(tree, lane, index);
  const expected =
    fault === Fault.ExtraField || (!lane.declared && badValue.reason) ? undefined : lane.type.simpleString();
  let [code, reason, adviseOn] = word(tree, badValue, value, expected && briefType(lane.type));
  if (
    !tree.settings.verifySchema &&
    !lane.nullable &&
    lane.parent &&
    fault !== Fault.NotNullable &&
    FAULT_SCOPES[fault] === 'value'
  ) {
    [code, reason] = ['FIELD_NOT_NULLABLE', `${reason} It cannot become null, as the field is NOT NULL.`];
  }
  const { table, sampleRows = Infinity } = tree.settings;
  if (
    lane.binding?.type &&
    !table?.rescuedColumn &&
    (code === UNACCEPTABLE || code === OUT_OF_BOUNDS) &&
    !badValue.isNotData
  ) {
    // After the sample of a stream, a row that does not fit has the same code whatever it is bound for.
    if (row < sampleRows) code = 'CANNOT_MERGE_TYPE';
    const shown = typeof value === 'string' && !lane.verbatim ? preview(value) : preview(value).replaceAll("'", '');
    reason = folderMisfit(briefType(lane.type), shown);
    // The writer of a frame takes no formats.
    adviseOn = () =>
      joinAdvice(
        !tree.traits.hasSomeColumns &&
          adviseOnFormat(subjectOf(tree.settings, lane), lane.target, value, lane.sourceState),
        FOLDER_ADVICE,
      );
  }
  function toError(): RowforgeError {
    let advice = rowAdvice ?? adviseOn?.();
    // What is no row at all, such as a whole frame, is a mistake in the call and not in the data.
    const isRow = lane.parent || fault !== Fault.WrongKind || !badValue.reason;
    if (tree.settings.hasNoOptions) advice = undefined;
    else if (isSkippable && isRow && !table && remediesIn([advice ?? '']).length === 0)
      advice = joinAdvice(advice, SKIP_ADVICE);
    return new RowforgeError(code, reason, { ...place, expected, value, advice });
  }
  return { code, path, value, line, column, reason, toError };
}

function refusedWarning(tree: LaneTree, flag: Flag, place: FaultDetails, rowAdvice?: Advice): RowforgeError {
  const { cause, lane } = flag;
  const value = flaggedValue(flag);
  const isField = cause === RowWarning.IgnoredField;
  const [reason, advice] = wordingOf(cause, lane, isField ? [value ?? ''] : value, tree);
  const path = isField ? fieldPath(place.path ?? '', String(value ?? '')) : place.path;
  return new RowforgeError(KINDS[cause].code, reason, {
    ...place,
    path,
    value: isField ? undefined : value,
    advice: acceptable(rowAdvice ?? advice, KINDS[cause].code, tree.settings.ignoreWarnings),
  });
}

function word(tree: LaneTree, { lane, fault, reason }: BadValue, value: unknown, expected?: string): Wording {
  const found = preview(value);
  switch (fault) {
    case Fault.NotNullable:
      return [
        'FIELD_NOT_NULLABLE',
        reason ?? `${isKey(lane) ? 'the key of a map' : 'the field'} is NOT NULL, but the value is null.`,
      ];
    case Fault.OutOfBounds:
      return [
        OUT_OF_BOUNDS,
        `${found} does not fit ${expected}${rangeOf(lane)}.`,
        () => adviseOnSize(tree, lane, value),
      ];
    case Fault.Inexact:
      return [OUT_OF_BOUNDS, `${found} would be rounded as a ${expected}.`, () => adviseOnSize(tree, lane, value)];
    case Fault.TooFine:
      return [
        OUT_OF_BOUNDS,
        `${found} is finer than ${'precision' in lane.type ? `${expected} holds` : 'a microsecond'}.`,
        () => adviseOnFineness(tree, lane),
      ];
    case Fault.OtherCurrency:
      return [
        UNACCEPTABLE,
        `${found} is in another currency than the ${preview(lane.format?.currency)} of earlier values.`,
        () => adviseOnKind(tree, lane, value),
      ];
    case Fault.RepeatedKey:
      return ['DUPLICATED_MAP_KEY', `two keys of the map are the same ${expected}.`];
    case Fault.ExtraField:
      return ['UNEXPECTED_FIELD', 'the schema has no such field.', () => adviseOnExtraField(tree, lane)];
    case Fault.WrongLength:
      return [
        'FIELD_STRUCT_LENGTH_MISMATCH',
        `expected ${lane.positions?.length} values${reason ?? ''}.`,
        () => (namesAddedTo(lane.type).length > 0 ? USE_WHAT_ADD_RETURNS : undefined),
      ];
    case Fault.Unreadable: {
      const { format } = lane.format?.applies ? lane.format.parsed.options : {};
      const wanted = format ? `the format ${literal(format)}` : lane.declared || !lane.format ? expected : 'a number';
      return [
        UNACCEPTABLE,
        `${found} cannot be read ${format ? 'by' : 'as'} ${wanted}.`,
        () => adviseOnValue(tree, lane, value, true),
      ];
    }
    default:
      if (reason) return [UNACCEPTABLE, reason];
      if (lane.parent || lane.declared)
        return [
          UNACCEPTABLE,
          `expected ${expected} but found ${found}.`,
          () => adviseOnValue(tree, lane, value, false),
        ];
      return [
        'CANNOT_MERGE_TYPE',
        `earlier rows are records, but this one is ${found}.`,
        () => (tree.traits.isScanned ? SKIP_ADVICE : undefined),
      ];
  }
}

const isKey = (lane: Lane): boolean => lane.parent?.role === Role.Entries && lane.parent.fields[0] === lane;

const INTEGER_BITS: Partial<Record<Target, bigint>> = {
  [Target.Byte]: 8n,
  [Target.Short]: 16n,
  [Target.Int]: 32n,
  [Target.Long]: 64n,
};

function rangeOf({ target }: Lane): string {
  const bits = INTEGER_BITS[target];
  if (!bits) return '';
  const half = 1n << (bits - 1n);
  return ` (${-half} to ${half - 1n}${target === Target.Long ? '; past 2^53, a number is not exact' : ''})`;
}

export function valueAt({ unplacedValues, traits }: LaneTree, lane: Lane, index: number): unknown {
  const isWhole = (1 << lane.tag(index)) & (COMPOSITES | (1 << Kind.Dropped));
  if (traits.wholeValue && (isWhole || !lane.parent)) return traits.wholeValue(lane, index);
  return isWhole ? unplacedValues?.get(lane)?.get(index) : lane.valueAt(index, lane.verbatim);
}
