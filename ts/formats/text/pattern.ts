import { compilePattern, newFormatWords, storePatterns } from '../../ingest/formats/patterns.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';

/** How dates and timestamps are written, where that is not ISO 8601. */
export interface TimeFormats {
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
}

const prepared = new WeakSet<LaneTree>();

/** Checks the patterns now, and returns a function that hands them to a tree's kernels. */
export function timePatterns(options: TimeFormats): (tree: LaneTree) => void {
  const patterns = (['dateFormat', 'timestampFormat'] as const).flatMap((name) => {
    const text = options[name];
    return text === undefined ? [] : compilePattern(text, name);
  });
  return (tree) => {
    if (patterns.length === 0 || prepared.has(tree)) return;
    prepared.add(tree);
    const format = newFormatWords(tree.engine);
    storePatterns(tree.engine, format, patterns, tree.settings.twoDigitYearMax);
    tree.engine.kernels.usePatterns(format);
  };
}
