import type { SourceTraits } from '../../ingest/source-traits.js';
import { malformed } from '../text/malformed.js';
import { textWording } from '../text/wording.js';
import { adviseOnLine, adviseOnRow } from './advice.js';
import { concludeCells, isPlainText } from './notes.js';
import { CsvState } from './state.js';

export const CSV_TRAITS: SourceTraits = {
  isScanned: true,
  hasCells: true,
  newLaneState: () => new CsvState(),
  malformed,
  wordingOf: textWording,
  adviseOnSyntax: adviseOnRow,
  adviseOnValue: (_, value) => (typeof value === 'string' ? adviseOnLine(value) : undefined),
  isText: isPlainText,
  conclude: (root, _, settings) => concludeCells(root, settings),
};
