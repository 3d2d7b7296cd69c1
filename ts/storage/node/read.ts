import { fstatSync, readSync, type Stats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { RowforgeError } from '../../errors.js';
import { bufferToLend, HEADROOM } from '../chunks.js';
import type { OpenedOrigin, Origin } from '../origin.js';
import { ignore } from '../pull.js';
import type { OpenText, StoredText } from '../stored-text.js';
import { fileFault } from './faults.js';
import { readTextRange } from './stored.js';

/** With its headroom, a chunk fills a scanner's window. */
const CHUNK = 2 ** 19 - HEADROOM;

/** The most that one system call is asked for. */
const MAX_READ_BYTES = 2 ** 30;

const shrank = (file: string) =>
  new RowforgeError('FAILED_READ_FILE', 'the file became shorter while it was read.', { file });

/** A chunk that comes within this many milliseconds was in the system's cache, or on a disk as fast. */
const PROMPT_MS = 2;
/** After this many reads that held up the thread, the rest are left to another. */
const MAX_SLOW_READS = 8;
/** The event loop gets a turn this often. V8 uses each to mark garbage on this thread, which it otherwise does on another. */
const TURN_MS = 20;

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

/** Reads on this thread for as long as a file answers promptly, and otherwise on another. */
class PromptReader {
  isPrompt = false;
  #slowReads = 0;
  readonly #handle: FileHandle;
  readonly #mayBePrompt: boolean;

  constructor(handle: FileHandle, mayBePrompt: boolean) {
    this.#handle = handle;
    this.#mayBePrompt = mayBePrompt;
  }

  async read(buffer: Uint8Array, at: number, length: number, position: number | null): Promise<{ bytesRead: number }> {
    const started = performance.now();
    // A read of many chunks would hold up the thread however prompt it is.
    const isHere = this.isPrompt && length <= 16 * CHUNK;
    const { bytesRead } = isHere
      ? { bytesRead: readSync(this.#handle.fd, buffer, at, length, position) }
      : await this.#handle.read(buffer, at, length, position);
    const wasSlow = performance.now() - started > PROMPT_MS * Math.max(1, length / CHUNK);
    if (wasSlow && isHere) this.#slowReads++;
    this.isPrompt = this.#mayBePrompt && !wasSlow && this.#slowReads < MAX_SLOW_READS;
    return { bytesRead };
  }
}

/**
 * With `borrow`, buffers are used again, so a long file makes no garbage. A slow file is read one chunk ahead, on
 * another thread. A prompt one is read on this thread: fetching its bytes from another core's cache would take longer.
 */
async function* readChunks(file: DiskFile, borrow: boolean): AsyncGenerator<Uint8Array> {
  const { name, path, size } = file;
  const fail = fileFault('read', name);
  const handle = await open(path).catch(fail);
  const buffers: Uint8Array[] = [];
  const chunkBytes = Math.min(size ?? 2 ** 16, CHUNK);
  const reader = new PromptReader(handle, size !== undefined);
  const read = async (turn: number) => {
    if (borrow) buffers[turn] ??= bufferToLend(chunkBytes);
    const buffer = buffers[turn] ?? new Uint8Array(chunkBytes);
    return buffer.subarray(0, (await reader.read(buffer, 0, buffer.length, null)).bytesRead);
  };
  let ahead: Promise<Uint8Array> | undefined;
  let length = 0;
  try {
    file.stats = await handle.stat().catch(fail);
    file.descriptor = handle.fd;
    for (let turn = 0, lastTurn = performance.now(); ; ) {
      const chunk = await (ahead ?? read(turn)).catch(fail);
      if (chunk.length === 0) break;
      length += chunk.length;
      // A read from a pipe may never return, and would keep the handle from closing.
      const readsAhead = size !== undefined && !reader.isPrompt;
      if (readsAhead) turn ^= 1;
      ahead = readsAhead ? read(turn) : undefined;
      ahead?.catch(ignore);
      yield chunk;
      if (performance.now() - lastTurn < TURN_MS) continue;
      await setImmediate();
      lastTurn = performance.now();
    }
    if (length < (size ?? 0)) throw shrank(name);
  } finally {
    if (file.descriptor === handle.fd) file.descriptor = undefined;
    await ahead?.catch(ignore);
    await handle.close();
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
  const handle = await open(path).catch(fail);
  const reader = new PromptReader(handle, true);
  let lent = new Uint8Array();
  return {
    byteLength: size,
    slice: async (start, end = size) => (await readRange(reader, name, start, Math.min(end, size))).buffer,
    borrow(start, end) {
      if (lent.length < end - start) lent = new Uint8Array(Math.ceil((end - start) * 1.25));
      return readRange(reader, name, start, end, lent.subarray(0, end - start));
    },
    async place() {
      const { ino, mtimeMs } = await handle.stat().catch(fail);
      return { name: path, ino, size, mtimeMs, start: 0 };
    },
    close: () => handle.close(),
  };
}

/** Bytes `start` up to `end`, which the file is known to have had. */
export async function readRange(
  handle: Pick<PromptReader, 'read'>,
  name: string,
  start: number,
  end: number,
  bytes = new Uint8Array(Math.max(end - start, 0)),
): Promise<Uint8Array<ArrayBuffer>> {
  for (let filled = 0; filled < bytes.length; ) {
    const wanted = Math.min(bytes.length - filled, MAX_READ_BYTES);
    const { bytesRead } = await handle.read(bytes, filled, wanted, start + filled).catch(fileFault('read', name));
    if (bytesRead === 0) throw shrank(name);
    filled += bytesRead;
  }
  return bytes;
}
