// The warnings that belong to a row. Kernels and the gatherer know them by their cause.
import type { WarningCode } from '../../codes.js';
import { isOpen, type WarningKind, type WarningSettings } from '../../warnings.js';
import { RowWarning } from '../../wasm/abi.js';
import { FIELDS_IGNORED, MATCHED_BY_POSITION } from '../names.js';

const kind = (code: WarningCode, ...options: string[]): WarningKind => ({ code, options });

export const STRAY_QUOTE = kind('STRAY_QUOTE', 'strayQuotes');

export const KINDS: Readonly<Record<RowWarning, WarningKind>> = {
  [RowWarning.IgnoredField]: FIELDS_IGNORED,
  [RowWarning.IgnoredGetter]: kind('GETTER_IGNORED'),
  [RowWarning.ByPosition]: MATCHED_BY_POSITION,
  [RowWarning.RepeatedKey]: kind('KEY_REPEATED'),
  [RowWarning.LoneSurrogate]: kind('LONE_SURROGATE'),
  [RowWarning.MixedKinds]: kind('MIXED_TYPES', 'conflicts'),
  [RowWarning.ShortRow]: kind('ROW_PADDED', 'nullPadding'),
  [RowWarning.EmptyRow]: kind('EMPTY_ROW_SKIPPED', 'skipEmptyRows'),
  [RowWarning.TrailingSeparator]: kind('TRAILING_SEPARATOR', 'trailingSep'),
  [RowWarning.StrayQuote]: STRAY_QUOTE,
  [RowWarning.BackslashEscape]: kind('ESCAPE_GUESSED', 'escape'),
  [RowWarning.Rounded]: kind('VALUE_ROUNDED'),
  [RowWarning.TooManyDigits]: kind('DIGITS_LOST', 'longDecimals'),
  [RowWarning.BareExponent]: kind('EXPONENT_IN_CODE'),
  [RowWarning.DecimalComma]: kind('DECIMAL_COMMA_GUESSED', 'decimal'),
  [RowWarning.NullWord]: kind('NULL_WORD_GUESSED', 'nullValue', 'detectFormats'),
  [RowWarning.TimeDropped]: kind('TIME_DROPPED'),
  [RowWarning.LocalMidnight]: kind('LOCAL_MIDNIGHT', 'timeZone'),
  [RowWarning.OffsetDropped]: kind('OFFSET_DROPPED', 'timeZone'),
  [RowWarning.ClockChange]: kind('AMBIGUOUS_LOCAL_TIME'),
  [RowWarning.LocalTime]: kind('LOCAL_TIME', 'timeZone'),
  [RowWarning.AmbiguousAmount]: kind('AMBIGUOUS_NUMBER'),
  [RowWarning.DayOrder]: kind('AMBIGUOUS_DATE'),
};

const CAUSES: readonly RowWarning[] = Object.keys(KINDS).map(Number);

/** The set of causes to look for, and of those that make a bad row. */
export function causesToWatch(
  settings: WarningSettings & { readonly byPosition: boolean; readonly nullPadding?: boolean },
): [watched: number, refused: number] {
  let open = 0;
  for (const cause of CAUSES) if (isOpen(settings, KINDS[cause])) open |= 1 << cause;
  let refused = settings.strict ? open : 0;
  if (!settings.byPosition) refused |= 1 << RowWarning.ByPosition;
  if (settings.nullPadding === false) refused |= 1 << RowWarning.ShortRow;
  return [open | refused, refused];
}
