// Kernels report a code and a place. The words are written here.
import { type FaultDetails, RowforgeError } from '../../errors.js';
import { limitExceeded } from '../../limits.js';
import { preview } from '../../printable.js';
import { fieldPath } from '../../types/index.js';
import { Fault, Kind, Role, Target } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';
import type { Misfit } from '../lanes/misfit.js';
import type { LaneTree } from '../lanes/tree.js';
import type { Origin } from '../records.js';
import { malformed } from './malformed.js';

type Wording = [code: string, reason: string, advice?: string];

const UNACCEPTABLE = 'FIELD_DATA_TYPE_UNACCEPTABLE';
const OUT_OF_BOUNDS = 'VALUE_OUT_OF_BOUNDS';

export function errorFor(tree: LaneTree, misfit: Misfit, row: number, { file, line }: Origin): RowforgeError {
  const { lane, index, fault, at = 0, length = 0, field, cause } = misfit;
  const text = (): string => tree.engine.decode(at, length);
  const key = fault === Fault.ExtraField ? (misfit.key ?? text()) : misfit.key;
  const around = misfit.path ?? field?.path ?? lane.pathAt(index);
  const path = (key === undefined ? around : fieldPath(around, key)) || undefined;
  const place: FaultDetails = { file, line, row, path, cause };
  if (fault === Fault.TooDeep) return limitExceeded('maxDepth', tree.settings, place);
  if (fault === Fault.TooLong) return limitExceeded('maxRecordBytes', tree.settings, place);
  if (fault >= Fault.BadUtf8) return malformed(fault, tree.engine, at, place);

  const value = 'value' in misfit ? misfit.value : misfit.at ? text() : valueAt(tree, lane, index);
  const expected =
    fault === Fault.ExtraField || (!tree.declared && misfit.reason) ? undefined : lane.type.simpleString();
  let [code, reason, advice] = word(tree, misfit, value, expected);
  if (
    !tree.settings.verifySchema &&
    !lane.nullable &&
    lane.parent &&
    fault !== Fault.NotNullable &&
    fault < Fault.RepeatedKey
  ) {
    [code, reason] = ['FIELD_NOT_NULLABLE', `${reason} It cannot become null, as the field is NOT NULL.`];
  }
  return new RowforgeError(code, reason, { ...place, expected, value, advice });
}

function word(tree: LaneTree, { lane, fault, reason }: Misfit, value: unknown, expected?: string): Wording {
  const found = preview(value);
  const outsideSample = tree.declared
    ? undefined
    : 'The schema was inferred from a sample: raise samplingRatio (in a stream, sampleRows), or declare a schema.';
  switch (fault) {
    case Fault.NotNullable:
      return [
        'FIELD_NOT_NULLABLE',
        `${isKey(lane) ? 'the key of a map' : 'the field'} is NOT NULL, but the value is null.`,
      ];
    case Fault.OutOfBounds:
      return [OUT_OF_BOUNDS, `${found} does not fit ${expected}${rangeOf(lane)}.`, widerType(lane)];
    case Fault.Inexact:
      return [OUT_OF_BOUNDS, `${found} would be rounded as a ${expected}.`, 'Declare the field as long or decimal.'];
    case Fault.TooFine:
      return [OUT_OF_BOUNDS, `${found} is finer than a microsecond.`, 'Round it, or declare the field as string.'];
    case Fault.RepeatedKey:
      return ['DUPLICATED_MAP_KEY', `two keys of the map are the same ${expected}.`];
    case Fault.ExtraField:
      return ['UNEXPECTED_FIELD', 'the schema has no such field.', outsideSample];
    case Fault.WrongLength:
      return ['FIELD_STRUCT_LENGTH_MISMATCH', `expected ${lane.positions?.length} values${reason ?? ''}.`];
    case Fault.Unreadable:
      return [UNACCEPTABLE, `${found} cannot be read as ${expected}.`, spellingOf(lane, tree.medium !== 'objects')];
    default:
      if (reason) return [UNACCEPTABLE, reason];
      if (lane.parent || tree.declared)
        return [UNACCEPTABLE, `expected ${expected} but found ${found}.`, outsideSample];
      return ['CANNOT_MERGE_TYPE', `earlier rows are records, but this one is ${found}.`];
  }
}

const isKey = (lane: Lane): boolean => lane.parent?.role === Role.Entries && lane.parent.fields[0] === lane;

function rangeOf({ target }: Lane): string {
  if (target < Target.Byte || target > Target.Long) return '';
  const half = 1n << BigInt((8 << (target - Target.Byte)) - 1);
  return ` (${-half} to ${half - 1n}${target === Target.Long ? '; past 2^53, a number is not exact' : ''})`;
}

function widerType({ target }: Lane): string | undefined {
  if (target <= Target.Int) return 'Declare the field as long.';
  if (target === Target.Long) return 'Pass a bigint, or declare the field as double or decimal.';
  if (target === Target.Float) return 'Declare the field as double.';
  return target === Target.Decimal ? 'Declare more digits, up to 38, or declare the field as string.' : undefined;
}

function spellingOf({ target }: Lane, isText: boolean): string | undefined {
  if (target === Target.Decimal) return undefined;
  if (target === Target.Binary) return 'In text, bytes are base64.';
  if (target === Target.Interval) return 'An interval is ISO 8601 without years or months, such as P1DT2H30M.';
  const option = target === Target.Date ? 'dateFormat' : 'timestampFormat';
  return `Time is ISO 8601, such as 2024-03-04T10:30:00Z${isText ? `, unless ${option} gives its pattern` : ''}.`;
}

function valueAt({ strays, medium }: LaneTree, lane: Lane, index: number): unknown {
  const isWhole = lane.tag(index) >= Kind.List;
  // The slot of a row of JSON holds the row's text, whatever its kind.
  if (medium === 'json' && (isWhole || !lane.parent)) return JSON.parse(lane.spanText(index));
  return isWhole ? strays?.get(lane)?.get(index) : lane.valueAt(index, lane.verbatim);
}
