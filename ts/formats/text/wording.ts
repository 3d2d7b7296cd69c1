// The words of the warnings that only a scanner of text gives.
import { advise, IGNORE_WARNINGS, refusing, set, to } from '../../advice.js';
import { withMark } from '../../ingest/formats/number-advice.js';
import { declareAs, subjectOf } from '../../ingest/formats/remedies.js';
import { adviseOnTimes, inEitherOrder } from '../../ingest/formats/time-advice.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { Wording } from '../../ingest/names.js';
import type { BoundSettings } from '../../ingest/table-types.js';
import { KINDS } from '../../ingest/warnings/kinds.js';
import { preview } from '../../printable.js';
import { RowWarning } from '../../wasm/abi.js';

export function textWording(
  cause: RowWarning,
  lane: Lane,
  value: unknown,
  settings: BoundSettings,
): Wording | undefined {
  const subject = subjectOf(settings, lane);
  const shown = preview(value);
  switch (cause) {
    case RowWarning.RepeatedKey:
      return [
        'an object has the same key twice, and only the last value is kept.',
        advise`Mend the source, or list ${KINDS[cause].code} in ${IGNORE_WARNINGS}.`,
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
    case RowWarning.DecimalComma:
      return [
        `the comma in ${shown} is read as a decimal point.`,
        advise`If that is right, ${withMark(subject, { decimal: ',' })}. If not, ${declareAs(subject, 'string')}.`,
      ];
    case RowWarning.DayOrder: {
      const { order } = lane.sourceState;
      return [
        `the ${order} is taken to come first in every date, but that rests on ${shown} and at most one other cell, which may be slips.`,
        adviseOnTimes(subject, [inEitherOrder(String(value))], { likely: order }) ?? '',
      ];
    }
    default:
      return undefined;
  }
}
