// The header of a page, in Thrift's compact protocol. hyparquet and hyparquet-writer export nothing for one.
// The ids of its fields are those of parquet.thrift.

import { check } from '../arrow/faults.js';
import { type Fields, Thrift, ThriftReader } from './thrift.js';

export enum PageType {
  DATA_PAGE,
  INDEX_PAGE,
  DICTIONARY_PAGE,
  DATA_PAGE_V2,
}

export enum Encoding {
  PLAIN = 0,
  PLAIN_DICTIONARY = 2,
  RLE,
  BIT_PACKED,
  DELTA_BINARY_PACKED,
  DELTA_LENGTH_BYTE_ARRAY,
  DELTA_BYTE_ARRAY,
  RLE_DICTIONARY,
  BYTE_STREAM_SPLIT,
  ALP,
}

export interface PageHeader {
  readonly type: PageType;
  /** The bytes of the page before and after compression. */
  readonly size: number;
  readonly storedSize: number;
  readonly crc: number | undefined;
  /** Its entries, or the dictionary's values. */
  readonly count: number;
  readonly encoding: Encoding;
}

export interface Page extends PageHeader {
  /** Where its stored bytes start. */
  readonly start: number;
  /** Of the repetition levels and of the definition levels: in version 1 the encodings, and in version 2 the sizes. */
  readonly levels: readonly [number, number];
  readonly isCompressed: boolean;
}

const MALFORMED = 'a page header is malformed';

function natural(value: Fields[number]): number {
  check(typeof value === 'number' && value >= 0, MALFORMED);
  return value;
}

/** The page whose header starts at `at`. */
export function readPage(bytes: Uint8Array, at: number): Page {
  const reader = new ThriftReader(bytes, at, MALFORMED);
  const fields = reader.struct(0);
  const type: PageType = natural(fields[1]);
  // Each type of page has a struct of its own, from field 5 on.
  const own = type === PageType.INDEX_PAGE ? [0, 0, 0] : fields[5 + type];
  check(type <= PageType.DATA_PAGE_V2 && Array.isArray(own), MALFORMED);
  const isV2 = type === PageType.DATA_PAGE_V2;
  const levels = isV2 ? [own[6], own[5]] : type === PageType.DATA_PAGE ? [own[4], own[3]] : [];
  return {
    type,
    size: natural(fields[2]),
    storedSize: natural(fields[3]),
    crc: fields[4] as number | undefined,
    count: natural(own[1]),
    encoding: natural(own[isV2 ? 4 : 2]),
    start: reader.at,
    levels: [natural(levels[0] ?? 0), natural(levels[1] ?? 0)],
    isCompressed: !isV2 || own[7] !== false,
  };
}

export const MAX_HEADER_SIZE = 48;

/** Writes the header of a dictionary page or of a data page of version 1, and returns its end. */
export function writePageHeader(header: PageHeader & { readonly crc: number }, bytes: Uint8Array, at: number): number {
  const nextField = (value: number) => {
    bytes[at++] = 16 | Thrift.I32;
    let zigzag = ((value << 1) ^ (value >> 31)) >>> 0;
    for (; zigzag >= 128; zigzag >>>= 7) bytes[at++] = zigzag | 128;
    bytes[at++] = zigzag;
  };
  nextField(header.type);
  nextField(header.size);
  nextField(header.storedSize);
  nextField(header.crc);
  bytes[at++] = ((1 + header.type) << 4) | Thrift.Struct;
  nextField(header.count);
  nextField(header.encoding);
  if (header.type === PageType.DATA_PAGE) {
    nextField(Encoding.RLE);
    nextField(Encoding.RLE);
  }
  bytes[at++] = 0;
  bytes[at++] = 0;
  return at;
}
