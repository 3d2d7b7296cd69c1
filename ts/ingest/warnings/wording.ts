import { advise, IGNORE_WARNINGS, set, to } from '../../advice.js';
import { listed, preview } from '../../printable.js';
import { RowWarning } from '../../wasm/abi.js';
import { adviseOnMarks } from '../formats/number-advice.js';
import { declareAs, subjectOf } from '../formats/remedies.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import { ignoredFieldsWording, positionsWording, RESCUE, type Wording } from '../names.js';
import { typeToHold } from '../type-to-hold.js';
import { KINDS } from './kinds.js';

const machineZone = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** The words for a value of `lane`. For ignored keys, and for a Row that goes by position, `value` lists the names. */
export function wordingOf(cause: RowWarning, lane: Lane, value: unknown, { settings, traits }: LaneTree): Wording {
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
    default:
      return traits.wordingOf?.(cause, lane, value, settings) as Wording;
  }
}
