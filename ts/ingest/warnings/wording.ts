import { advise, IGNORE_WARNINGS, refusing, set, to } from '../../advice.js';
import { listed, preview } from '../../printable.js';
import { RowWarning } from '../../wasm/abi.js';
import { adviseOnMarks, withMark } from '../formats/number-advice.js';
import { declareAs, subjectOf } from '../formats/remedies.js';
import { adviseOnTimes, inEitherOrder } from '../formats/time-advice.js';
import type { Lane } from '../lanes/lane.js';
import { ignoredFieldsWording, positionsWording, RESCUE, type Wording } from '../names.js';
import type { BoundSettings } from '../table-types.js';
import { typeToHold } from '../type-to-hold.js';
import { KINDS } from './kinds.js';

const machineZone = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** The words for a value of `lane`. For ignored keys, and for a Row that goes by position, `value` lists the names. */
export function wordingOf(cause: RowWarning, lane: Lane, value: unknown, settings: BoundSettings): Wording {
  const { timeZone } = settings;
  const subject = subjectOf(settings, lane);
  const declare = (as: string) => declareAs(subject, as);
  const shown = value instanceof Date ? `the Date ${value.toISOString()}` : preview(value);
  const number = shown.replaceAll("'", '');
  const type = lane.type.simpleString();
  const orIgnore = advise`, or list ${KINDS[cause].code} in ${IGNORE_WARNINGS}.`;
  const fields = (): string[] => lane.columns.map(({ name }) => name);
  switch (cause) {
    case RowWarning.IgnoredField:
      return ignoredFieldsWording(value as string[], fields(), lane.type);
    case RowWarning.ByPosition:
      if (typeof value !== 'string') return positionsWording(value as string[], fields());
      return [
        `the array ${number} fills the fields ${listed(fields())} by position.`,
        advise`If that is right, ${set('byPosition', true)}. To keep it as it is, ${RESCUE}.`,
      ];
    case RowWarning.IgnoredGetter:
      return [
        `${shown} comes from the object's class or prototype, and only its own keys are read.`,
        advise`Declare a struct that names it, or give the object a toJSON${orIgnore}`,
      ];
    case RowWarning.RepeatedKey:
      return ['an object has the same key twice, and only the last value is kept.', advise`Mend the source${orIgnore}`];
    case RowWarning.LoneSurrogate:
      return [
        'the text has half of a surrogate pair, which UTF-8 cannot hold, so it becomes U+FFFD.',
        advise`Cut strings between characters${orIgnore}`,
      ];
    case RowWarning.MixedKinds:
      return [
        `the field's values have no other type in common, so ${number} is kept as text.`,
        advise`If that is right, ${declare('string')}, or for every such field ${set('conflicts', 'string')}.`,
      ];
    case RowWarning.ShortRow:
      return [
        `the row ${shown} has fewer cells than there are columns, so the others are null.`,
        advise`${set('nullPadding', true)} to accept such rows, or ${refusing('nullPadding', false)} to refuse them.`,
      ];
    case RowWarning.EmptyRow:
      return [
        'the row is empty, and is left out.',
        advise`${set('skipEmptyRows', false)} to keep it as nulls, or ${to('skipEmptyRows', true)} to leave it out.`,
      ];
    case RowWarning.TrailingSeparator:
      return [
        `the row ${shown} ends in a separator past the last column, which is ignored.`,
        advise`${set('trailingSep', true)} to accept such rows, or ${refusing('trailingSep', false)} to refuse them.`,
      ];
    case RowWarning.StrayQuote:
      return [
        `a quote in the row ${shown} does not wrap its cell, and is kept as text.`,
        advise`${set('strayQuotes', 'keep')} to accept such rows, or ${refusing('strayQuotes', 'error')} to refuse them. If no cell is quoted, ${set('quote', '')}.`,
      ];
    case RowWarning.BackslashEscape:
      return [
        `the row ${shown} is read with a backslash as its escape, but other rows are not.`,
        advise`${set('escape', '\\')} for the whole file, or ${refusing('escape', '"')} to refuse such rows.`,
      ];
    case RowWarning.Rounded:
      return [
        `${number} is rounded to fit ${type}.`,
        advise`${declare(typeToHold(value, lane.type.kind === 'decimal' ? lane.type.scale : undefined))}${orIgnore}`,
      ];
    case RowWarning.TooManyDigits:
      return [
        `${number} has more digits than a ${type} keeps, and is rounded.`,
        // An inferred field is a double because no decimal holds all its values.
        advise`${declare(lane.declared ? typeToHold(value) : 'string')}${orIgnore}`,
      ];
    case RowWarning.BareExponent:
      return [
        `${shown} is read as a number with an exponent, but may be a code.`,
        advise`If it is a code, ${declare('string')}. If it is a number, list EXPONENT_IN_CODE in ${IGNORE_WARNINGS}.`,
      ];
    case RowWarning.DecimalComma:
      return [
        `the comma in ${shown} is read as a decimal point.`,
        advise`If that is right, ${withMark(subject, { decimal: ',' })}. If not, ${declare('string')}.`,
      ];
    case RowWarning.NullWord:
      return [
        `${shown} is read as null, among values of type ${type}.`,
        advise`To accept that, list NULL_WORD_GUESSED in ${IGNORE_WARNINGS}. If it is text, ${declare('string')}.`,
      ];
    case RowWarning.TimeDropped:
      return [
        `${shown} has a time of day in ${timeZone}, which a date drops.`,
        advise`${declare('timestamp')}${orIgnore}`,
      ];
    case RowWarning.LocalMidnight:
      return [
        `${shown} is midnight on this machine, but its day is taken in ${timeZone}.`,
        advise`To take this machine's day, ${set('timeZone', machineZone())}.`,
      ];
    case RowWarning.LocalTime:
      return [
        `${shown} is stored as its time in ${timeZone}, which is not its time on this machine.`,
        advise`To take this machine's time, ${set('timeZone', machineZone())}, or ${to('timeZone', timeZone)} to confirm.`,
      ];
    case RowWarning.AmbiguousAmount: {
      const point = lane.format?.assumedPoint || '.';
      return [
        `${shown} is read as ${String(value).includes(point) ? 'a fraction' : 'thousands'}, but no other value shows its decimal mark.`,
        adviseOnMarks(subject, String(value), point) ?? '',
      ];
    }
    case RowWarning.DayOrder: {
      const { order } = lane.sourceState;
      return [
        `the ${order} is taken to come first in every date, but that rests on ${shown} and at most one other cell, which may be slips.`,
        adviseOnTimes(subject, [inEitherOrder(String(value))], { likely: order }) ?? '',
      ];
    }
    case RowWarning.OffsetDropped:
      return [
        `${shown} has an offset, which ${type} cannot hold, so it is moved to ${timeZone}.`,
        advise`${declare('timestamp')}, or name the zone that you want: to confirm this one, ${set('timeZone', timeZone)}.`,
      ];
    case RowWarning.ClockChange:
      return [
        `clocks in ${timeZone} skip or repeat ${shown}, so it is read with the offset from before the change.`,
        advise`Give the time an offset, or ${declare('timestamp_ntz')}${orIgnore}`,
      ];
  }
}
