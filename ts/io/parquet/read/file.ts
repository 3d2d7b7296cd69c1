import type { ColumnChunk } from 'hyparquet';
import { asDamage, check, decoding, expansionBudget, LONGEST } from '../../../arrow/faults.js';
import type { ArrowArray } from '../../../arrow/foreign.js';
import { importerOf, joinContents } from '../../../arrow/importer.js';
import type { Contents } from '../../../columns/contents.js';
import { RowforgeError } from '../../../errors.js';
import { fieldPath } from '../../../types/index.js';
import type { FileSettings } from '../../columnar/files.js';
import type { Input } from '../../source.js';
import { assemble, type RejectRow } from './assemble.js';
import { type Chunk, readChunk } from './chunk.js';
import { readFooter } from './footer.js';
import type { Leaf } from './shape.js';

/** Yields the schema with no rows, and then each row group. Only the chunks of the columns in use are fetched. */
export async function* readFile(input: Input, settings: FileSettings): AsyncGenerator<Contents> {
  const { file, signal } = settings;
  const access = await input.randomAccess();
  const footer = await readFooter(access, settings);
  const importer = importerOf(
    footer.shapes.map((shape) => shape.field),
    settings,
  );
  yield joinContents(importer.schema, []);

  const context = { file, spend: expansionBudget(settings, file), spendOnPages: expansionBudget(settings, file) };
  let firstRow = 0;
  for (const group of footer.rowGroups) {
    const length = Number(group.num_rows);
    if (length === 0) continue;
    if (length > LONGEST) context.spend(length);
    const arrays: ArrowArray[] = [];
    for (const index of importer.used) {
      const shape = footer.shapes[index];
      const place = { file, path: fieldPath('', shape.field.name) };
      const chunks = new Map<number, Chunk>();
      for (const leaf of shape.leaves) {
        signal?.throwIfAborted();
        const { meta, start, end } = decoding(place, () => locate(group.columns[leaf.index], leaf, footer.start));
        const bytes = new Uint8Array(await access.slice(start, end));
        const chunk = await readChunk(bytes, meta, leaf, context).catch((cause) =>
          Promise.reject(asDamage(cause, place)),
        );
        chunks.set(leaf.index, chunk);
      }
      const reject: RejectRow = (leaf, row, reason, advice) => {
        const path = leaf.path.reduce(fieldPath, '');
        throw new RowforgeError('VALUE_OUT_OF_BOUNDS', reason, { file, row: firstRow + row, path, advice });
      };
      arrays[index] = decoding(place, () => assemble(shape, length, chunks, reject));
    }
    yield importer.next(length, arrays);
    firstRow += length;
  }
}

/** The bytes of a column chunk, once the footer's two accounts of it are seen to agree. */
function locate({ meta_data: meta, file_path }: ColumnChunk, leaf: Leaf, footerStart: number) {
  check(meta && !file_path, 'a column is encrypted or in another file');
  const isSame = meta.type === leaf.element.type && meta.path_in_schema.at(-1) === leaf.element.name;
  check(isSame && meta.path_in_schema[0] === leaf.path[0], 'a column does not match the schema');
  // Some writers give 0 for the offset of a dictionary that is not there.
  const start = Math.min(Number(meta.dictionary_page_offset || Infinity), Number(meta.data_page_offset));
  const end = start + Number(meta.total_compressed_size);
  check(start >= 4 && start <= end && end <= footerStart, 'a column lies outside the file');
  return { meta, start, end };
}
