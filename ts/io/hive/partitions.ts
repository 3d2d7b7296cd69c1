import type { Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { readValues } from '../../columns/read.js';
import { RowforgeError } from '../../errors.js';
import { readCsv } from '../../ingest/index.js';
import { DEFAULT_SETTINGS } from '../../options.js';
import { preview } from '../../printable.js';
import { type AnyType, StringType, StructField, StructType } from '../../types/index.js';
import { pull } from '../pull.js';
import type { Input } from '../source.js';
import { parseFolders, partitionText } from './names.js';

/** A column that the folders hold: its field, and for each file the batch and the row where its value is. */
export interface Partition {
  readonly field: StructField;
  readonly chunks: readonly Column[];
  readonly places: readonly (readonly [chunk: number, row: number])[];
}

/** The columns of the `key=value` folders above `files`, typed by `declared` or else inferred. */
export async function readPartitions(
  files: Input['files'],
  declared: StructType | undefined,
  timeZone: string,
): Promise<Partition[]> {
  const pairs = files.map(({ folders = [] }) => parseFolders(folders));
  const keysOf = (index: number) => pairs[index].map(([key]) => key);
  const keys = keysOf(0);
  const odd = pairs.findIndex((_, index) => JSON.stringify(keysOf(index)) !== JSON.stringify([...new Set(keys)]));
  if (odd >= 0) {
    const reason = `its folders have the keys [${keysOf(odd)}], where [${[...new Set(keys)]}] are expected.`;
    throw new RowforgeError('CONFLICTING_PARTITION_COLUMN_NAMES', reason, { file: files[odd].name });
  }

  const partitions: Partition[] = [];
  for (const [index, key] of keys.entries()) {
    const texts = pairs.map((pair) => pair[index][1]);
    const parse = (field?: StructField) =>
      parseCells(key, texts, field, timeZone).catch((cause: RowforgeError) => {
        const { code, row = 0, expected } = cause;
        const reason = `the folder's value ${preview(texts[row])} does not fit ${expected}.`;
        throw new RowforgeError(code, reason, { file: files[row].name, path: key, expected, value: texts[row], cause });
      });
    const wanted = declared?.fields.find((field) => field.name === key);
    let contents = await parse(wanted);
    if (!wanted && !spellsBack(contents, texts)) contents = await parse(new StructField(key, new StringType()));
    partitions.push({
      field: wanted ?? new StructField(key, contents.schema.fields[0].dataType),
      chunks: contents.batches.map((batch) => batch.columns[0]),
      places: contents.batches.flatMap(({ length }, chunk) =>
        Array.from({ length }, (_, row) => [chunk, row] as const),
      ),
    });
  }
  return partitions;
}

/** A folder's value is typed as a CSV cell is, by the same kernels. */
async function parseCells(
  key: string,
  texts: readonly (string | null)[],
  field: StructField | undefined,
  timeZone: string,
) {
  // The second column keeps a null from being a blank line.
  const lines = texts.map((text) => `${text === null ? '' : `"${text.replaceAll('"', '""')}"`},0\n`);
  const dialect = { sep: ',', quote: '"', escape: '"', comment: '', decimal: '.' } as const;
  const names = [key, `${key}'`];
  const file = { names, dialect, chunks: pull([new TextEncoder().encode(lines.join(''))]) };
  const schema = field && new StructType([field, new StructField(names[1], new StringType())]);
  const settings = { ...DEFAULT_SETTINGS, timeZone, schema, header: true, inferSchema: true, skipEmptyRows: false };
  const results: Contents[] = [];
  for await (const contents of readCsv(pull([file]), settings)) results.push(contents);
  return results[0];
}

/** Whether the inferred type loses nothing of the text. `1.50` and `TRUE` would come back spelt otherwise. */
function spellsBack({ schema, batches }: Contents, texts: readonly (string | null)[]): boolean {
  const type: AnyType = schema.fields[0].dataType;
  const values = batches.flatMap(({ columns, length }) => readValues(type, columns[0], 0, length, { times: 'text' }));
  return type.kind === 'timestamp' || values.every((value, index) => partitionText(type, value) === texts[index]);
}
