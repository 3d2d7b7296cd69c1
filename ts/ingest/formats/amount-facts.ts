import type { WarningLog } from '../../warnings.js';

/** What a column of amounts has shown, as the `FormatWord`s of these names describe it. */
export interface AmountFacts {
  point: number;
  waitingMarks: number;
  assumedPoint: number;
  scale: number;
  currency: readonly [low: number, high: number];
}

/** By the path of a field. It survives a structured clone. */
export type FactsByField = Map<string, AmountFacts>;

const factsByLog = new WeakMap<WarningLog, FactsByField>();

/** One reading has one log, however many sets of lanes it takes. */
export function factsOfReading(log: WarningLog): FactsByField {
  return factsByLog.get(log) ?? (factsByLog.set(log, new Map()).get(log) as FactsByField);
}
