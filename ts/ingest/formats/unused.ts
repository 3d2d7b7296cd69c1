import { advise, IGNORE_WARNINGS, option } from '../../advice.js';
import { preview } from '../../printable.js';
import { misspelt } from '../../types/nearest.js';
import { HINT_UNUSED } from '../infer/absent-hints.js';
import { looseName } from '../names.js';
import type { BoundSettings } from '../table-types.js';
import { stepsOf } from './parse.js';

const plain = (path: string): string => stepsOf(path).join('.');

/**
 * Warns of each format that none of the fields at `paths` has. Keys come and go, so unless the fields are those of a
 * header, that takes one of nearly its name.
 */
export function warnOfUnusedFormats(
  { formats = {}, warnings }: BoundSettings,
  paths: readonly string[],
  isHeader: boolean,
): void {
  const keyOf = (path: string) => (isHeader ? looseName(plain(path)) : plain(path));
  const [fields, keys] = [paths, Object.keys(formats)].map((all) => new Set(all.map(keyOf)));
  const others = paths.filter((path) => !keys.has(keyOf(path))).map(plain);
  for (const path of Object.keys(formats)) {
    if (fields.has(keyOf(path)) || fields.has(isHeader ? looseName(path) : path)) continue;
    const near = misspelt(plain(path), others);
    if (near === undefined && !isHeader) continue;
    const reason = `there is no such field, so its format is not used${near === undefined ? '' : `, but there is ${preview(near)}`}.`;
    const advice = advise`Correct its name in ${option('formats')}, or list HINT_UNUSED in ${IGNORE_WARNINGS}.`;
    warnings.add(HINT_UNUSED, reason, { path, advice });
  }
}
