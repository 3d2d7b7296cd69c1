import { open } from 'node:fs/promises';
import { RowforgeError } from '../../errors.js';
import type { FoundFile, RandomAccess } from '../file-system.js';
import { ignore } from '../pull.js';
import { fileFault } from './faults.js';

const CHUNK = 2 ** 19;

/** The most that one system call is asked for. */
const LONGEST_READ = 2 ** 30;

const shrank = (file: string) =>
  new RowforgeError('FAILED_READ_FILE', 'the file became shorter while it was read.', { file });

/** Reads one chunk ahead of the consumer. With `borrow`, two buffers take turns, so a long file makes no garbage. */
export async function* readChunks({ name, size }: FoundFile, borrow: boolean): AsyncGenerator<Uint8Array> {
  const fail = fileFault('read', name);
  const handle = await open(name).catch(fail);
  const buffers: Uint8Array[] = [];
  const read = async (turn: number) => {
    if (!borrow || !buffers[turn]) buffers[turn] = new Uint8Array(Math.min(size ?? 2 ** 16, CHUNK));
    const { buffer, bytesRead } = await handle.read(buffers[turn], 0, buffers[turn].length, null).catch(fail);
    return buffer.subarray(0, bytesRead);
  };
  let ahead: Promise<Uint8Array> | undefined;
  let length = 0;
  try {
    for (let turn = 0; ; turn ^= 1) {
      const chunk = await (ahead ?? read(turn));
      if (chunk.length === 0) break;
      length += chunk.length;
      // A read from a pipe may never return, and would keep the handle from closing.
      ahead = size === undefined ? undefined : read(turn ^ 1);
      ahead?.catch(ignore);
      yield chunk;
    }
    if (length < (size ?? 0)) throw shrank(name);
  } finally {
    await ahead?.catch(ignore);
    await handle.close();
  }
}

export async function openFile({ name, size = 0 }: FoundFile): Promise<RandomAccess> {
  const fail = fileFault('read', name);
  const handle = await open(name).catch(fail);
  return {
    byteLength: size,
    async slice(start, end = size) {
      const bytes = new Uint8Array(Math.max(Math.min(end, size) - start, 0));
      for (let filled = 0; filled < bytes.length; ) {
        const wanted = Math.min(bytes.length - filled, LONGEST_READ);
        const { bytesRead } = await handle.read(bytes, filled, wanted, start + filled).catch(fail);
        if (bytesRead === 0) throw shrank(name);
        filled += bytesRead;
      }
      return bytes.buffer;
    },
    close: () => handle.close(),
  };
}
