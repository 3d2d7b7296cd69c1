// The format that would read a value which its field's type has refused.
import { type Advice, advise, joinAdvice } from '../../advice.js';
import { isInteger, isNumber, isTemporal, Target } from '../../wasm/abi.js';
import type { SourceState } from '../lanes/lane.js';
import { adviseOnNumber } from './number-advice.js';
import { addWords, formatAs, type Subject } from './remedies.js';
import { adviseOnEpoch, adviseOnTimes, looksLikeTime } from './time-advice.js';

/** A short word, or MySQL's zero date. */
const MAY_MEAN_NULL = /^([^\p{N}']{0,16}|#DIV\/0!|0000-00-00( 00:00:00)?)$/u;
const MISTYPED_DATE = /^\d{1,4}([-./])\d\d?\1\d{1,4}$/;
const USUAL_BOOLEAN = /^(yes|no|[yntf01]|true|false)$/i;
const MAX_WORD_LENGTH = 16;

export function adviseOnFormat(
  subject: Subject,
  target: Target,
  value: unknown,
  shown: SourceState = {},
): Advice | undefined {
  const isText = typeof value === 'string';
  if (!subject.path || !(isText || typeof value === 'number' || typeof value === 'bigint')) return undefined;
  const text = String(value).trim();
  let advice: Advice | undefined;
  if (target === Target.Boolean) advice = adviseOnBoolean(subject, text);
  else if (isTemporal(target) && target !== Target.Interval) {
    if (isText && looksLikeTime(text)) advice = adviseOnTimes(subject, [text], { known: shown.order });
    else if (!subject.options.format || /^epoch/.test(String(subject.options.format)))
      advice = adviseOnEpoch(subject, text);
  } else if (isText && (isNumber(target) || target === Target.Decimal))
    advice = adviseOnNumber(subject, text, isInteger(target), shown.likelyPoint);
  const mayMeanNull =
    isText &&
    (MAY_MEAN_NULL.test(text)
      ? !(target === Target.Boolean && USUAL_BOOLEAN.test(text))
      : !advice && isTemporal(target) && MISTYPED_DATE.test(text));
  return joinAdvice(advice, mayMeanNull && adviseOnNulls(subject, [text])) || undefined;
}

/** Whether null is a likelier meaning than a value in some other form. */
export const looksLikeNull = (text: string): boolean => MAY_MEAN_NULL.test(text) || MISTYPED_DATE.test(text);

export function adviseOnNulls(subject: Subject, texts: readonly string[]): Advice {
  const words = [...new Set(texts.map((text) => text.trim()))];
  return advise`If ${words.length > 1 ? 'such values mean' : 'it means'} null, ${addWords(subject, 'nullValue', words)}.`;
}

function adviseOnBoolean(subject: Subject, text: string): Advice | undefined {
  if (USUAL_BOOLEAN.test(text) && subject.options.format !== 'boolean')
    return advise`To read it, ${formatAs(subject, { format: 'boolean' }, `Read ${subject.path} as yes or no`)}.`;
  if (!/[\p{L}\d]/u.test(text) || text.length > MAX_WORD_LENGTH) return undefined;
  const [asTrue, asFalse] = [addWords(subject, 'trueValue', [text]), addWords(subject, 'falseValue', [text], true)];
  return advise`${asTrue} if it means true, or ${asFalse} if it means false.`;
}
