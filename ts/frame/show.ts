import { checkCount, checkFlag } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { ANY, checkOptions } from '../options.js';
import { printable } from '../printable.js';
import { CELL_STYLE, cellText } from './cells.js';
import { records } from './records.js';

const DEFAULT_TRUNCATE = 20;
const NARROWEST_COLUMN = 3;

/** The characters that Spark counts as two cells of a terminal. */
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

const widthOf = (text: string): number => text.length + (text.match(WIDE)?.length ?? 0);
const widest = (texts: string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), NARROWEST_COLUMN);
const gap = (text: string, width: number): string => ' '.repeat(width - widthOf(text));

/** The arguments of `show`, by PySpark's names. */
export interface ShowOptions {
  readonly n?: number;
  readonly truncate?: boolean | number;
  readonly vertical?: boolean;
}

/** Arguments by position, of which the last may be an object that gives others by name. */
function optionsOf(given: readonly unknown[]): ShowOptions {
  const last = given.at(-1);
  const named = last?.constructor === Object ? last : undefined;
  checkOptions(named ?? {}, { n: ANY, truncate: ANY, vertical: ANY });
  const [n, truncate, vertical] = named ? given.slice(0, -1) : given;
  return { n, truncate, vertical, ...named } as ShowOptions;
}

/** The text of each cell in rows `start` to `end`, or null for a null. */
export function shownCells(contents: Contents, timeZone: string, start: number, end: number): (string | null)[][] {
  const { fields } = contents.schema;
  return (records(contents, CELL_STYLE, start, end) as unknown[][]).map((row) =>
    row.map((value, index) => (value === null ? null : printable(cellText(fields[index].dataType, value, timeZone)))),
  );
}

/** The first rows as a table, in Spark's layout. */
export function showString(contents: Contents, timeZone: string, given: readonly unknown[]): string {
  const { n = 20, truncate = true, vertical = false } = optionsOf(given);
  const total = rowCount(contents);
  const count = Math.min(checkCount('n', n), total);
  const longest =
    typeof truncate === 'boolean' ? Number(truncate) * DEFAULT_TRUNCATE : checkCount('truncate', truncate);
  const cut = (cell: string): string => {
    if (!longest || cell.length <= longest) return cell;
    // Half of a surrogate pair shows as it does in Spark.
    const kept = cell.slice(0, longest < 4 ? longest : longest - 3).replace(/[\ud800-\udbff]$/, '?');
    return longest < 4 ? kept : `${kept}...`;
  };
  const names = contents.schema.fields.map(({ name }) => printable(name));
  const rows = shownCells(contents, timeZone, 0, count).map((row) => row.map((cell) => cut(cell ?? 'NULL')));
  const body = checkFlag('vertical', vertical) ? recordList(names, rows) : table(names, rows, longest > 0);
  if (vertical && count === 0) return '(0 rows)';
  return count < total ? `${body}only showing top ${count} row${count === 1 ? '' : 's'}` : body;
}

function table(names: string[], rows: string[][], alignRight: boolean): string {
  const widths = names.map((name, index) => widest([name, ...rows.map((row) => row[index])]));
  const pad = (cell: string, index: number): string =>
    alignRight ? gap(cell, widths[index]) + cell : cell + gap(cell, widths[index]);
  const line = (cells: string[]): string => `|${cells.map(pad).join('|')}|\n`;
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+\n`;
  return rule + line(names) + rule + rows.map(line).join('') + rule;
}

function recordList(names: string[], rows: string[][]): string {
  const nameWidth = widest(names);
  const cellWidth = widest(rows.flat());
  const line = (cell: string, index: number): string =>
    ` ${names[index]}${gap(names[index], nameWidth)} | ${cell}${gap(cell, cellWidth)} `;
  return rows
    .map((row, index) => `${`-RECORD ${index}`.padEnd(nameWidth + cellWidth + 5, '-')}\n${row.map(line).join('\n')}\n`)
    .join('');
}
