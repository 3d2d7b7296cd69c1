// What `check` prints of the bad rows.
import { type FaultCount, messageOf, type Reject, summaryOf } from '../errors.js';
import { printable, shortened, withCommas } from '../printable.js';

/** A line for each fault of a row. */
export function faultLines(reject: Reject): string {
  const { file, row, errors } = reject;
  const others = errors
    .slice(1)
    .map(({ code, line = reject.line, path, message }) =>
      messageOf(code, { file, line, row, path }, { reason: message, advice: [] }),
    );
  return [summaryOf(reject), ...others].join('\n');
}

/** A table of how often each field breaks each rule, with the most frequent first. */
export function countsTable(counts: Iterable<FaultCount>): string {
  const cell = (text = '-') => printable(shortened(text));
  const rows = [...counts]
    .sort((a, b) => b.count - a.count)
    .map(({ count, path, rule, code }) => [withCommas(count), cell(path), cell(rule), code]);
  const table = [['Faults', 'Field', 'Rule', 'Code'], ...rows];
  const widths = table[0].map((_, at) => table.reduce((width, cells) => Math.max(width, cells[at].length), 0));
  const line = ([count, path, rule, code]: string[]) =>
    [count.padStart(widths[0]), path.padEnd(widths[1]), rule.padEnd(widths[2]), code].join('  ');
  return table.map(line).join('\n');
}
