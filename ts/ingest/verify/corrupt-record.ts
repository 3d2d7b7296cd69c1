// As in Spark, a declared string of this name gets the text of each row that `PERMISSIVE` has repaired.
import type { Settings } from '../../options.js';
import type { StructType } from '../../types/index.js';
import { Kind } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';

type CorruptSettings = Pick<Settings, 'mode'> & { readonly columnNameOfCorruptRecord?: string };

/** Where a declared schema has that column, or -1. */
export function placeOfCorrupt({ fields }: StructType, settings: CorruptSettings): number {
  const { mode, columnNameOfCorruptRecord = '_corrupt_record' } = settings;
  if (mode !== 'PERMISSIVE') return -1;
  return fields.findIndex(({ name, dataType }) => name === columnNameOfCorruptRecord && dataType.kind === 'string');
}

export function corruptLaneOf({ root, traits, settings }: LaneTree): Lane | undefined {
  return traits.isScanned && root.declared ? root.fields[placeOfCorrupt(root.type as StructType, settings)] : undefined;
}

/** Puts the text of a bad row into `lane`, unless the row has been dropped. The text may not have been UTF-8. */
export function putCorruptRecord(tree: LaneTree, lane: Lane, row: number, text: string): void {
  const { engine } = tree;
  if (tree.root.tag(row) === Kind.Dropped) return;
  lane.putSpan(row, Kind.String, engine.encode(text), engine.encodedLength);
  lane.kinds |= 1 << Kind.String;
  if (!tree.filled.includes(lane)) tree.filled.push(lane);
}
