import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { BOOLEAN, oneOf, type Rule } from '../../options.js';
import { preview } from '../../printable.js';
import type { AnyType, StructType } from '../../types/index.js';
import { plainSpelling, type Spell } from '../text/spell.js';
import { type Layout, textChunks } from '../text/write.js';
import { MARK, marksOf } from './options.js';

/** Options of `write.csv`. */
export interface CsvWriteOptions {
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
  /** Puts `'` before a string or a name that a spreadsheet would run as a formula. Default `true`. */
  readonly escapeFormulas?: boolean;
}

export const CSV_WRITE_RULES: Readonly<Record<keyof CsvWriteOptions, Rule>> = {
  sep: MARK,
  header: BOOLEAN,
  nullValue: ['a string with no quote or line break', (value) => typeof value === 'string' && !/["\r\n]/.test(value)],
  lineSep: oneOf('\n', '\r\n'),
  bom: BOOLEAN,
  escapeFormulas: BOOLEAN,
};

const FORMULA = /^[=+\-@\t\r]/;

/** Every usual separator is quoted, and not only ours, for the sake of readers that guess which it is. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$|^$/;

export function csvChunks(parts: AsyncIterable<Contents>, options: CsvWriteOptions): AsyncIterable<Uint8Array> {
  return textChunks(parts, (schema) => csvLayout(schema, options));
}

function csvLayout({ fields }: StructType, options: CsvWriteOptions): Layout {
  const { sep = ',', header = true, nullValue = '', lineSep = '\n', bom, escapeFormulas = true } = options;
  marksOf({ sep });
  if (nullValue.includes(sep)) {
    throw new RowforgeError('INVALID_OPTION', `nullValue holds the separator, ${preview(sep)}.`);
  }
  const quoted = (text: string) =>
    NEEDS_QUOTES.test(text) || text === nullValue || text.includes(sep) ? `"${text.replaceAll('"', '""')}"` : text;
  const stringCell = (text: string) => quoted(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);
  const cellSpelling = (type: AnyType): Spell => {
    if (type.kind === 'string') return stringCell;
    const plain = plainSpelling(type);
    const isBare = ',;|\t'.includes(sep) && !nullValue && !/binary|array|map|struct/.test(type.kind);
    return isBare ? plain : (value) => quoted(plain(value));
  };

  const spells = fields.map(({ dataType }) => cellSpelling(dataType));
  const names = header && fields.length > 0 ? fields.map(({ name }) => stringCell(name)).join(sep) + lineSep : '';
  return {
    opening: (bom ? '\ufeff' : '') + names,
    row(values: never[]) {
      let text = '';
      for (let index = 0; index < spells.length; index++) {
        text += (index > 0 ? sep : '') + (values[index] === null ? nullValue : spells[index](values[index]));
      }
      return text + lineSep;
    },
    closing: '',
  };
}
