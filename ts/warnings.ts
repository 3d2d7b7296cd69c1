// A warning tells of something that rowforge decided unasked, and might have decided wrongly.

import { type Advice, acceptable, type Phrasing, remediesIn } from './advice.js';
import type { OrOtherCode, WarningCode } from './codes.js';
import { type FaultDetails, messageOf, messagePartsOf, RowforgeError, withMessageParts } from './errors.js';
import { withCommas } from './printable.js';
import type { Remedy } from './remedies.js';

/** What was decided for one field, and where that first happened. */
export interface Warning {
  readonly code: OrOtherCode<WarningCode>;
  /** The first case, and on a second line the option that settles the matter. */
  readonly message: string;
  /** The field, such as `items[].price`. */
  readonly path?: string;
  /** How many values, rows, lines or files it concerns. */
  readonly count: number;
  /** The first row, counted from 0. */
  readonly row?: number;
  /** That row's line in a text source, counted from 1. */
  readonly line?: number;
  readonly file?: string;
  /** The options that would settle it, likeliest first. There is at least one. */
  readonly remedies: readonly Remedy[];
}

/** The options that say what becomes of warnings. Every reader and writer takes them. */
export interface WarningOptions {
  /** Sees each warning. Without it, `console.warn` prints a summary, once in a process for the same warnings. */
  readonly onWarning?: (warning: Warning) => void;
  /** Makes each warning an error, or a bad row where it belongs to a row. Default `false`. */
  readonly strict?: boolean;
  /** The codes of warnings that are accepted, even under `strict`. */
  readonly ignoreWarnings?: readonly OrOtherCode<WarningCode>[];
}

/** A kind of warning. Naming any of its `options`, even at the default value, silences it. */
export interface WarningKind {
  readonly code: WarningCode;
  readonly options: readonly string[];
  /** Whether it only offers a better reading of values that arrive as given, so that `strict` lets it pass. */
  readonly isOffer?: boolean;
}

/** One or more cases of a warning, described by the first. */
export interface WarningDetails extends FaultDetails {
  /** A sentence that names the option which settles the matter. */
  readonly advice: Advice;
  /** Default 1. */
  readonly count?: number;
}

/** `named` lists the options that the user gave, on the call or on its Session. */
export type WarningSettings = WarningOptions & { readonly named: readonly string[] };

export const NO_WARNINGS: readonly Warning[] = Object.freeze([]);

/** Further fields with the same code share one entry. */
const MAX_FIELDS_PER_CODE = 50;

/** Whether the user has neither named an option that settles the matter, nor ignored it. */
export function isOpen({ named, ignoreWarnings }: WarningSettings, { code, options }: WarningKind): boolean {
  return !ignoreWarnings?.includes(code) && !options.some((option) => named.includes(option));
}

/** The warnings of one reading or writing, one for each code and field. */
export class WarningLog {
  readonly #settings: WarningSettings;
  #entries: Map<string, Warning> | undefined;

  constructor(settings: WarningSettings) {
    this.#settings = settings;
  }

  /** Whether the user has left the matter open. If not, there is no need to look for its cases. */
  wants(kind: WarningKind): boolean {
    return isOpen(this.#settings, kind);
  }

  /** Records cases of a warning, which must come in input order. Under `strict` it throws the first instead. */
  add(kind: WarningKind, reason: string, { count = 1, ...details }: WarningDetails): void {
    if (!this.wants(kind)) return;
    const { code } = kind;
    const advice = acceptable(details.advice, code, this.#settings.ignoreWarnings);
    if (this.#settings.strict && !kind.isOffer) throw new RowforgeError(code, reason, { ...details, advice });
    const { path, row, line, file } = details;
    const given = Object.entries({ path, count, row, line, file }).filter(([, part]) => part !== undefined);
    const parts = { reason, advice: [advice] };
    const message = messageOf(code, details, parts);
    const warning = { code, message, ...Object.fromEntries(given), count, remedies: remediesIn(parts.advice) };
    this.merge([withMessageParts(warning, parts)]);
  }

  /** Adds warnings that are already worded. */
  merge(warnings: readonly Warning[]): void {
    for (const warning of warnings) {
      this.#entries ??= new Map();
      const key = `${warning.code} ${warning.path ?? ''}`;
      const first = this.#entries.get(key);
      this.#entries.set(key, first ? withCount(first, first.count + warning.count) : warning);
    }
  }

  /** The warnings since the last call, in an order that does not depend on when each was found. */
  take(): readonly Warning[] {
    if (!this.#entries) return NO_WARNINGS;
    const sorted = [...this.#entries.values()].sort(
      (a, b) => (a.row ?? -1) - (b.row ?? -1) || compare(a.code, b.code) || compare(a.path ?? '', b.path ?? ''),
    );
    this.#entries = undefined;
    return Object.freeze(bounded(sorted, this.#settings).map((warning) => Object.freeze(warning)));
  }
}

/** A log that nobody reads, for work that the user did not ask for or that is done again later. */
export const silentLog = (): WarningLog => new WarningLog({ named: [] });

/** A log that throws each warning as an error, for work that has nobody to tell. */
export const throwingLog = (): WarningLog => new WarningLog({ strict: true, named: [] });

const withCount = (warning: Warning, count: number): Warning =>
  withMessageParts({ ...warning, count }, messagePartsOf(warning));

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** By the message parts of an entry that several fields share, how many they are. Merged lists are bounded again. */
const sharedBy = new WeakMap<object, number>();

function bounded(warnings: readonly Warning[], { ignoreWarnings }: WarningOptions): Warning[] {
  const totals = new Map<string, { fields: number; more: number; surplus: number }>();
  const kept = warnings.filter((warning) => {
    const { code, count } = warning;
    const total = totals.get(code) ?? { fields: 0, more: 0, surplus: 0 };
    totals.set(code, total);
    const shared = sharedBy.get(messagePartsOf(warning) ?? warning);
    if (!shared && ++total.fields <= MAX_FIELDS_PER_CODE) return true;
    total.more += shared ?? 1;
    total.surplus += count;
    return false;
  });
  for (const [code, { more, surplus }] of totals) {
    if (more === 0) continue;
    const advice = [acceptable('Settle those above to see them.', code, ignoreWarnings)];
    const reason = `the same holds for ${more} more fields.`;
    const parts = { reason, advice };
    sharedBy.set(parts, more);
    const message = messageOf(code, {}, parts);
    kept.push(withMessageParts({ code, message, count: surplus, remedies: remediesIn(advice) }, parts));
  }
  return kept;
}

/** Several lists of warnings as one. */
export function mergeWarnings(lists: readonly (readonly Warning[] | undefined)[]): readonly Warning[] {
  const log = new WarningLog({ named: [] });
  for (const list of lists) log.merge(list ?? NO_WARNINGS);
  return log.take();
}

/** A warning's message, with its count where that says more. */
export function warningText(warning: Warning, phrase?: Phrasing, scope = 'in all'): string {
  const { code, message, count } = warning;
  const total = count > 1 ? ` (${withCommas(count)} ${scope})` : '';
  const parts = messagePartsOf(warning);
  return parts ? messageOf(code, warning, { ...parts, reason: parts.reason + total }, phrase) : message + total;
}

const MAX_PRINTED_AT_ONCE = 5;
const MAX_REMEMBERED = 10_000;
const printed = new Set<string>();

/** Hands each warning to `onWarning`, or else prints those that this process has not printed yet. */
export function reportWarnings(warnings: readonly Warning[], { onWarning }: WarningOptions): void {
  if (onWarning) for (const warning of warnings) onWarning(warning);
  else printWarnings(warnings, warningText);
}

/** Prints those that this process has not printed yet in this `form`. */
export function printWarnings(
  warnings: readonly Warning[],
  textOf: (warning: Warning) => string,
  form?: 'total',
): void {
  const unseen = warnings.filter(({ code, path, file }) => {
    if (printed.size >= MAX_REMEMBERED) printed.clear();
    return printed.size < printed.add(JSON.stringify([code, path, file, form])).size;
  });
  if (unseen.length === 0) return;
  const lines = unseen.slice(0, MAX_PRINTED_AT_ONCE).map((warning) => `rowforge: warning: ${textOf(warning)}`);
  if (unseen.length > lines.length) lines.push(`rowforge: ${unseen.length - lines.length} more. onWarning sees all.`);
  console.warn(lines.join('\n'));
}
