// Flags are counted a batch at a time, and the counts are added up in input order. A batch that is read again loses its
// counts with its columns, so neither inference nor threads can count a value twice.
import { MAX_NAMES_SHOWN } from '../../printable.js';
import { fieldPath } from '../../types/index.js';
import type { WarningLog } from '../../warnings.js';
import { Role, RowWarning } from '../../wasm/abi.js';
import { rowOf } from '../lanes/bad-value.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import { ignoredFieldsWording, type Wording } from '../names.js';
import type { Records } from '../records.js';
import { type Cases, type Flag, flaggedValue, isOfTextColumn } from './flags.js';
import { KINDS } from './kinds.js';
import { wordingOf } from './wording.js';

/** A tally is a warning if it has no more cases than this, among at least so many values. */
export const MAX_FEW = 2;
export const MIN_MANY = 30;

const NO_CASES: readonly Cases[] = [];

/** Counts the flags of the batch in the lanes, but for those in `badRows`. Rows must not have been dropped yet. */
export function countFlags(tree: LaneTree, records: Records, badRows?: ReadonlySet<number>): readonly Cases[] {
  if (tree.flags.length === 0) return NO_CASES;
  const groups = new Map<Lane, { flag: Flag; row: number }[][]>();
  for (const flag of badRows?.size ? tree.flags.flatMap((one) => one.each?.() ?? one) : tree.flags) {
    const row = rowOf(flag);
    if (row < 0 || row >= tree.rows || badRows?.has(row) || isOfTextColumn(flag)) continue;
    // The table gives its own warning for a value that it rescues.
    if (flag.cause === RowWarning.MixedKinds && flag.lane.binding && tree.settings.table?.rescuedColumn) continue;
    const byCause = groups.get(flag.lane) ?? [];
    groups.set(flag.lane, byCause);
    byCause[flag.cause] ??= [];
    byCause[flag.cause].push({ flag, row });
  }
  return [...groups.values()].flat().map((group) => {
    const { flag, row } = group.reduce((first, next) => (next.flag.index < first.flag.index ? next : first));
    const { lane, cause } = flag;
    const { file, line } = records.originOf(tree, row);
    const cases = { cause, path: lane.path, count: flag.count ?? group.length, row, file, line };
    if (cause === RowWarning.NullWord) return { ...cases, wording: nullWordWording(flag, tree) };
    if (cause !== RowWarning.IgnoredField) {
      return { ...cases, wording: wordingOf(cause, lane, flaggedValue(flag), tree) };
    }
    const ignored = distinctKeys(group.map((one) => one.flag));
    const [reason, advice] = wordingOf(cause, lane, ignored, tree);
    const wording: Wording = [reason, (lane.role === Role.Root && records.adviseOnRow?.(tree, row)) || advice];
    return { ...cases, wording, keys: { ignored, fields: lane.columns.map(({ name }) => name) } };
  });
}

const lastNullWords = new WeakMap<Lane, { readonly basis: readonly unknown[]; readonly wording: Wording }>();

/** Batch after batch has the same word, and to word its warning takes longer than to read the column. */
function nullWordWording(flag: Flag, tree: LaneTree): Wording {
  const { lane } = flag;
  const basis = [flaggedValue(flag), lane.type, lane.nullable];
  let last = lastNullWords.get(lane);
  if (!last?.basis.every((part, at) => part === basis[at])) {
    last = { basis, wording: wordingOf(flag.cause, lane, basis[0], tree) };
    lastNullWords.set(lane, last);
  }
  return last.wording;
}

/** One more than a message shows. Row after row has the same keys, so their bytes are compared before any is decoded. */
function distinctKeys(flags: readonly Flag[]): string[] {
  const { bytes } = flags[0].lane.engine;
  const isSame = ({ at: a = 0, length, value }: Flag, { at: b = 0, ...other }: Flag): boolean => {
    if (length !== other.length || value !== other.value) return false;
    for (let i = 0; i < (length ?? 0); i++) if (bytes[a + i] !== bytes[b + i]) return false;
    return true;
  };
  const distinct: Flag[] = [];
  for (const flag of flags) {
    if (!distinct.some((seen) => isSame(seen, flag)) && distinct.push(flag) > MAX_NAMES_SHOWN) break;
  }
  return distinct.map((flag) => String(flaggedValue(flag) ?? ''));
}

/** The empty rows that the last fill passed over. They are no rows of the batch, and only its first fill sees them all. */
export function countSkipped(tree: LaneTree, records: Records): readonly Cases[] {
  const { skipped, root } = tree;
  if (skipped.length === 0) return NO_CASES;
  const cause = RowWarning.EmptyRow;
  const { file, line } = records.originOf(tree, 0, skipped[0]);
  return [{ cause, path: '', count: skipped.length, file, line, wording: wordingOf(cause, root, '', tree) }];
}

/** The cases of the batches that are finished. */
export class CaseLog {
  #cases: Map<string, Cases> | undefined;
  /** The tallies that are decided, by their keys. The others stay in `#cases`. */
  #decided: Set<string> | undefined;

  add(batch: readonly Cases[], firstRow: number): void {
    for (const cases of batch) {
      this.#cases ??= new Map();
      const key = `${cases.cause} ${cases.path}`;
      if (this.#decided?.has(key)) continue;
      const first = this.#cases.get(key);
      const row = cases.row === undefined ? undefined : firstRow + cases.row;
      this.#cases.set(key, first ? joined(first, { ...cases, row }) : { ...cases, row });
    }
  }

  /** Hands the cases since the last call on, as warnings. */
  moveTo(warnings: WarningLog): void {
    for (const [key, { cause, path, wording, keys, among, ...place }] of this.#cases ?? []) {
      if (among !== undefined && place.count <= MAX_FEW && (place.count === 0 || among < MIN_MANY)) continue;
      this.#cases?.delete(key);
      if (among !== undefined) {
        this.#decided = (this.#decided ?? new Set()).add(key);
        if (place.count > MAX_FEW) continue;
      }
      const [reason, advice] = wording;
      const where = keys ? fieldPath(path, keys.ignored[0]) : path || undefined;
      warnings.add(KINDS[cause], reason, { ...place, path: where, advice });
    }
  }
}

function joined(first: Cases, later: Cases): Cases {
  const count = first.count + later.count;
  if (first.among !== undefined)
    return { ...(first.count > 0 ? first : later), count, among: first.among + (later.among ?? 0) };
  if (!first.keys || !later.keys) return { ...first, count };
  const ignored = [...new Set([...first.keys.ignored, ...later.keys.ignored])].slice(0, MAX_NAMES_SHOWN + 1);
  if (ignored.length === first.keys.ignored.length) return { ...first, count };
  const [reason] = ignoredFieldsWording(ignored, first.keys.fields);
  return { ...first, count, keys: { ...first.keys, ignored }, wording: [reason, first.wording[1]] };
}
