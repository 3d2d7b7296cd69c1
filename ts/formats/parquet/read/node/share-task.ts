// Decodes some columns of a row group on another thread, which fetches them from the disk itself.
import { internalSettings } from '../../../../columns/with-warnings.js';
import { Pacer } from '../../../../pacer.js';
import { type Place, readTextRange } from '../../../../storage/node/stored.js';
import { check, MAX_OFFSET } from '../../../arrow/faults.js';
import type { ArrowArray } from '../../../arrow/foreign.js';
import { returnParquetEngine, takeParquetEngine } from '../../engine.js';
import { type ParquetFooter, readFooter } from '../footer.js';
import { readColumns } from '../row-group.js';
import type { Decoded, DecodeTask } from '../share.js';

let last: { readonly reading: number; readonly footer: ParquetFooter } | undefined;

const buffersOf = ({ nullBitmap, valueOffsets, values, micros, children = [] }: ArrowArray): ArrayBufferLike[] => [
  ...[nullBitmap, valueOffsets, values, micros].flatMap((view) => (view?.byteLength ? view.buffer : [])),
  ...children.flatMap(buffersOf),
];

export async function decodeColumns(task: DecodeTask, transfer: ArrayBuffer[]): Promise<Decoded> {
  const { reading, group, indexes } = task;
  const place = task.place as Place;
  const settings = internalSettings(task.settings);
  let lent = new Uint8Array();
  const access = {
    byteLength: place.size,
    slice: async (start: number, end = place.size) =>
      readTextRange(place, { offset: start, length: end - start }).buffer as ArrayBuffer,
    async borrow(start: number, end: number) {
      if (lent.length < end - start) lent = new Uint8Array(end - start);
      return readTextRange(place, { offset: start, length: end - start }, lent);
    },
    close: async () => {},
  };
  if (last?.reading !== reading) last = { reading, footer: await readFooter(access, settings) };
  const { footer } = last;

  const counts = { bytes: 0, pageBytes: 0 };
  const counter = (name: keyof typeof counts) => (bytes: number) => {
    counts[name] += bytes;
    check(counts[name] <= Math.min(settings.maxDecompressedBytes, MAX_OFFSET), 'a limit may have been passed');
  };
  const engine = takeParquetEngine();
  try {
    const counters = { countBytes: counter('bytes'), countPageBytes: counter('pageBytes') };
    const context = { ...counters, access, footer, engine, pacer: new Pacer() };
    const arrays = await readColumns(footer.rowGroups[group], indexes, 0, context);
    transfer.push(...new Set(arrays.flatMap(buffersOf) as ArrayBuffer[]));
    return { arrays, ...counts };
  } finally {
    returnParquetEngine(engine);
  }
}
