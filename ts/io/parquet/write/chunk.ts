import type { ColumnChunk } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { copyBytes } from '../../../arrow/bits.js';
import { concat } from '../../chunks.js';
import { crc32 } from '../crc32.js';
import { bitWidthOf, type Dense, viewOf } from '../format.js';
import { packBooleans } from '../read/convert.js';
import { denseValues } from './dense.js';
import { buildDictionary } from './dictionary.js';
import { writeHybrid } from './hybrid.js';
import type { Scratch } from './scratch.js';
import { levelsOf, type Shredded } from './shred.js';
import { boundsOf } from './statistics.js';

export type Codec = 'SNAPPY' | 'UNCOMPRESSED';

// hyparquet-writer has a copy of hyparquet to itself, whose types are a release apart from ours.
type PageHeader = Parameters<typeof writePageHeader>[1];

/** Snappy looks back only 64 KiB, so larger pages would compress no better, and would leave larger garbage. */
const PAGE_BYTES = 2 ** 17;

/** Encodes one leaf of one row group, to stand at `position` in the file. Pages are of version 1, which all read. */
export function encodeChunk(
  leaf: Shredded,
  codec: Codec,
  position: number,
  scratch: Scratch,
): { bytes: Uint8Array; chunk: ColumnChunk } {
  const { element, path } = leaf.plan;
  const { entries, valueCount, definitions, repetitions } = levelsOf(leaf, scratch);
  const values = denseValues(leaf, valueCount, scratch);
  const isBoolean = element.type === 'BOOLEAN';
  const encoded = isBoolean ? undefined : buildDictionary(values, scratch);
  const encoding = encoded ? 'RLE_DICTIONARY' : 'PLAIN';

  const pieces: Uint8Array[] = [];
  let [storedBytes, savedBytes] = [0, 0];
  function writePage(body: Uint8Array, header: Omit<PageHeader, 'uncompressed_page_size' | 'compressed_page_size'>) {
    const stored = codec === 'SNAPPY' ? snappyCompress(body) : body.slice();
    const sizes = { uncompressed_page_size: body.length, compressed_page_size: stored.length };
    const head = new ByteWriter(64);
    writePageHeader(head, { ...header, ...sizes, crc: crc32(stored) });
    pieces.push(head.getBytes(), stored);
    storedBytes += head.offset + stored.length;
    savedBytes += body.length - stored.length;
  }

  if (encoded) {
    const { count } = encoded.dictionary;
    const dictionary_page_header = { num_values: count, encoding: 'PLAIN' } as const;
    writePage(plain(encoded.dictionary, 0, count, scratch), { type: 'DICTIONARY_PAGE', dictionary_page_header });
  }
  const firstDataPage = position + storedBytes;

  const size = encoded ? valueCount * 2 : values.bytes.length + (values.offsets ? valueCount * 4 : 0);
  const pageEntries = Math.ceil(entries / Math.ceil((size + 1) / PAGE_BYTES));
  const page = new ByteWriter(Math.min(size, PAGE_BYTES) + 1024);
  for (let start = 0, first = 0; start < entries; ) {
    let end = Math.min(start + pageEntries, entries);
    // A page ends with a row.
    while (repetitions && end < entries && repetitions[end] > 0) end++;
    let last = first + end - start;
    for (let i = start; valueCount < entries && i < end; i++) if (definitions[i] < leaf.definition) last--;

    page.offset = page.index = 0;
    if (repetitions) writeLevels(page, repetitions.subarray(start, end), leaf.repetition);
    if (leaf.definition) writeLevels(page, definitions.subarray(start, end), leaf.definition);
    if (encoded) {
      const bitWidth = bitWidthOf(encoded.dictionary.count - 1) || 1;
      page.appendUint8(bitWidth);
      writeHybrid(page, encoded.indices.subarray(first, last), bitWidth);
    } else if (isBoolean) {
      page.appendBytes(packBooleans({ ...values, count: last - first, bytes: values.bytes.subarray(first) }));
    } else page.appendBytes(plain(values, first, last, scratch));
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
    writePage(page.getBytes(), {
      type: 'DATA_PAGE',
      data_page_header: { num_values: end - start, encoding, ...levels },
    });
    [start, first] = [end, last];
  }

  const meta_data: ColumnChunk['meta_data'] = {
    type: element.type ?? 'BYTE_ARRAY',
    encodings: encoded ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
    path_in_schema: [...path],
    codec,
    num_values: BigInt(entries),
    total_uncompressed_size: BigInt(storedBytes + savedBytes),
    total_compressed_size: BigInt(storedBytes),
    data_page_offset: BigInt(firstDataPage),
    dictionary_page_offset: encoded && BigInt(position),
    statistics: { null_count: BigInt(entries - valueCount), ...boundsOf(encoded?.dictionary ?? values, element) },
  };
  return { bytes: concat(pieces), chunk: { file_offset: BigInt(position), meta_data } };
}

function writeLevels(page: ByteWriter, levels: Uint16Array, largest: number): void {
  const lengthAt = page.offset;
  page.appendUint32(0);
  writeHybrid(page, levels, bitWidthOf(largest));
  page.view.setUint32(lengthAt, page.offset - lengthAt - 4, true);
}

/** Values `start` to `end` in the PLAIN encoding, where a byte array follows its length. */
function plain({ width, offsets, bytes }: Dense, start: number, end: number, scratch: Scratch): Uint8Array {
  if (!offsets) return bytes.subarray(start * width, end * width);
  const output = scratch.array(Uint8Array, offsets[end] - offsets[start] + (end - start) * 4);
  const view = viewOf(output);
  for (let i = start, at = 0; i < end; i++) {
    const length = offsets[i + 1] - offsets[i];
    view.setUint32(at, length, true);
    copyBytes(bytes, offsets[i], offsets[i + 1], output, at + 4);
    at += 4 + length;
  }
  return output;
}
