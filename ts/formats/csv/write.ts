import { advise, option, set, to } from '../../advice.js';
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { Budgeted } from '../../memory.js';
import { BOOLEAN, oneOf, type Rule } from '../../options.js';
import { preview } from '../../printable.js';
import { fieldPath, type StructField, type StructType } from '../../types/index.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import { type Formatter, plainFormatter } from '../text/format-values.js';
import { TEXT_WRITE_RULES, type TextWriteOptions } from '../text/options.js';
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

/** PostgreSQL's COPY stops at a line that is just this, unless it is quoted. */
const END_OF_DATA = '\\.';

/** A sign and then only a number, as in `-3.5` or `+4930123`, is no formula. */
const FORMULA = /^(?:[=@\t\r]|[-+](?![.,]?\d[\d.,]*(?:e[-+]?\d+)?$))/i;

/** Every usual separator is quoted, and not only ours, and so is a string in single quotes, for readers that guess. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$|^$|^'.*'$/;

export function csvChunks(
  parts: AsyncIterable<Contents>,
  options: CsvWriteOptions & Budgeted,
  warnings: WarningLog,
): AsyncGenerator<Uint8Array> {
  return textChunks(parts, (schema) => csvLayout(schema, options, warnings), options);
}

const QUOTE = 0x22;
/** As many characters as a call can take for arguments, once each is doubled. */
const PIECE = 2 ** 12;

/** `replaceAll` keeps an object for each match until it has found them all, so a long text is copied in pieces. */
function doubleQuotes(text: string): string {
  if (text.length <= PIECE || !text.includes('"')) return text.replaceAll('"', '""');
  const units: number[] = [];
  let doubled = '';
  for (let start = 0; start < text.length; start += PIECE) {
    let length = 0;
    for (let at = start, end = Math.min(start + PIECE, text.length); at < end; at++) {
      const unit = text.charCodeAt(at);
      units[length++] = unit;
      if (unit === QUOTE) units[length++] = unit;
    }
    units.length = length;
    doubled += String.fromCharCode.apply(null, units);
  }
  return doubled;
}

/** Counts the cases of a warning. Only the first is worded, and at once, so that `strict` stops the writing there. */
class Cases {
  #count = 0;
  readonly #warn: (example: string, count: number) => void;

  constructor(warn: (example: string, count: number) => void) {
    this.#warn = warn;
  }

  add(example = ''): void {
    if (this.#count++ === 0) this.#warn(example, 1);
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
  const quoted = (text: string) =>
    NEEDS_QUOTES.test(text) || text === nullValue || text.includes(sep) ? `"${doubleQuotes(text)}"` : text;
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
    const reason = `PostgreSQL stops reading at the line ${END_OF_DATA}, so this null is quoted, and may be read as text.`;
    warnings.add(NULL_QUOTED, reason, { count, advice: 'Choose another text for null with nullValue.' });
  });
  const line = (text: string, values: readonly unknown[] = []) => {
    if (text !== END_OF_DATA) return text + lineSep;
    if (nullValue && values.includes(null)) quotedNulls.add();
    const cells = text.split(sep).map((cell) => cell && `"${cell}"`);
    return cells.join(sep) + lineSep;
  };
  const stringCell = (text: string, index: number) => {
    if (!escapeFormulas || !FORMULA.test(text)) return quoted(text);
    formulas[index].add(text);
    return quoted(`'${text}`);
  };
  const cellFormatter = ({ dataType: type }: StructField, index: number): Formatter => {
    if (type.kind === 'string') return (text) => stringCell(text, index);
    const plain = plainFormatter(type);
    const isBare = ',;|\t'.includes(sep) && !nullValue && !/binary|array|map|struct/.test(type.kind);
    return isBare ? plain : (value) => quoted(plain(value));
  };

  const formatters = fields.map(cellFormatter);
  const names =
    header && fields.length > 0 ? line(fields.map(({ name }, index) => stringCell(name, index)).join(sep)) : '';
  return {
    opening: (bom ? '\ufeff' : '') + names,
    row(values: never[]) {
      let text = '';
      for (let index = 0; index < formatters.length; index++) {
        text += (index > 0 ? sep : '') + (values[index] === null ? nullValue : formatters[index](values[index]));
      }
      if (text.length < formatters.length || text === '') emptyRows.add();
      return line(text, values);
    },
    closing: '',
    finish() {
      for (const cases of [...formulas, emptyRows, quotedNulls]) cases.finish();
    },
  };
}
