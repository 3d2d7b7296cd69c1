import type { Marks } from './options.js';

/** A row from the head of a file. It serves to find the dialect and the names: the scanner reads the data. */
export interface SampleRow {
  readonly cells: readonly string[];
  /** Where the row starts in the text, and where the next line does. */
  readonly start: number;
  readonly end: number;
  /** Whether a blank row comes just before. */
  readonly afterBlank: boolean;
  /** Whether the text ends inside one of its quotes. */
  readonly isOpen: boolean;
  /** Whether a quote stands inside a cell, as it does when the row is split at the wrong separator. */
  readonly hasStrayQuote: boolean;
}

/** The head of a file, and how to split it. */
export interface Head {
  readonly text: string;
  /** Whether the file ends where the text does. If not, the last row is cut short and is left out. */
  readonly isWhole: boolean;
  readonly skipEmptyRows: boolean;
  /** Cells of one row past this number are not kept. */
  readonly maxCells: number;
}

/** The first `count` rows that are neither blank nor comments. */
export function sampleRows(head: Head, { sep, quote, escape: escaper, comment }: Marks, count: number): SampleRow[] {
  const { text } = head;
  const rows: SampleRow[] = [];
  let at = 0;
  let afterBlank = false;
  const skipTo = (stop: string) => {
    while (at < text.length && text[at] !== stop && text[at] !== '\n' && text[at] !== '\r') at++;
  };
  while (at < text.length && rows.length < count) {
    const start = at;
    const cells: string[] = [];
    let hasQuotes = false;
    let isOpen = false;
    let hasStrayQuote = false;
    if (text[at] === comment) skipTo('');
    else {
      do {
        let cell = '';
        let from = at;
        // People type a space after the separator, even before a quote.
        while (text[at] === ' ' && sep !== ' ') at++;
        if (text[at] === quote) {
          for (from = ++at; at < text.length; at++) {
            if (text[at] === escaper && (text[at + 1] === quote || text[at + 1] === escaper)) {
              cell += text.slice(from, at);
              from = ++at;
            } else if (text[at] === quote) break;
          }
          hasQuotes = true;
          isOpen = at >= text.length;
          cell += text.slice(from, at);
          from = ++at;
          skipTo(sep);
          hasStrayQuote ||= text.slice(from, at).trim() !== '';
        } else skipTo(sep);
        const bare = text.slice(from, at);
        hasStrayQuote ||= quote !== '' && bare.includes(quote);
        if (cells.length < head.maxCells) cells.push(cell + bare);
      } while (text[at++] === sep);
      at--;
    }
    if (text[at++] === '\r' && text[at] === '\n') at++;
    if (at >= text.length && !head.isWhole) break;

    const isEmpty = !hasQuotes && cells.length < head.maxCells && cells.every((cell) => !cell.trim());
    const isBlank = isEmpty && (cells.length < 2 || head.skipEmptyRows);
    if (!isBlank) rows.push({ cells, start, end: Math.min(at, text.length), afterBlank, isOpen, hasStrayQuote });
    afterBlank = isBlank;
  }
  return rows;
}

/** Whether a cell reads as a number, a price, a date, a time or a boolean, and so is unlike a column's name. */
export const isValue = (cell: string): boolean =>
  /^(?:[-+]?\p{Sc}?\.?\d[-+\d.,:/ eTZ]*[%\p{Sc}]?|true|false)$/iu.test(cell.trim());
