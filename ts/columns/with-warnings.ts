// Each reading has a log of its own. Sources add to it, and these functions hand what it holds to the user.

import { NO_REJECTS } from '../errors.js';
import { type Budgeted, budgetOf, newBudget } from '../memory.js';
import { DEFAULT_SETTINGS, type Settings } from '../options.js';
import { withWarningTotals } from '../warning-totals.js';
import { reportWarnings, silentLog, WarningLog } from '../warnings.js';
import type { Contents } from './contents.js';

/** The part of its context that every reading has. */
export interface Logged extends Pick<Budgeted, 'budget'> {
  readonly warnings: WarningLog;
}

/** For a reading that the library makes for itself: the defaults with `own` over them. */
export function internalSettings<const Own extends object>(own: Own, warnings = silentLog()): Settings & Logged & Own {
  return { ...DEFAULT_SETTINGS, ...own, warnings, budget: budgetOf(own) };
}

/** `settings` with an empty log and an unused budget. */
export function withNewLog<Given extends Settings>(settings: Given): Given & Logged {
  return { ...settings, warnings: new WarningLog(settings), budget: newBudget(settings) };
}

/** Reports the warnings that were logged since the last call, and gives `contents` with them. */
export function attachWarnings(contents: Contents, settings: Settings & Logged): Contents {
  const warnings = settings.warnings.take();
  if (warnings.length === 0) return contents;
  reportWarnings(warnings, settings);
  return { ...contents, warnings };
}

/** The result of `read`, with its warnings. */
export function withWarnings<Given extends Settings>(
  given: Given,
  read: (settings: Given & Logged) => Contents,
): Contents {
  const settings = withNewLog(given);
  return finishReading(read(settings), settings);
}

/** For the whole of a reading. Until they are made, the samples of its rejects hold on to all its memory. */
export function finishReading(contents: Contents, settings: Settings & Logged): Contents {
  void contents.rejects.samples;
  return attachWarnings(contents, settings);
}

/** The parts that `read` gives, each with its own warnings. Any that follow the last row come in a part without rows. */
export function partsWithWarnings<Given extends Settings>(
  given: Given,
  read: (settings: Given & Logged) => AsyncIterable<Contents>,
): AsyncGenerator<Contents> {
  return withWarningTotals(given, (settings) => reportedParts(settings, read));
}

async function* reportedParts<Given extends Settings>(
  given: Given,
  read: (settings: Given & Logged) => AsyncIterable<Contents>,
): AsyncGenerator<Contents> {
  const settings = withNewLog(given);
  let last: Pick<Contents, 'schema' | 'evidence'> | undefined;
  for await (const part of read(settings)) {
    last = { schema: part.schema, evidence: part.evidence };
    yield attachWarnings(part, settings);
    settings.budget?.releaseRows();
  }
  const rest = last && attachWarnings({ ...last, batches: [], rejects: NO_REJECTS }, settings);
  if (rest?.warnings) yield rest;
}
