// What an overwrite removes. It never removes a row that another writer has appended since it began.
import type { TableVersion } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { Store } from '../../storage/store.js';
import { type Action, type Add, parseCommit, removalOf } from '../log/actions.js';
import { commitName, decodePath } from '../log/names.js';
import type { Snapshot } from '../log/snapshot.js';

/** What one commit did to the rows. */
interface RowChanges {
  readonly added: readonly Add[];
  readonly removed: readonly string[];
  /** Whether it was an overwrite of the whole table. */
  readonly isOverwrite: boolean;
}

/** An overwrite that began from `start`. */
export class Overwrite {
  readonly #store: Store;
  readonly #start: Snapshot;
  readonly #commits = new Map<number, Promise<RowChanges>>();

  constructor(store: Store, start: Snapshot) {
    this.#store = store;
    this.#start = start;
  }

  /** The actions that take the old rows out of `latest`. `readFrom` tells where the new rows were read. */
  async actions(latest: Snapshot, readFrom: readonly TableVersion[], replacesSchema: boolean): Promise<Action[]> {
    const id = latest.definition?.metadata.id;
    const own = readFrom.filter(({ tableId }) => tableId === id);
    const appended = new Map<string, Add>();
    if (own.length > 0) {
      // Rows that were read at a named version restore it. Any others stand for the table as it was then.
      const since = Math.min(...own.map(({ version, isNamed }) => (isNamed ? latest.version : version)));
      for (let version = since + 1; version <= latest.version; version++) {
        const { added, removed } = await this.#changesOf(version);
        if (added.length + removed.length === 0) continue;
        throw this.#conflict(
          `the rows were read from version ${since}, and version ${version} has changed the table since`,
        );
      }
    } else {
      const since = this.#start.definition?.metadata.id === id ? this.#start.version : -1;
      for (let version = since + 1; version <= latest.version; version++) {
        const { added, removed, isOverwrite } = await this.#changesOf(version);
        // The files of an update or a merge hold old rows among the new.
        const isMixed = removed.length > 0 && (added.length > 0 || appended.size > 0);
        if (!isOverwrite && (isMixed || (replacesSchema && added.length > 0))) {
          throw this.#conflict(`version ${version} has changed rows in a way that this overwrite cannot keep`);
        }
        for (const path of removed) appended.delete(path);
        if (!isOverwrite) for (const add of added) appended.set(decodePath(add.path), add);
      }
    }
    const removals = (await latest.files()).filter(({ path }) => !appended.delete(decodePath(path)));
    // What is left has been compacted with old rows. Its first files are still there, and come back.
    return [...removals.map((file) => removalOf(file, true)), ...[...appended.values()].map((add) => ({ add }))];
  }

  #changesOf(version: number): Promise<RowChanges> {
    if (!this.#commits.has(version)) this.#commits.set(version, this.#read(version));
    return this.#commits.get(version) as Promise<RowChanges>;
  }

  async #read(version: number): Promise<RowChanges> {
    const name = commitName(version);
    const commit = await this.#store.get(name);
    if (!commit) throw this.#conflict(`the log no longer tells what version ${version} has changed`);
    const actions = parseCommit(commit.bytes, this.#store.describe(name));
    const { mode, predicate = '[]' } =
      actions.find(({ commitInfo }) => commitInfo)?.commitInfo?.operationParameters ?? {};
    return {
      added: actions.flatMap(({ add }) => (add && add.dataChange !== false ? add : [])),
      removed: actions.flatMap(({ remove }) => (remove && remove.dataChange !== false ? decodePath(remove.path) : [])),
      isOverwrite: mode === 'Overwrite' && predicate === '[]',
    };
  }

  #conflict(cause: string): RowforgeError {
    return new RowforgeError('DELTA_CONCURRENT_WRITE', `${cause}, so nothing was replaced.`, {
      file: this.#store.describe(''),
      advice: 'Read the table again, and repeat the overwrite. To go back to an old version, read it with version.',
    });
  }
}
