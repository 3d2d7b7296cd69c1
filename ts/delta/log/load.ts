// Finds the state of a table from its log.
import { RowforgeError } from '../../errors.js';
import type { TableFolder } from '../folder.js';
import { corruptLog, parseCommit } from './actions.js';
import { Checkpoint, readLastCheckpoint } from './checkpoint.js';
import { type CheckpointId, checkpointNames, commitName, LOG_FOLDER, parseLogName } from './names.js';
import { unsupported } from './protocol.js';
import { Snapshot } from './snapshot.js';

/** Commits are fetched this many at a time: few at first, because mostly there are none. */
const FIRST_WINDOW = 2;
const MAX_WINDOW = 16;

/** Writers start a commit with its time, and most with an id. */
const OPENING_BYTES = 256;

export const openingOf = (commit: Uint8Array): string => String.fromCharCode(...commit.subarray(0, OPENING_BYTES));

async function readOpening(folder: TableFolder, version: number): Promise<string | undefined> {
  const bytes = await folder.get(commitName(version), { start: 0, end: OPENING_BYTES });
  return bytes && openingOf(bytes);
}

const emptyIn = (folder: TableFolder): Snapshot =>
  Snapshot.empty(folder.describe(), folder.limits, (version) => loadVersion(folder, version));

/** The newest state, reached from `known` where that is still part of the log. */
export async function loadLatest(folder: TableFolder, known = emptyIn(folder)): Promise<Snapshot> {
  try {
    const start = await findStart(folder, known);
    if (start) return await replay(folder, start);
  } catch (error) {
    // What is gone or damaged may lie before a newer checkpoint. If it does not, the listing meets it again.
    if (!(error instanceof RowforgeError && ['PATH_NOT_FOUND', 'DELTA_CORRUPT_LOG'].includes(error.code))) throw error;
  }
  return loadVersion(folder);
}

/**
 * A state from which the later commits can be asked for by name, which spares a listing that grows with the log.
 * A log is cleaned up from its start, so that holds for a state whose own commit is still there. After any other, an
 * absent commit may be one that was cleaned up, and a new commit under its name would never be read.
 */
async function findStart(folder: TableFolder, known: Snapshot): Promise<Snapshot | undefined> {
  const [last, opening] = await Promise.all([
    readLastCheckpoint(folder),
    known.version >= 0 ? readOpening(folder, known.version) : undefined,
  ]);
  if (opening !== undefined && opening === known.opening && (last?.version ?? -1) <= known.version) {
    const isNewer = last && last.version > (known.checkpoint?.id.version ?? -1) && (await isComplete(folder, last));
    return isNewer ? known.basedOn(new Checkpoint(folder, last)) : known;
  }
  const hinted = last && (await loadCheckpoint(folder, last));
  return hinted?.opening === undefined ? undefined : hinted;
}

async function isComplete(folder: TableFolder, id: CheckpointId): Promise<boolean> {
  for (const name of checkpointNames(id)) if (!(await folder.get(name, { start: 0, end: 1 }))) return false;
  return true;
}

/** The state at `version`, or the newest, found by a listing of the log. */
export async function loadVersion(folder: TableFolder, version?: number): Promise<Snapshot> {
  const { first, latest, checkpoints, hasV2 } = await listLog(folder);
  const id = checkpoints.find((checkpoint) => checkpoint.version <= (version ?? latest));
  if (hasV2) throw unsupported('read', ['v2Checkpoint'], folder.describe());
  if (version !== undefined && latest >= 0 && (version > latest || (!id && first > 0))) {
    const earliest = first === 0 ? 0 : (checkpoints.at(-1)?.version ?? first);
    const reason = `there is no version ${version}. The log has ${earliest} to ${latest}.`;
    throw new RowforgeError('DELTA_VERSION_NOT_FOUND', reason, { file: folder.describe() });
  }
  const snapshot = await replay(folder, id ? await loadCheckpoint(folder, id) : emptyIn(folder), version);
  if (snapshot.version < Math.min(version ?? latest, latest)) throw missingCommit(folder, snapshot.version + 1);
  return snapshot;
}

/** The first and last versions, and the checkpoints that have all their parts, the newest first. */
async function listLog(folder: TableFolder) {
  let [first, latest, hasV2] = [Infinity, -1, false];
  const partsSeen = new Map<string, number>();
  const checkpoints: CheckpointId[] = [];
  for await (const name of folder.list(LOG_FOLDER)) {
    const entry = parseLogName(name);
    if (!entry) continue;
    const { kind, version, parts } = entry;
    latest = Math.max(latest, version);
    if (kind === 'commit') first = Math.min(first, version);
    else if (kind === 'v2') hasV2 = true;
    else {
      const seen = (partsSeen.get(`${version} ${parts}`) ?? 0) + 1;
      partsSeen.set(`${version} ${parts}`, seen);
      if (seen === (parts ?? 1)) checkpoints.push({ version, parts });
    }
  }
  return { first, latest, hasV2, checkpoints: checkpoints.sort((a, b) => b.version - a.version) };
}

async function loadCheckpoint(folder: TableFolder, id: CheckpointId): Promise<Snapshot> {
  const checkpoint = new Checkpoint(folder, id);
  const [actions, opening] = await Promise.all([checkpoint.definition(), readOpening(folder, id.version)]);
  return emptyIn(folder).after(id.version, actions, opening).basedOn(checkpoint);
}

const missingCommit = (folder: TableFolder, version: number) =>
  corruptLog('the commit is missing, though later ones are there.', folder.describe(commitName(version)));

/** Applies the commits that follow `start`, up to version `end`. */
async function replay(folder: TableFolder, start: Snapshot, end = Infinity): Promise<Snapshot> {
  let snapshot = start;
  for (let window = FIRST_WINDOW; snapshot.version < end; window = Math.min(window * 2, MAX_WINDOW)) {
    const next = snapshot.version + 1;
    const names = Array.from({ length: Math.min(window, end - next + 1) }, (_, index) => commitName(next + index));
    const commits = await Promise.all(names.map((name) => folder.get(name)));
    const count = commits.findLastIndex(Boolean) + 1;
    for (const [index, name] of names.slice(0, count).entries()) {
      // A commit may have arrived between its request and that of the next.
      const bytes = commits[index] ?? (await folder.get(name));
      if (!bytes) throw missingCommit(folder, next + index);
      snapshot = snapshot.after(next + index, parseCommit(bytes, folder.describe(name)), openingOf(bytes));
    }
    // One absent name might be a gap. Two are taken for the end.
    if (count <= names.length - FIRST_WINDOW || count === 0) break;
  }
  return snapshot;
}
