import { fstatSync, type Stats } from 'node:fs';
import { RowforgeError } from '../../errors.js';
import { bufferToLend, HEADROOM } from '../chunks.js';
import type { OpenedOrigin, Origin } from '../origin.js';
import { ignore } from '../pull.js';
import type { OpenText, StoredText } from '../stored-text.js';
import { fileFault } from './faults.js';
import { OpenFile } from './open-file.js';
import { readTextRange } from './stored.js';

/** This is how far apart a file's windows end (`windowEnd`). Any other size would have each window copied together. */
const CHUNK = 2 ** 20 - HEADROOM;

/** The most that one system call is asked for. */
const MAX_READ_BYTES = 2 ** 30;

const shrank = (file: string) =>
  new RowforgeError('FAILED_READ_FILE', 'the file became shorter while it was read.', { file });

/** `name` is the file as messages show it, and `size` is absent if it can only be read from start to end. */
interface DiskFile {
  readonly name: string;
  readonly path: string;
  readonly size?: number;
  /** The state that it had when its reading began. */
  stats?: Stats;
  /** Set for as long as that reading has it open. */
  descriptor?: number;
}

export function fileOrigin(file: DiskFile): Origin {
  const { name, size } = file;
  return {
    name,
    size,
    read: (borrow) => readChunks(file, borrow),
    storedText: size ? (start) => storedText(file, start) : undefined,
    open: () => (size === undefined ? undefined : openFile(file)),
  };
}

/**
 * With `borrow`, buffers are used again, so a long file makes no garbage. A slow file is read one chunk ahead, on
 * another thread. A prompt one is read on this thread: fetching its bytes from another core's cache would take longer.
 */
async function* readChunks(file: DiskFile, borrow: boolean): AsyncGenerator<Uint8Array> {
  const { name, path, size } = file;
  const fail = fileFault('read', name);
  const handle = await OpenFile.at(path, size !== undefined).catch(fail);
  const buffers: Uint8Array[] = [];
  const chunkBytes = Math.min(size ?? 2 ** 16, CHUNK);
  const read = async (turn: number) => {
    if (borrow) buffers[turn] ??= bufferToLend(chunkBytes);
    const buffer = buffers[turn] ?? new Uint8Array(chunkBytes);
    return buffer.subarray(0, await handle.read(buffer, null));
  };
  let ahead: Promise<Uint8Array> | undefined;
  let length = 0;
  try {
    file.stats = handle.stats;
    file.descriptor = handle.descriptor;
    for (let turn = 0; ; ) {
      const chunk = await (ahead ?? read(turn)).catch(fail);
      if (chunk.length === 0) break;
      length += chunk.length;
      // A read from a pipe may never return, and would keep the handle from closing.
      const readsAhead = size !== undefined && !handle.isPrompt;
      if (readsAhead) turn ^= 1;
      ahead = readsAhead ? read(turn) : undefined;
      ahead?.catch(ignore);
      yield chunk;
    }
    if (length < (size ?? 0)) throw shrank(name);
  } finally {
    if (file.descriptor === handle.descriptor) file.descriptor = undefined;
    await ahead?.catch(ignore);
    handle.close();
  }
}

function storedText(file: DiskFile, start: number): Omit<StoredText, 'reach'> {
  const { ino, size, mtimeMs } = file.stats as Stats;
  const place = { name: file.name, ino, size, mtimeMs, start };
  function whileOpen(): OpenText {
    const { descriptor } = file;
    const open = { ...place, descriptor };
    return {
      place: open,
      size: () => Math.max(size, descriptor === undefined ? 0 : fstatSync(descriptor).size) - start,
      read: (range, buffer) => readTextRange(open, range, buffer),
    };
  }
  return { size: size - start, start, whileOpen, read: (range, buffer) => readTextRange(place, range, buffer) };
}

async function openFile({ name, path, size = 0 }: DiskFile): Promise<OpenedOrigin> {
  const fail = fileFault('read', name);
  const handle = await OpenFile.at(path, true).catch(fail);
  let lent = new Uint8Array();
  return {
    byteLength: size,
    slice: async (start, end = size) => (await readRange(handle, name, start, Math.min(end, size))).buffer,
    borrow(start, end) {
      if (lent.length < end - start) lent = new Uint8Array(Math.ceil((end - start) * 1.25));
      return readRange(handle, name, start, end, lent.subarray(0, end - start));
    },
    async place() {
      const { ino, mtimeMs } = handle.stats;
      return { name: path, ino, size, mtimeMs, start: 0, descriptor: handle.descriptor };
    },
    close: async () => handle.close(),
  };
}

/** Bytes `start` up to `end`, which the file is known to have had. */
export async function readRange(
  handle: OpenFile,
  name: string,
  start: number,
  end: number,
  bytes = new Uint8Array(Math.max(end - start, 0)),
): Promise<Uint8Array<ArrayBuffer>> {
  for (let filled = 0; filled < bytes.length; ) {
    const wanted = bytes.subarray(filled, filled + MAX_READ_BYTES);
    const bytesRead = await handle.read(wanted, start + filled).catch(fileFault('read', name));
    if (bytesRead === 0) throw shrank(name);
    filled += bytesRead;
  }
  return bytes;
}
