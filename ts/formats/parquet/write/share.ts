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
  /** The milliseconds that each column of the group has taken so far. */
  readonly costs: readonly number[];
  readonly buffer: ArrayBuffer;
}

/** The answer to `finish`. */
export interface FinishedGroup extends EncodedChunks {
  readonly groupsToSkip: readonly number[][];
}

let nextId = 0;

/** Columns `start` to `end` of a file, on `thread`. It must be closed. */
export class Share {
  /** As of the last group that the thread has finished. */
  groupsToSkip: readonly number[][];
  readonly #id = nextId++;
  readonly #thread: Thread;
  readonly #release: () => void;
  readonly #schema: StructType;
  readonly #start: number;
  readonly #spareBuffers: ArrayBuffer[] = [];
  /** The milliseconds that each column has taken of late, for a byte of whole rows. */
  #costs: readonly number[];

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
    this.groupsToSkip = groupsToSkip;
    this.#costs = this.#schema.fields.map(() => 0);
    this.#run({ id: this.#id, step: 'open', schema: this.#schema.json(), compression, groupsToSkip });
  }

  /** Gives how much the share's pages and dictionaries take with these rows, which bring the group to `groupBytes`. */
  add(whole: readonly BatchRange[], groupBytes: number): Promise<number> {
    const { ranges, buffer } = copyRanges(this.#schema, this.#start, whole, this.#spareBuffers.pop());
    const added = this.#run<Added>({ id: this.#id, step: 'add', ranges, buffer }, [buffer]).then((answer) => {
      this.#spareBuffers.push(answer.buffer);
      this.#costs = answer.costs.map((ms) => ms / groupBytes);
      return answer.encodedBytes;
    });
    added.catch(ignore);
    return added;
  }

  /** About how many milliseconds each column takes in a group of `bytes`. */
  costsOf(bytes: number): number[] {
    return this.#costs.map((ms) => ms * bytes);
  }

  finish(): Promise<EncodedChunks> {
    const finished = this.#run<FinishedGroup>({ id: this.#id, step: 'finish' }).then((answer) => {
      this.groupsToSkip = answer.groupsToSkip;
      return answer;
    });
    finished.catch(ignore);
    return finished;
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
