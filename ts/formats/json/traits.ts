import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { SourceTraits } from '../../ingest/source-traits.js';
import { Role } from '../../wasm/abi.js';
import { malformed } from '../text/malformed.js';
import { scanInto } from '../text/text-chunk.js';
import { textWording } from '../text/wording.js';
import { adviseOnJson, adviseOnLength } from './advice.js';
import { parseJson } from './source-value.js';

function nameField({ engine, address }: Lane, field: Lane, name: string): void {
  const text = engine.encode(name);
  engine.kernels.nameField(address, field.address, text, engine.encodedLength);
}

const aliased = new WeakSet<Lane>();

/** Lets the scanner find the fields of a row by their aliases too. */
export function nameAliases(tree: LaneTree): void {
  const { root, settings } = tree;
  for (const [name, others] of settings.rules?.aliases ?? []) {
    const field = root.byName?.get(name) ?? tree.growField(root, name);
    if (!field || aliased.has(field)) continue;
    aliased.add(field);
    for (const other of others) nameField(root, field, other);
  }
}

export const JSON_TRAITS: SourceTraits = {
  isScanned: true,
  hasCells: false,
  onField(parent, field) {
    if (parent.role !== Role.Entries) nameField(parent, field, field.name);
  },
  malformed,
  wordingOf: textWording,
  adviseOnSyntax: adviseOnJson,
  adviseOnLength,
  onPositions: scanInto,
  // The slot of a row holds the row's text, whatever its kind.
  wholeValue: (lane, index) => parseJson(lane.spanText(index)),
};
