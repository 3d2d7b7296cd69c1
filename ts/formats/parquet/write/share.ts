// The columns that another thread encodes, as the writing thread sees them. share-task.ts is the other side.
import { ignore } from '../../../storage/pull.js';
import type { Thread } from '../../../threads/threads.js';
import { StructType } from '../../../types/index.js';
import { copyRanges } from '../../columnar/copy.js';
import type { BatchRange } from '../../columnar/groups.js';
import type { EncodeSettings } from '../options.js';
import type { EncodedChunks } from './row-group.js';

/** What the thread is asked to do for the share `id`. */
export type ShareTask = { readonly id: number } & (
  | {
      readonly step: 'open';
      readonly schema: string;
      readonly compression: EncodeSettings['compression'];
      readonly groupsToSkip: number[][];
    }
  | { readonly step: 'add'; readonly ranges: readonly BatchRange[]; readonly buffer: ArrayBuffer }
  | { readonly step: 'finish' | 'close' }
);

/** The answer to `add`. The buffer comes back, to be filled again. */
export interface Added {
  readonly encodedBytes: number;
  readonly buffer: ArrayBuffer;
}

let nextId = 0;

/** Columns `start` to `end` of a file, on `thread`. It must be closed. */
export class Share {
  readonly #id = nextId++;
  readonly #thread: Thread;
  readonly #release: () => void;
  readonly #schema: StructType;
  readonly #start: number;
  readonly #spareBuffers: ArrayBuffer[] = [];

  constructor(
    thread: Thread,
    { fields }: StructType,
    start: number,
    end: number,
    { compression }: EncodeSettings,
    groupsToSkip: number[][],
  ) {
    this.#thread = thread;
    this.#release = thread.hold();
    this.#schema = new StructType(fields.slice(start, end));
    this.#start = start;
    this.#run({ id: this.#id, step: 'open', schema: this.#schema.json(), compression, groupsToSkip });
  }

  /** Gives how much the share's pages and dictionaries take with these rows. */
  add(whole: readonly BatchRange[]): Promise<number> {
    const { ranges, buffer } = copyRanges(this.#schema, this.#start, whole, this.#spareBuffers.pop());
    const added = this.#run<Added>({ id: this.#id, step: 'add', ranges, buffer }, [buffer]).then((answer) => {
      this.#spareBuffers.push(answer.buffer);
      return answer.encodedBytes;
    });
    added.catch(ignore);
    return added;
  }

  finish(): Promise<EncodedChunks> {
    return this.#run({ id: this.#id, step: 'finish' });
  }

  close(): void {
    this.#run({ id: this.#id, step: 'close' });
    this.#release();
  }

  /** A failure need not be awaited, since every later task of the share fails too. */
  #run<Result>(task: ShareTask, transfer?: ArrayBuffer[]): Promise<Result> {
    const result = this.#thread.run<Result>('encodeColumns', task, transfer);
    result.catch(ignore);
    return result;
  }
}
