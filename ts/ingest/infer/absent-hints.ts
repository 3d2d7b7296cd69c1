import { advise, IGNORE_WARNINGS, option } from '../../advice.js';
import { preview } from '../../printable.js';
import { fieldPath } from '../../types/index.js';
import { misspelt } from '../../types/nearest.js';
import type { WarningKind } from '../../warnings.js';
import { Role } from '../../wasm/abi.js';
import type { OpenTree } from '../lanes/open-tree.js';

export const HINT_UNUSED: WarningKind = { code: 'HINT_UNUSED', options: [] };

/** Adds the hinted fields that no row has had. Data drifts, so that is a warning only beside a key that is nearly the same. */
export function addAbsentHints(tree: OpenTree): void {
  // The list grows as lanes are added, so their own hints are met too.
  for (const lane of tree.lanes) {
    if (lane.hint?.element) tree.elementsOf(lane);
    for (const [name, hint] of lane.hint?.fields ?? []) {
      if (lane.fields.some((field) => field.hint === hint)) continue;
      const near = misspelt(
        name,
        lane.fields.filter((field) => !field.hint).map((field) => field.name),
      );
      if (near !== undefined) {
        const reason = `no row has this hinted field, so it is null, but some have ${preview(near)}.`;
        const advice = advise`Correct its name in ${option('schemaHints')}, or list HINT_UNUSED in ${IGNORE_WARNINGS}.`;
        tree.settings.warnings.add(HINT_UNUSED, reason, { path: fieldPath(lane.path, name), advice });
      }
      tree.addLane(lane, Role.Field, name);
    }
  }
}
