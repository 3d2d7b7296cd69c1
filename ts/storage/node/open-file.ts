import { closeSync, fstatSync, open, openSync, read, readSync, type Stats } from 'node:fs';
import { callDisk, type DiskCall, isPrompt, onOtherThread } from './prompt.js';

/** Closes the file of a stream that was dropped halfway. */
const abandoned = new FinalizationRegistry<number>(closeSync);

/** A file that is open for reading. */
export class OpenFile {
  readonly descriptor: number;
  /** Its state when it was opened. */
  readonly stats: Stats;
  readonly #path: string;
  #reads = 0;
  #isClosed = false;

  /** `isRegular` says that the path is known to be no pipe, whose opening waits for a writer. */
  static async at(path: string, isRegular: boolean): Promise<OpenFile> {
    const call: DiskCall<number> = { sync: () => openSync(path, 'r'), async: (done) => open(path, 'r', done) };
    const descriptor = await (isRegular ? callDisk(path, call) : onOtherThread(call));
    try {
      // Opening the file has brought its state into the system's cache.
      return new OpenFile(path, descriptor, fstatSync(descriptor));
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
  }

  private constructor(path: string, descriptor: number, stats: Stats) {
    this.#path = path;
    this.descriptor = descriptor;
    this.stats = stats;
    abandoned.register(this, descriptor, this);
  }

  get isPrompt(): boolean {
    return isPrompt(this.#path);
  }

  /** Reads at `position`, or else after the last read, and gives the number of bytes. */
  async read(buffer: Uint8Array, position: number | null): Promise<number> {
    // The descriptor may be another file's by now.
    if (this.#isClosed) throw new Error('the file is closed');
    const { descriptor } = this;
    const bytes = buffer.length;
    const call: DiskCall<number> = {
      bytes,
      sync: () => readSync(descriptor, buffer, 0, bytes, position),
      async: (done) => read(descriptor, buffer, 0, bytes, position, done),
    };
    this.#reads++;
    try {
      // Files such as those of /proc give their size as 0, and may wait for something to say.
      return await (this.stats.isFile() && this.stats.size > 0 ? callDisk(this.#path, call) : onOtherThread(call));
    } finally {
      if (--this.#reads === 0 && this.#isClosed) this.#release();
    }
  }

  /** Reads that have begun go on to their end first. */
  close(): void {
    if (!this.#isClosed && this.#reads === 0) this.#release();
    this.#isClosed = true;
  }

  #release(): void {
    abandoned.unregister(this);
    closeSync(this.descriptor);
  }
}
