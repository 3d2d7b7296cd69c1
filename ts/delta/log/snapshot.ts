import { RowforgeError, summaryOf } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { DataType, StructType } from '../../types/index.js';
import {
  type Action,
  checkMetadata,
  corruptLog,
  type DataFile,
  type Metadata,
  type Protocol,
  type Transaction,
} from './actions.js';
import type { Checkpoint } from './checkpoint.js';
import { decodePath } from './names.js';
import { checkReadable, unsupported, unwritableFeatures } from './protocol.js';

/** What the protocol and the metadata of a table say. */
export interface Definition {
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  readonly schema: StructType;
  /** Throws if we would break a promise of the table by writing to it. */
  checkWritable(): void;
}

/** The actions of one commit that concern files and transactions. */
interface Changes {
  readonly version: number;
  readonly actions: readonly Action[];
}

interface State {
  /** The table, for messages. */
  readonly name: string;
  readonly limits: Limits;
  /** Finds a version anew, from the files that the log has now. */
  readonly load: (version: number) => Promise<Snapshot>;
  readonly version: number;
  readonly protocol?: Protocol;
  readonly metadata?: Metadata;
  readonly checkpoint?: Checkpoint;
  /** The commits since the checkpoint. */
  readonly tail: readonly Changes[];
  /** How the commit of this version starts. It tells this table from one that was made in its place. */
  readonly opening?: string;
}

/**
 * A table at one version. Its files stay in the checkpoint until they are asked for, so appending takes no more memory
 * as a table grows.
 */
export class Snapshot {
  #state: State;
  #definition: Definition | undefined;

  private constructor(state: State, definition?: Definition) {
    this.#state = state;
    this.#definition = definition;
  }

  /** What comes before the first commit. */
  static empty(name: string, limits: Limits, load: State['load']): Snapshot {
    return new Snapshot({ name, limits, load, version: -1, tail: [] });
  }

  get version(): number {
    return this.#state.version;
  }

  get checkpoint(): Checkpoint | undefined {
    return this.#state.checkpoint;
  }

  get opening(): string | undefined {
    return this.#state.opening;
  }

  /** `undefined` before the first commit. It throws for a table that we cannot read. */
  get definition(): Definition | undefined {
    if (this.version >= 0) this.#definition ??= define(this.#state);
    return this.#definition;
  }

  /** The table after the commit of `version`. */
  after(version: number, actions: readonly Action[], opening: string | undefined): Snapshot {
    const protocol = actions.findLast((action) => action.protocol)?.protocol;
    const metadata = actions.findLast((action) => action.metaData)?.metaData;
    const changes = { version, actions: actions.filter(({ add, remove, txn }) => add || remove || txn) };
    const state = { ...this.#state, ...(protocol && { protocol }), ...(metadata && { metadata }), version, opening };
    return new Snapshot(
      { ...state, tail: [...state.tail, changes] },
      protocol || metadata ? undefined : this.#definition,
    );
  }

  /** The same table, with the commits up to `checkpoint` left to that. */
  basedOn(checkpoint: Checkpoint): Snapshot {
    const tail = this.#state.tail.filter(({ version }) => version > checkpoint.id.version);
    return new Snapshot({ ...this.#state, checkpoint, tail }, this.#definition);
  }

  /** The last action on each file and the last of each application, since the checkpoint. */
  changes(): { files: Map<string, Action>; transactions: Map<string, Action> } {
    const [files, transactions] = [new Map<string, Action>(), new Map<string, Action>()];
    for (const action of this.#state.tail.flatMap(({ actions }) => actions)) {
      const file = action.add ?? action.remove;
      if (file) files.set(decodePath(file.path), action);
      else transactions.set((action.txn as Transaction).appId, action);
    }
    return { files, transactions };
  }

  /** The files that hold the table's rows, the oldest first. */
  files(): Promise<DataFile[]> {
    return this.withCheckpoint(async () => {
      const { files } = this.changes();
      const old = (await this.checkpoint?.files()) ?? [];
      const kept = old.filter(({ path }) => !files.has(decodePath(path)));
      return [...kept, ...[...files.values()].flatMap(({ add }) => add ?? [])];
    });
  }

  /** The last version that an application has committed. */
  transactionVersion(appId: string): Promise<Transaction['version'] | undefined> {
    return this.withCheckpoint(
      async () =>
        this.changes().transactions.get(appId)?.txn?.version ?? (await this.checkpoint?.transactions())?.get(appId),
    );
  }

  /** Runs `read`, which uses the checkpoint. If that has been deleted, the snapshot finds another, and `read` runs again. */
  async withCheckpoint<Result>(read: () => Promise<Result>): Promise<Result> {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof RowforgeError && error.code === 'PATH_NOT_FOUND')) throw error;
      const found = (await this.#state.load(this.version)).#state;
      // The table itself may have been deleted, and another made in its place.
      if (found.metadata?.id !== this.#state.metadata?.id) throw error;
      this.#state = found;
      return read();
    }
  }
}

function define({ name, limits, protocol, metadata }: State): Definition {
  if (!protocol || !metadata) throw corruptLog(`the log has no ${protocol ? 'metaData' : 'protocol'} action.`, name);
  checkMetadata(metadata, name);
  checkReadable(protocol, metadata, name);
  const schema = parseSchema(metadata, limits, name);
  let obstacles: string[] | undefined;
  function checkWritable(this: Definition): void {
    obstacles ??= unwritableFeatures(this.protocol, this.metadata, schema);
    if (obstacles.length > 0) throw unsupported('write', obstacles, name);
  }
  return { protocol, metadata, schema, checkWritable };
}

function parseSchema({ schemaString, partitionColumns }: Metadata, limits: Limits, table: string): StructType {
  let schema: unknown;
  try {
    schema = DataType.fromJson(schemaString, limits);
  } catch (cause) {
    if (!(cause instanceof RowforgeError) || cause.code === 'LIMIT_EXCEEDED') throw cause;
    const reason = `the schema cannot be read: ${summaryOf(cause)}`;
    throw new RowforgeError('DELTA_CORRUPT_LOG', reason, { file: table, cause });
  }
  if (!(schema instanceof StructType)) throw corruptLog('the schema is not a struct.', table);
  const names = schema.fieldNames();
  const missing = partitionColumns.find((name) => !names.includes(name));
  if (missing !== undefined) throw corruptLog(`the schema lacks the partition column '${missing}'.`, table);
  return schema;
}
