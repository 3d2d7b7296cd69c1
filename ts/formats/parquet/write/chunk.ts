import type { ColumnChunk } from 'hyparquet';
import { lengthOf, type Slice } from '../../../wasm/buffers.js';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';
import { Encoding, PageType } from '../page-header.js';
import { Dictionary } from './dictionary.js';
import { type EncodedLevels, encodeLevels, hybridSize, joinLevels, keepLevels, levelsSize } from './levels.js';
import type { PageStore, StoredPage } from './pages.js';
import type { FieldNode } from './schema.js';
import type { Entries } from './shred.js';
import { Bounds } from './statistics.js';
import {
  encodePlain,
  type LeafValues,
  type PhysicalLayout,
  physicalLayoutOf,
  physicalValues,
  plainSize,
} from './values.js';

/** Rows that are not yet in a page. Each value is a number of 16 bits: an index in the dictionary, or a boolean. */
interface PendingRows {
  readonly levels: EncodedLevels;
  readonly numbers: Address;
}

/** Rows that were added apart share a page up to this many entries. */
const MAX_PAGE_ENTRIES = 2 ** 19;
/** A column that was better off without a dictionary does not try one in this many row groups. */
const GROUPS_BEFORE_RETRY = 7;

/**
 * Encodes one leaf of one row group. Values are indexed for as long as the dictionary takes them, and only then is it
 * decided whether it saves space. The rest are PLAIN. Pages are of version 1, which all read.
 */
export class ChunkWriter {
  readonly pages: StoredPage[] = [];
  /** How many of the next row groups will not try a dictionary for this leaf. */
  groupsToSkip: number;
  readonly #engine: ParquetEngine;
  readonly #store: PageStore;
  readonly #node: FieldNode;
  readonly #physical: PhysicalLayout;
  readonly #bounds: Bounds;
  /** Absent once it is closed. */
  #dictionary: Dictionary | undefined;
  #pending: PendingRows[] = [];
  #hasDictionaryPage = false;
  #entries = 0;
  #valueCount = 0;

  /** `groupsToSkip` is that of the same leaf in the row group before. */
  constructor(engine: ParquetEngine, store: PageStore, node: FieldNode, groupsToSkip = 0) {
    this.#engine = engine;
    this.#store = store;
    this.#node = node;
    this.#physical = physicalLayoutOf(node);
    this.#bounds = new Bounds(node, this.#physical);
    this.groupsToSkip = groupsToSkip - 1;
    if (this.groupsToSkip < 0 && !this.#physical.isBoolean) this.#dictionary = new Dictionary(engine, this.#physical);
  }

  /** Adds whole rows. */
  add(entries: Entries, ranges: readonly Slice[]): void {
    const engine = this.#engine;
    const levels = encodeLevels(engine, entries);
    const count = levels.valueCount;
    const values = { at: count && physicalValues(engine, this.#node, ranges), count };
    if (count > 0 && count < lengthOf(ranges))
      engine.kernels.compact(values.at, this.#physical.width, entries.positions, entries.count);
    this.#entries += entries.count;
    this.#valueCount += count;

    const { isBoolean } = this.#physical;
    const numbers = (this.#dictionary || isBoolean) && count ? engine.keep(2 * count) : 0;
    if (isBoolean) engine.move(values.at, 2 * count, numbers);
    if (isBoolean || this.#dictionary?.add(values, numbers, entries.repetition > 0)) {
      this.#pending.push({ levels: keepLevels(engine, levels), numbers });
      return;
    }
    this.flush();
    this.#addPlainPage([levels], values);
  }

  /** Closes the dictionary, and gives pages to the pending rows. This ends the chunk, unless more rows are added. */
  flush(): void {
    const engine = this.#engine;
    const dictionary = this.#dictionary;
    const start = engine.mark();
    if (dictionary?.savesSpace(this.#store.codec !== 'UNCOMPRESSED')) this.#addDictionaryPage(dictionary);
    else if (dictionary?.hasEnoughValues) this.groupsToSkip = GROUPS_BEFORE_RETRY;

    for (const rows of pagesOf(this.#pending)) {
      engine.release(start);
      const levels = rows.map((row) => row.levels);
      const numbers = joinNumbers(engine, rows);
      if (dictionary && this.#hasDictionaryPage) this.#addIndicesPage(levels, numbers, dictionary.bitWidth);
      else this.#addPlainPage(levels, dictionary?.lookUp(numbers) ?? numbers);
    }
    engine.release(start);
    this.#dictionary = undefined;
    this.#pending = [];
  }

  /** What the footer says of the chunk, which stands at `position` in the file. */
  describe(position: number): ColumnChunk {
    const { element, path } = this.#node;
    const hasDictionary = this.#hasDictionaryPage;
    const start = BigInt(position);
    const meta_data: ColumnChunk['meta_data'] = {
      type: element.type ?? 'BYTE_ARRAY',
      encodings: hasDictionary ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
      path_in_schema: path as string[],
      codec: this.#store.codec,
      num_values: BigInt(this.#entries),
      total_uncompressed_size: BigInt(this.pages.reduce((sum, page) => sum + page.uncompressedSize, 0)),
      total_compressed_size: BigInt(this.pages.reduce((sum, page) => sum + page.size, 0)),
      data_page_offset: hasDictionary ? BigInt(position + this.pages[0].size) : start,
      dictionary_page_offset: hasDictionary ? start : undefined,
      statistics: this.#bounds.statistics(this.#entries - this.#valueCount),
    };
    return { file_offset: start, meta_data };
  }

  get #hasWords(): boolean {
    return this.#physical.width === 8 && !this.#physical.isSpan;
  }

  #addDictionaryPage(dictionary: Dictionary): void {
    const size = plainSize(this.#engine, this.#physical, dictionary);
    const page = this.#engine.allocate(size);
    encodePlain(this.#engine, this.#physical, dictionary, size, page);
    this.#bounds.add(this.#engine, dictionary);
    const header = { type: PageType.DICTIONARY_PAGE, size, count: dictionary.count, encoding: Encoding.PLAIN };
    this.pages.push(this.#store.add(page, header, this.#hasWords));
    this.#hasDictionaryPage = true;
  }

  #addIndicesPage(levels: readonly EncodedLevels[], { at, count }: LeafValues, bitWidth: number): void {
    this.#addPage(levels, Encoding.RLE_DICTIONARY, hybridSize(count), (out) => {
      this.#engine.bytes[out] = bitWidth;
      return 1 + this.#engine.kernels.encodeHybrid(at, count, bitWidth, out + 1);
    });
  }

  #addPlainPage(levels: readonly EncodedLevels[], values: LeafValues): void {
    const size = plainSize(this.#engine, this.#physical, values);
    this.#bounds.add(this.#engine, values);
    this.#addPage(levels, Encoding.PLAIN, size, (out) => {
      encodePlain(this.#engine, this.#physical, values, size, out);
      return size;
    });
  }

  /** `encodeValues` writes at most `room` bytes, and says how many. */
  #addPage(
    levels: readonly EncodedLevels[],
    encoding: Encoding,
    room: number,
    encodeValues: (out: Address) => number,
  ): void {
    const page = this.#engine.allocate(levelsSize(levels) + room);
    const out = joinLevels(this.#engine, levels, page);
    const size = out + encodeValues(out) - page;
    const count = levels.reduce((sum, { entries }) => sum + entries, 0);
    const areWords = encoding === Encoding.PLAIN && this.#hasWords;
    this.pages.push(this.#store.add(page, { type: PageType.DATA_PAGE, size, count, encoding }, areWords));
  }
}

function pagesOf(pending: readonly PendingRows[]): PendingRows[][] {
  const pages: PendingRows[][] = [];
  let entries = Infinity;
  for (const rows of pending) {
    entries += rows.levels.entries;
    if (entries > MAX_PAGE_ENTRIES) {
      pages.push([]);
      entries = rows.levels.entries;
    }
    pages[pages.length - 1].push(rows);
  }
  return pages;
}

function joinNumbers(engine: ParquetEngine, rows: readonly PendingRows[]): LeafValues {
  const count = rows.reduce((sum, { levels }) => sum + levels.valueCount, 0);
  if (rows.length === 1) return { at: rows[0].numbers, count };
  const at = engine.allocate(2 * count);
  let end = at;
  for (const { numbers, levels } of rows) end = engine.move(numbers, 2 * levels.valueCount, end);
  return { at, count };
}
