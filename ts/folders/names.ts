import { advise, IGNORE_WARNINGS } from '../advice.js';
import { preview } from '../printable.js';
import type { StructField } from '../types/index.js';
import type { WarningKind, WarningLog } from '../warnings.js';

/** The folder value that stands for null. */
const NULL = '__HIVE_DEFAULT_PARTITION__';

/**
 * The characters that Spark escapes, with `<`, `>` and `|`, which it escapes on Windows, and NUL.
 * No slash is left, and the `=` keeps a name from being `..`, so no value can lead out of the folder.
 */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is to be escaped
const SPECIAL = /[\x00-\x1f"#%'*/:=?\\\x7f{[\]^<>|]/g;

const percent = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

/** Spark escapes single characters. Other writers escape each byte of UTF-8. */
const unescapeName = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run.replace(/%(..)/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    }
  });

/** `key=value`, for a value as `partitionText` writes it. */
export function folderName(key: string, text: string | null): string {
  // With its first letter escaped, text cannot pass for null. DuckDB's null is `NULL`, in any letter case.
  const looksNull = text === NULL || text?.toUpperCase() === 'NULL';
  const value = text?.replace(looksNull ? /^./ : SPECIAL, percent) ?? NULL;
  // Readers pass over names that start with a dot or an underscore, or end as an unfinished copy does.
  return `${key.replace(SPECIAL, percent)}=${value}`.replace(/^[._]|\.(?=_COPYING_$)/g, percent);
}

/** The keys and values among the folders above a file. */
export function parseFolders(folders: readonly string[]): [key: string, text: string | null][] {
  return folders.flatMap((folder) => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    return key ? [[unescapeName(key), value === NULL ? null : unescapeName(value)]] : [];
  });
}

const MISREAD: WarningKind = { code: 'PARTITION_READ_OTHERWISE', options: [] };

/** Text that Spark, DuckDB, Polars or pyarrow takes for a number, a boolean or a time, if every value of its key is such. */
const LOOKS_TYPED =
  /^\s*([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?[df]?|0x[\da-f]+|[-+]?(inf|infinity|nan)|epoch|true|false|\d{4}-\d\d?-\d\d?([ T].*)?|\d\d:\d\d:\d\d.*)\s*$/i;
/** That of it which they write back the same. */
const KEEPS_ITS_TEXT = /^(0|-?[1-9]\d{0,17}|-?(0|[1-9]\d{0,6})\.\d{0,6}[1-9]|true|false|\d{4}-\d\d-\d\d([ T].*)?)$/;

/** Warns if another engine will not get the name of a key back, or one of its `added` values. `all` are the folder's too. */
export function warnOfMisreadKey(
  { name, dataType }: StructField,
  added: readonly (string | null)[],
  all: readonly (string | null)[],
  warnings: WarningLog,
): void {
  const isGuessed = dataType.kind === 'string' && all.every((text) => text === null || LOOKS_TYPED.test(text));
  const isRounded = (text: string) =>
    dataType.kind === 'decimal' && dataType.scale > 0 && /[1-9]\d{14,}[1-9]/.test(text.replace('.', ''));
  const value = added.find(
    (text) => text !== null && (text === NULL || isRounded(text) || (isGuessed && !KEEPS_ITS_TEXT.test(text))),
  );
  const written = folderName(name, '').slice(0, -1);
  if (written === name && value === undefined) return;
  const [reason, mend] =
    written !== name
      ? [
          `the name is written as ${preview(written)}, and Polars and DuckDB take that for the column's name.`,
          'Rename the column',
        ]
      : value === NULL
        ? [`Polars and pyarrow read the text ${NULL} as null.`, 'Change the value']
        : [
            `other engines guess the type of a folder's value, and would change ${preview(value)}.`,
            'Declare its type when you read the folder there',
          ];
  warnings.add(MISREAD, reason, { path: name, advice: advise`${mend}, or add ${MISREAD.code} to ${IGNORE_WARNINGS}.` });
}
