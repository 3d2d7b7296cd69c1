import { advise, option, set, to } from '../../advice.js';
import type { Batch, Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { readStrings } from '../../columns/strings.js';
import { RowforgeError } from '../../errors.js';
import type { Budgeted } from '../../memory.js';
import { BOOLEAN, oneOf, type Rule } from '../../options.js';
import { preview } from '../../printable.js';
import { fieldPath, StringType, type StructType } from '../../types/index.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import type { Address } from '../../wasm/kernels.js';
import { CsvCase } from '../../wasm/print-abi.js';
import { TEXT_WRITE_RULES, type TextWriteOptions } from '../text/options.js';
import { type Run, strideOf } from '../text/print.js';
import { bytesToPrint, firstPresent, type Printer, printerOf } from '../text/printer.js';
import { type TextLayout, textChunks } from '../text/write.js';
import { dialectOf, MARK } from './options.js';

/** Options of `write.csv`. */
export interface CsvWriteOptions extends TextWriteOptions {
  /** Default `','`. */
  readonly sep?: string;
  /** Default `true`. */
  readonly header?: boolean;
  /** The text for null. Default: an empty cell, while an empty string is `""`. */
  readonly nullValue?: string;
  /** Default `'\n'`. */
  readonly lineSep?: '\n' | '\r\n';
  /** Starts with a byte order mark, without which Excel misreads UTF-8. Default `false`. */
  readonly bom?: boolean;
  /** Puts `'` before a string or a name that a spreadsheet would run as a formula. By default it does, with a warning. */
  readonly escapeFormulas?: boolean;
}

export const CSV_WRITE_RULES: Readonly<Record<keyof CsvWriteOptions, Rule>> = {
  ...TEXT_WRITE_RULES,
  sep: MARK,
  header: BOOLEAN,
  nullValue: ['a string with no quote or line break', (value) => typeof value === 'string' && !/["\r\n]/.test(value)],
  lineSep: oneOf('\n', '\r\n'),
  bom: BOOLEAN,
  escapeFormulas: BOOLEAN,
};

const FORMULA_ESCAPED: WarningKind = { code: 'FORMULA_ESCAPED', options: ['escapeFormulas'] };
const EMPTY_ROW_WRITTEN: WarningKind = { code: 'EMPTY_ROW_WRITTEN', options: ['nullValue'] };
const NULL_QUOTED: WarningKind = { code: 'NULL_QUOTED', options: [] };

/** Booleans, numbers and times have no usual separator, so they need quotes only if the text for null looks like one. */
const MAY_BE_AN_ATOM = /^(?:[-+\dP]|(?:true|false|NaN|Infinity)$)/;
const MAY_HAVE_MARKS = new Set(['binary', 'array', 'map', 'struct']);

const NAME_PRINTER = printerOf(new StringType(), false);
const encoder = new TextEncoder();

export function csvChunks(
  parts: AsyncIterable<Contents>,
  options: CsvWriteOptions & Budgeted,
  warnings: WarningLog,
): AsyncGenerator<Uint8Array> {
  return textChunks(parts, (schema) => csvLayout(schema, options, warnings), options);
}

/** Counts the cases of a warning. Only the first is worded, and at once, so that `strict` stops the writing there. */
class Cases {
  #count = 0;
  readonly #warn: (example: string, count: number) => void;

  constructor(warn: (example: string, count: number) => void) {
    this.#warn = warn;
  }

  add(count: number, exampleOf?: () => string): void {
    if (this.#count === 0) this.#warn(exampleOf?.() ?? '', 1);
    this.#count += count;
  }

  finish(): void {
    if (this.#count > 1) this.#warn('', this.#count - 1);
  }
}

function csvLayout({ fields }: StructType, options: CsvWriteOptions, warnings: WarningLog): TextLayout {
  const { sep = ',', header = true, nullValue = '', lineSep = '\n', bom, escapeFormulas = true } = options;
  dialectOf({ sep });
  if (nullValue.includes(sep)) {
    throw new RowforgeError('INVALID_OPTION', `nullValue holds the separator, ${preview(sep)}.`);
  }
  const formulas = fields.map(
    ({ name }) =>
      new Cases((text, count) => {
        const reason = `a spreadsheet would run ${preview(text)} as a formula, so it is written with a ' in front.`;
        const advice = advise`${set('escapeFormulas', false)} to write it as it is, or ${to('escapeFormulas', true)} to confirm.`;
        warnings.add(FORMULA_ESCAPED, reason, { path: fieldPath('', name), count, advice });
      }),
  );
  const emptyRows = new Cases((_, count) => {
    const reason = 'a row of nulls alone is written as an empty row, which most readers skip.';
    warnings.add(EMPTY_ROW_WRITTEN, reason, {
      count,
      advice: advise`Choose a text for null with ${option('nullValue', 'writer')}.`,
    });
  });
  const quotedNulls = new Cases((_, count) => {
    const reason = 'PostgreSQL stops reading at the line \\., so this null is quoted, and may be read as text.';
    warnings.add(NULL_QUOTED, reason, { count, advice: 'Choose another text for null with nullValue.' });
  });
  const nullBytes = encoder.encode(nullValue);
  const areAtomsBare = ',;|\t'.includes(sep) && !MAY_BE_AN_ATOM.test(nullValue);
  const printers = fields.map(({ dataType }) => printerOf(dataType, false));

  function printLines(run: Run, printers: readonly Printer[], { columns }: Batch, start: number, end: number): Address {
    const { engine } = run;
    const { kernels } = engine;
    const nullText = run.textOf(nullBytes);
    kernels.startCsv(sep.charCodeAt(0), nullText.address, nullText.length, escapeFormulas);
    const found: { row: number; report(): void }[] = [];
    const take = (kind: CsvCase, cases: Cases, column?: Column, first = start) => {
      const count = kernels.takeCases(kind);
      if (count === 0) return;
      const row = first + kernels.firstCase(kind);
      found.push({ row, report: () => cases.add(count, column && (() => stringAt(column, row))) });
    };
    const stride = strideOf(end - start);
    const allCells = engine.allocate(columns.length, stride);
    for (let at = 0; at < columns.length; at++) {
      const [column, cells, { kind }] = [columns[at], allCells + at * stride, printers[at].type];
      run.print(printers[at], { column, start, end, cells }, nullText);
      if (kind === 'string') take(CsvCase.Formula, formulas[at], column, firstPresent(column, start, end));
      else if (!areAtomsBare || MAY_HAVE_MARKS.has(kind)) kernels.quoteCsvCells(cells, end - start);
    }
    const { top } = engine;
    kernels.joinLines(end - start, allCells, stride, columns.length, lineSep === '\r\n');
    take(CsvCase.EmptyRow, emptyRows);
    take(CsvCase.QuotedNull, quotedNulls);
    // Under `strict` the first case in the file is the error.
    for (const { report } of found.sort((a, b) => a.row - b.row)) report();
    return top;
  }

  const printHeader = (run: Run) => {
    const columns = fields.map(({ name }) => columnOfString(name));
    return printLines(run, new Array(fields.length).fill(NAME_PRINTER), { length: 1, columns }, 0, 1);
  };
  return {
    opening: bom ? '\ufeff' : '',
    printHeader: header && fields.length > 0 ? printHeader : undefined,
    bytesFor: ({ columns }, start, end) =>
      printers.reduce(
        (sum, printer, at) => sum + bytesToPrint(printer, columns[at], start, end),
        2 * (end - start) * (lineSep.length + nullBytes.length * fields.length),
      ),
    printRows: (run, batch, start, end) => printLines(run, printers, batch, start, end),
    finish() {
      for (const cases of [...formulas, emptyRows, quotedNulls]) cases.finish();
      return '';
    },
  };
}

const stringAt = ({ values, offsets }: Column, row: number): string =>
  readStrings(values as Uint8Array, offsets as Int32Array, row, row + 1)[0] as string;

function columnOfString(text: string): Column {
  const values = encoder.encode(text);
  return { length: 1, nullCount: 0, validity: null, offsets: Int32Array.of(0, values.length), values, children: [] };
}
