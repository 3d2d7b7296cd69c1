import { advise } from '../../advice.js';
import type { SourceTraits } from '../../ingest/source-traits.js';
import { isNumber, Target } from '../../wasm/abi.js';
import { adviseOnRefusedTime } from '../text/time-advice.js';
import { adviseOnLine, adviseOnRow } from './advice.js';
import { adviseOnNulls, adviseOnNumber } from './cell-advice.js';
import { CsvState } from './cells.js';
import { concludeCells, isPlainText } from './notes.js';

/** A short word, or MySQL's zero date. */
const MAY_MEAN_NULL = /^([^\d']{1,16}|#DIV\/0!|0000-00-00( 00:00:00)?)$/;

export const CSV_TRAITS: SourceTraits = {
  isScanned: true,
  hasCells: true,
  newLaneState: () => new CsvState(),
  adviseOnSyntax: adviseOnRow,
  adviseOnValue(lane, value) {
    if (typeof value !== 'string') return undefined;
    const onLine = adviseOnLine(value);
    if (onLine) return onLine;
    if (isNumber(lane.target) || lane.target === Target.Decimal) {
      const advice = adviseOnNumber(value.trim());
      if (advice) return advice;
    }
    if (!lane.declared || !MAY_MEAN_NULL.test(value)) return adviseOnRefusedTime(lane, value);
    return advise`${adviseOnNulls(lane, [value])} If not, declare the field as string.`;
  },
  isText: isPlainText,
  conclude: concludeCells,
};
