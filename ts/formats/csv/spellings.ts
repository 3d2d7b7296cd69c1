// `3.1` and `3.10` are one number, but two versions or two diagnoses.
import { advise, IGNORE_WARNINGS } from '../../advice.js';
import { declareAs, subjectOf } from '../../ingest/formats/remedies.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { BoundSettings } from '../../ingest/table-types.js';
import { preview } from '../../printable.js';
import type { WarningKind } from '../../warnings.js';
import { firstCellsOf } from './first-rows.js';
import { type FirstRows, stateOf } from './state.js';

const DECIMALS_IN_CODE: WarningKind = { code: 'DECIMALS_IN_CODE', options: [] };

const CODE_NAME = /version|release|section|chapter|paragraph|icd|diag|(?:^|[^a-z])(?:wbs|dx)|code(?![a-z])/i;
const AMOUNT_NAME = /price|amount|cost|total|fee|balance|salary|pay|tax|rate|sum|preis|betrag|prix|precio/i;
const DECIMAL = /^\d+\.\d+$/;
const PADDED = /\.\d+0$/;

const placesOf = (text: string): number => text.length - text.indexOf('.') - 1;

/** Warns if the first rows of a column of numbers spell one in two ways, or if its name says codes and one ends in a zero. */
export function warnOfSpellings(settings: BoundSettings, lane: Lane): void {
  const { rows } = stateOf(lane).firstRows ?? {};
  if (!rows || !settings.warnings.wants(DECIMALS_IN_CODE)) return;
  const isNamedCode = CODE_NAME.test(lane.name);
  if (!isNamedCode && (AMOUNT_NAME.test(lane.name) || !hasTwoSpellings(rows))) return;
  const cells = firstCellsOf(lane).filter(({ text }) => DECIMAL.test(text));
  const texts = cells.map(({ text }) => text);
  const spelled = new Set(texts);
  const padded = cells.filter(({ text }) => PADDED.test(text));
  const twin = padded.find(({ text }) => spelled.has(text.slice(0, -1)));
  const fewest = Math.min(...texts.map(placesOf));
  const found = isNamedCode ? (twin ?? padded.find(({ text }) => placesOf(text) > fewest)) : twin;
  if (!found || (!isNamedCode && arePrices(texts, placesOf(found.text)))) return;
  const { text, fact, ...place } = found;
  const reason = `${preview(text)} is read as the same number as ${preview(text.slice(0, -1))}, but the column may hold codes.`;
  const advice = advise`If it does, ${declareAs(subjectOf(settings, lane), 'string')}. If not, list ${DECIMALS_IN_CODE.code} in ${IGNORE_WARNINGS}.`;
  settings.warnings.add(DECIMALS_IN_CODE, reason, { ...place, path: lane.path, advice });
}

const POINT = 0x2e;
const ZERO = 0x30;
const searched = new WeakMap<FirstRows, boolean>();
/** Few enough to cost a small file nothing. */
const SEARCHED_BYTES = 2 ** 12;

/** A quick search of all columns at once, which spares most files the splitting of their rows. */
function hasTwoSpellings(rows: FirstRows): boolean {
  if (!searched.has(rows)) searched.set(rows, hasPaddedTwin(rows.bytes));
  return searched.get(rows) as boolean;
}

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

/** Whether the bytes have a number both with and without a last zero. Each number is known by a hash of its text. */
function hasPaddedTwin(bytes: Uint8Array): boolean {
  const numbers: number[] = [];
  const unpadded: number[] = [];
  const end = Math.min(bytes.length, SEARCHED_BYTES);
  for (let point = 0; point < end; point++) {
    if (bytes[point] !== POINT) continue;
    let at = point;
    while (at > 0 && isDigit(bytes[at - 1])) at--;
    let hash = 0;
    let shorter = 0;
    for (; at < end && (at <= point || isDigit(bytes[at])); at++) {
      shorter = hash;
      hash = (Math.imul(hash, 31) + bytes[at]) & 0x3fffffff;
    }
    numbers.push(hash);
    if (at > point + 2 && bytes[at - 1] === ZERO) unpadded.push(shorter);
  }
  return unpadded.some((hash) => numbers.includes(hash));
}

/** Prices mostly have all their places, and many whole parts. */
function arePrices(texts: readonly string[], places: number): boolean {
  const full = texts.filter((text) => placesOf(text) === places).length;
  const wholes = new Set(texts.map((text) => Number.parseInt(text, 10))).size;
  return 2 * full > texts.length && 3 * wholes > Math.min(texts.length, 30);
}
