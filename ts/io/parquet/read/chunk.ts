import type { ColumnMetaData, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { check, LONGEST, type Spend } from '../../../arrow/faults.js';
import { concat } from '../../chunks.js';
import { crc32 } from '../crc32.js';
import { bitWidthOf, type Dense, viewOf, widthOf } from '../format.js';
import { decompress } from './codecs.js';
import { readHybrid } from './hybrid.js';
import type { Leaf } from './shape.js';
import { readValues } from './values.js';

/** One leaf column of one row group: a pair of levels for each entry, and a value for each that is fully defined. */
export interface Chunk {
  readonly entries: number;
  /** Absent where the leaf has no such levels. */
  readonly repetitions: Uint16Array | null;
  readonly definitions: Uint16Array | null;
  /** Its buffers have room for one value per entry. */
  readonly values: Dense;
}

export interface ChunkContext {
  readonly file?: string;
  /** Counts decompressed pages. */
  readonly spendOnPages: Spend;
  /** Counts decoded values. */
  readonly spend: Spend;
}

export async function readChunk(
  bytes: Uint8Array,
  meta: ColumnMetaData,
  leaf: Leaf,
  context: ChunkContext,
): Promise<Chunk> {
  const { element, definition, repetition } = leaf;
  const { file, spend, spendOnPages } = context;
  const entries = Number(meta.num_values);
  const pages = listPages(bytes, entries);
  const width = widthOf(element);
  spend(entries * (width || 4));
  const repetitions = repetition ? new Uint16Array(entries) : null;
  const definitions = definition ? new Uint16Array(entries) : null;
  const expand = (stored: Uint8Array, size: number) => {
    check(size >= 0, 'a page has a negative size');
    if (meta.codec !== 'UNCOMPRESSED') spendOnPages(size);
    return decompress(meta.codec, stored, size, file);
  };

  const parts: Dense[] = [];
  let dictionary: Dense | undefined;
  const fixed = new Uint8Array(entries * width);
  let [start, valueCount] = [0, 0];
  for (const { header, stored } of pages) {
    const size = header.uncompressed_page_size;
    const { dictionary_page_header: words, data_page_header: v1, data_page_header_v2: v2 } = header;
    if (header.type === 'DICTIONARY_PAGE') {
      check(words && words.num_values >= 0 && words.num_values <= size * 8, 'a dictionary page is malformed');
      dictionary = readValues(await expand(stored, size), 'PLAIN', words.num_values, element, undefined, spend, fixed);
      continue;
    }
    const { num_values: count, encoding } = (v2 ?? v1) as NonNullable<typeof v1>;
    // In the first version the levels are compressed too, and each kind follows its length.
    let page = v2 ? stored : await expand(stored, size);
    const readLevels = (levels: Uint16Array | null, largest: number, v2Length = 0, v1Encoding = 'RLE') => {
      const skip = levels && !v2 ? 4 : 0;
      const length = skip ? viewOf(page).getUint32(0, true) : v2Length;
      check(length >= 0 && skip + length <= page.length, 'levels are longer than their page');
      check(!levels || v1Encoding === 'RLE', `levels have the encoding ${v1Encoding}`);
      const output = levels?.subarray(start, start + count);
      const only = output && readHybrid(page.subarray(skip, skip + length), bitWidthOf(largest), output);
      page = page.subarray(skip + length);
      return output && only !== largest ? countLevel(output, largest) : count;
    };
    readLevels(repetitions, repetition, v2?.repetition_levels_byte_length, v1?.repetition_level_encoding);
    const present = readLevels(
      definitions,
      definition,
      v2?.definition_levels_byte_length,
      v1?.definition_level_encoding,
    );
    if (v2?.is_compressed) page = await expand(page, size - (stored.length - page.length));
    const room = fixed.subarray(valueCount * width);
    const part = readValues(page, encoding, present, element, dictionary, spend, room);
    if (!width) parts.push(part);
    else if (part.bytes.buffer !== fixed.buffer) room.set(part.bytes);
    valueCount += present;
    start += count;
  }
  const values = width
    ? { count: valueCount, width, offsets: null, bytes: fixed }
    : joinByteArrays(parts, entries, spend);
  return { entries, repetitions, definitions, values };
}

/** The pages of a chunk. Their counts must add up to the footer's before anything is allocated on its word. */
function listPages(bytes: Uint8Array, entries: number): { header: PageHeader; stored: Uint8Array }[] {
  const reader = { view: viewOf(bytes), offset: 0 };
  const pages = [];
  let seen = 0;
  while (seen < entries) {
    const header = parquetHeader(reader);
    const end = reader.offset + header.compressed_page_size;
    check(end >= reader.offset && end <= bytes.length, 'a page is longer than its column');
    const stored = bytes.subarray(reader.offset, end);
    reader.offset = end;
    check(header.crc === undefined || header.crc === crc32(stored), 'a page does not match its checksum');
    if (header.type === 'INDEX_PAGE') continue;
    if (header.type !== 'DICTIONARY_PAGE') {
      const count = (header.data_page_header_v2 ?? header.data_page_header)?.num_values ?? -1;
      check(count >= 0, 'a page header is malformed');
      seen += count;
    }
    pages.push({ header, stored });
  }
  check(seen === entries, 'a column does not have the number of values that the footer says');
  return pages;
}

function countLevel(levels: Uint16Array, largest: number): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] === largest) count++;
    else check(levels[i] < largest, 'a level is too high for its column');
  }
  return count;
}

function joinByteArrays(parts: readonly Dense[], entries: number, spend: Spend): Dense {
  if (parts[0]?.count === entries) return parts[0];
  const size = parts.reduce((sum, part) => sum + part.bytes.length, 0);
  if (size > LONGEST) spend(size);
  const offsets = new Int32Array(entries + 1);
  let count = 0;
  for (const part of parts) {
    const [ends, start] = [part.offsets as Int32Array, offsets[count]];
    for (let i = 1; i < ends.length; i++) offsets[++count] = start + ends[i];
  }
  return {
    count,
    width: 0,
    offsets,
    bytes: parts.length === 1 ? parts[0].bytes : concat(parts.map((part) => part.bytes)),
  };
}
