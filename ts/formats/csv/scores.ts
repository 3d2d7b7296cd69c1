// Which of two readings of a sample, at different separators, is the better table.
import { Fault } from '../../wasm/abi.js';
import { isValue, namesValues } from './header.js';
import { flawsOf, type Reading } from './reading.js';

/** More is better. */
type Score = (reading: Reading) => number;

/** A reading that leaves lines out, or needs a column that the header lacks, explains less. */
const evenness: Score = (reading) => {
  const { rows, title, hasRowNames, hasTrailingSep } = reading;
  const skipped = title.filter((row) => !row.startsWithHash).length + Number(hasRowNames || hasTrailingSep);
  return (rows.length - flawsOf(reading)) / (rows.length + skipped / 2);
};

/** A quote inside a cell is a sign that the row was split in the wrong place. */
const wholeQuotes: Score = ({ rows, dialect: { quote } }) =>
  -rows.filter((row) => row.cells.some((cell, at) => !row.isQuoted(at) && cell.includes(quote || '"'))).length;

/** Nobody types a tab into a name. */
const tabs: Score = ({ dialect }) => Number(dialect.sep === '\t');

const shortTitle: Score = ({ title }) => -title.length;

const shareOfValues: Score = ({ rows }) => {
  const cells = rows.flatMap((row) => row.cells);
  return cells.filter(isValue).length / cells.length;
};

/** A comma with a space after it is punctuation. */
const unspacedNames: Score = ({ rows }) => rows[0].cells.filter((name) => name[0] !== ' ').length;

const namedValues: Score = ({ rows: [header, ...body] }) => Number(namesValues(header, body));

/** Weightiest first. */
const SHAPE_SCORES = [evenness, wholeQuotes, tabs, shortTitle];
const SCORES = [...SHAPE_SCORES, shareOfValues, unspacedNames];

/** Sorts the better reading first. */
export function compare(a: Reading, b: Reading, scores = SCORES): number {
  return scores.reduce((order, score) => order || score(b) - score(a), 0);
}

/** Whether only the text of their cells tells two readings apart. */
export const isSameShape = (a: Reading, b: Reading): boolean => compare(a, b, SHAPE_SCORES) === 0;

export const isAsEven = (a: Reading, b: Reading): boolean => evenness(a) === evenness(b);

/** Whether nothing is left out, and every row fits. */
export const isFlawless = (reading: Reading): boolean => evenness(reading) === 1;

/** Each of these is one vote. */
const VOTES = [wholeQuotes, tabs, shortTitle, shareOfValues, unspacedNames, namedValues];
/** Shares of values that are closer than this differ by chance. */
const MIN_MARGIN = 0.15;

/**
 * By how many votes `rival` beats `best`, evenness aside. One decimal comma in each row makes a perfectly even table,
 * so a few ragged rows at the true separator must not decide the matter.
 */
export function leadOver(best: Reading, rival: Reading): number {
  const { rows, width } = rival;
  // Some programs leave out the empty cells at the end of a row, so a short row is less of a flaw.
  const short = rows.filter((row) => row.fault === Fault.None && row.width > 1 && row.width < width).length;
  const isTable = width > 1 && rows.length > 1 && 2 * flawsOf(rival) - short < rows.length;
  const splitsHeader = rows.some(
    (row) => row.start >= best.rows[0].start && row.start < best.rows[0].next && row.width > 1,
  );
  if (!isTable || !splitsHeader) return 0;
  const margins = VOTES.map((score) => score(rival) - score(best)).filter((margin) => Math.abs(margin) >= MIN_MARGIN);
  return margins.reduce((lead, margin) => lead + Math.sign(margin), 0);
}
