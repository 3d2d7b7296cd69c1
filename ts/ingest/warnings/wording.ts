import { advise, IGNORE_WARNINGS, option, set, theOption, to } from '../../advice.js';
import { preview } from '../../printable.js';
import { RowWarning } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';
import { ignoredFieldsWording, positionsWording, type Wording } from '../names.js';
import { typeToHold } from '../type-to-hold.js';
import { KINDS } from './kinds.js';

/** The words for a value of `lane`. For ignored keys, and for a Row that goes by position, `value` lists the names. */
export function wordingOf(cause: RowWarning, lane: Lane, value: unknown, timeZone: string): Wording {
  const shown = value instanceof Date ? `the Date ${value.toISOString()}` : preview(value);
  const number = shown.replaceAll("'", '');
  const type = lane.type.simpleString();
  const orIgnore = advise`, or list ${KINDS[cause].code} in ${IGNORE_WARNINGS}.`;
  const fields = (): string[] => lane.columns.map(({ name }) => name);
  switch (cause) {
    case RowWarning.IgnoredField:
      return ignoredFieldsWording(value as string[], fields(), lane.type);
    case RowWarning.ByPosition:
      return positionsWording(value as string[], fields());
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
        advise`If that is right, ${set('conflicts', 'string')}, or declare the field.`,
      ];
    case RowWarning.ShortRow:
      return [
        `the row ${shown} has fewer cells than there are columns, so the others are null.`,
        advise`${set('nullPadding', true)} to accept such rows, or ${to('nullPadding', false)} to refuse them. If it is a note on the last line, ${set('skipFooter', 1)}.`,
      ];
    case RowWarning.EmptyRow:
      return [
        'the row is empty, and is left out.',
        advise`${set('skipEmptyRows', false)} to keep it as nulls, or ${to('skipEmptyRows', true)} to leave it out.`,
      ];
    case RowWarning.TrailingSeparator:
      return [
        `the row ${shown} ends in a separator past the last column, which is ignored.`,
        advise`${set('trailingSep', true)} to accept such rows, or ${to('trailingSep', false)} to refuse them.`,
      ];
    case RowWarning.StrayQuote:
      return [
        `a quote in the row ${shown} does not wrap its cell, and is kept as text.`,
        advise`${set('strayQuotes', 'keep')} to accept such rows, or ${to('strayQuotes', 'error')} to refuse them. If no cell is quoted, ${set('quote', '')}.`,
      ];
    case RowWarning.BackslashEscape:
      return [
        `the row ${shown} is read with a backslash as its escape, but other rows are not.`,
        advise`${set('escape', '\\')} for the whole file, or ${to('escape', '"')} to refuse such rows.`,
      ];
    case RowWarning.Rounded:
      return [`${number} is rounded to fit ${type}.`, advise`Declare a type with more digits${orIgnore}`];
    case RowWarning.TooManyDigits:
      return [
        `${number} has more digits than a ${type} keeps, and is rounded.`,
        advise`Declare the field as ${typeToHold(value)}, or ${set('longDecimals', 'double')}.`,
      ];
    case RowWarning.BareExponent:
      return [
        `${shown} is read as a number with an exponent, but may be a code.`,
        advise`Declare the column as string or double in ${theOption('schema')}${orIgnore}`,
      ];
    case RowWarning.DecimalComma:
      return [
        `the comma in ${shown} is read as a decimal point.`,
        advise`If that is right, ${set('decimal', ',')}; if not, ${to('decimal', '.')}.`,
      ];
    case RowWarning.NullWord:
      return [
        `${shown} is read as null, among values of type ${type}.`,
        advise`${set('detectFormats', true)} to accept that, or list the words for null in ${option('nullValue')}. If there are none, ${set('nullValue', '')}.`,
      ];
    case RowWarning.TimeDropped:
      return [
        `${shown} has a time of day in ${timeZone}, which a date drops.`,
        advise`Declare the field as timestamp${orIgnore}`,
      ];
    case RowWarning.LocalMidnight:
      return [
        `${shown} is midnight on this machine, but its day is taken in ${timeZone}.`,
        advise`To take this machine's day, ${set('timeZone', new Intl.DateTimeFormat().resolvedOptions().timeZone)}.`,
      ];
    case RowWarning.OffsetDropped:
      return [
        `${shown} has an offset, which ${type} cannot hold, so it is moved to ${timeZone}.`,
        advise`Declare the field as timestamp, or set ${option('timeZone')} to the zone that you want.`,
      ];
    case RowWarning.ClockChange:
      return [
        `clocks in ${timeZone} skip or repeat ${shown}, so it is read with the offset from before the change.`,
        advise`Give the time an offset, or declare the field as timestamp_ntz${orIgnore}`,
      ];
  }
}
