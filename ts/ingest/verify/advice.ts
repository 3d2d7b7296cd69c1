// What would mend a value that its field has refused.
import { type Advice, advise, joinAdvice, option, set } from '../../advice.js';
import { className } from '../../printable.js';
import { HINT_PATH_ADVICE } from '../../types/hints.js';
import { isNumber, Target } from '../../wasm/abi.js';
import { amountOf } from '../formats/number-advice.js';
import { declareAs, subjectOf } from '../formats/remedies.js';
import { adviseOnFormat } from '../formats/value-advice.js';
import { MAX_PRECISION, RULES } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import { EXTRA_FIELD_ADVICE, RESCUE } from '../names.js';
import { typeToHold } from '../type-to-hold.js';

/** For a field whose type was inferred before this value was seen. */
function adviseOnSample({ settings }: LaneTree): Advice {
  const isStream = settings.samplingRatio === 1 && settings.sampleRows !== undefined;
  const readAll = isStream ? set('sampleRows', Infinity) : set('samplingRatio', 1);
  return advise`The schema was inferred from a sample. To infer it from every row, ${readAll}. Or declare the field in ${option('schemaHints')}. To keep what does not fit, ${RESCUE}.`;
}

export const adviseOnExtraField = (tree: LaneTree, { declared }: Lane): Advice =>
  declared ? EXTRA_FIELD_ADVICE : adviseOnSample(tree);

/** For a value of another kind than its field takes, or for text that `isUnreadable`. */
export function adviseOnValue(tree: LaneTree, lane: Lane, value: unknown, isUnreadable: boolean): Advice | undefined {
  const hasType = lane.declared || !!lane.format?.applies;
  if (!hasType && lane.hint) return HINT_PATH_ADVICE;
  const ofSource = tree.traits.adviseOnValue?.(lane, value);
  // What a sample has inferred from objects or JSON says nothing of how a string is meant.
  const mayHaveFormat = hasType || tree.traits.hasCells;
  const format = mayHaveFormat && adviseOnFormat(subjectOf(tree.settings, lane), lane.target, value, lane.sourceState);
  const { unreadable } = RULES[lane.type.kind].advice ?? {};
  const form = isUnreadable && unreadable && !format && !lane.format && `${unreadable}.`;
  return joinAdvice(ofSource, format, form, hasType ? adviseOnKind(tree, lane, value) : adviseOnSample(tree));
}

/** How to keep such a value as it is, or to go on without it. */
export function adviseOnKind({ traits, settings }: LaneTree, lane: Lane, value: unknown): Advice | undefined {
  const isData = traits.isScanned || /string|number|bigint|boolean/.test(typeof value);
  if (!isData || !lane.parent) return adviseOnClass(value);
  const isFraction = typeof value === 'number' && isNumber(lane.target);
  const keep = advise`To keep it, ${declareAs(subjectOf(settings, lane), isFraction ? 'double' : 'string')}.`;
  const stops = settings.mode === 'FAILFAST' && settings.verifySchema && !settings.table;
  return joinAdvice(keep, stops && advise`To go on past such values, ${set('mode', 'PERMISSIVE')}.`);
}

function adviseOnClass(value: unknown): Advice | undefined {
  const isOpaque = className(value) && !(value instanceof Date || Symbol.iterator in (value as object));
  return isOpaque ? "Convert it to a value of the field's type first, or declare a struct for its parts." : undefined;
}

/** For a value that is past the range or the digits of its type. */
export function adviseOnSize(tree: LaneTree, lane: Lane, value: unknown): Advice | undefined {
  const { target, type: declared, format } = lane;
  const subject = subjectOf(tree.settings, lane);
  if (!isNumber(target) && target !== Target.Decimal)
    return format?.applies
      ? joinAdvice(adviseOnFormat(subject, target, value), adviseOnKind(tree, lane, value))
      : undefined;
  const scale = declared.kind === 'decimal' ? declared.scale : undefined;
  const amount = format?.applies && typeof value === 'string' ? amountOf(value) : undefined;
  const places = amount && (/[.,](\d*)$/.exec(amount.digits)?.[1].length ?? 0) + (amount.unit === '%' ? 2 : 0);
  const hasMarks = amount && (amount.unit || /\D.*\D/.test(amount.digits));
  const type = hasMarks ? `decimal(${MAX_PRECISION},${Math.max(places ?? 0, scale ?? 0)})` : typeToHold(value, scale);
  const isRounded = target === Target.Long && type === 'double' && !tree.traits.isScanned;
  const declare = advise`${isRounded ? 'Pass a bigint, or ' : ''}${declareAs(subject, type)}.`;
  return joinAdvice(declare, !lane.declared && !format?.applies && adviseOnSample(tree));
}

export function adviseOnFineness({ settings }: LaneTree, lane: Lane): Advice {
  const keep = declareAs(subjectOf(settings, lane), lane.target === Target.Time ? 'time(9)' : 'string');
  const canCut = lane.target !== Target.Time && lane.target !== Target.Decimal;
  return canCut ? advise`${set('truncateNanos', true)} to cut it, or ${keep}.` : advise`Round it, or ${keep}.`;
}
