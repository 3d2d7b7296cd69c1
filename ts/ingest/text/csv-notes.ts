import { preview } from '../../printable.js';
import { Kind } from '../../wasm/abi.js';
import { mergeKinds, STRINGS } from '../kinds.js';
import type { LaneTree } from '../lanes/tree.js';

/** Cells that look like more than text, and what would settle each. */
const LOOKS: readonly (readonly [RegExp, string])[] = [
  [/^(\+|-?0)\d+(\.\d+)?$/, 'A leading zero or plus marks a code; declare the column to read it as a number.'],
  [/^-?\d+[.,]\d+$/, 'If its mark is a decimal point, set the decimal option.'],
  [
    /^(\d{1,4}[-./ ]\w{1,9}[-./ ]\d{1,4}|[a-z]{3,9} \d\d?,? \d{4})$/i,
    'If it is a date, give its pattern as dateFormat.',
  ],
  [/^\d{1,4}[-./ ]\w{1,9}[-./ ]\d{1,4}.{1,2}\d\d?:\d\d/, 'If it is a time, give its pattern as timestampFormat.'],
  [/^(#?n\/?a|null|none|nil|\\N|-+|\?)$/i, 'If it means null, name it as nullValue.'],
];

/** Says of each column that has just turned to text which cell made it so, unless it was plainly text from the start. */
export function noteTextColumns({ engine, root }: LaneTree, firstRow: number): void {
  for (const lane of root.fields) {
    const { census } = lane;
    if (census.note !== undefined) continue;
    if (!mergeKinds(census.kinds & ~STRINGS)) {
      census.note = 'Its cells have no common type, so each is kept as written.';
    } else if (lane.kinds & STRINGS) {
      const row = engine.kernels.findKind(lane.address, Kind.String);
      const cell = lane.spanText(row);
      const [, hint] = (cell.length < 64 && LOOKS.find(([pattern]) => pattern.test(cell.trim()))) || [];
      const cause = `Row ${firstRow + row} has ${preview(cell)}, so every cell is kept as written.`;
      census.note = hint ? `${cause} ${hint}` : census.kinds === STRINGS ? '' : cause;
    }
  }
}
