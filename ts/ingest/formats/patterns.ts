// Compiles Spark's patterns of dates and times into the steps that the kernels follow.
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { DATE_STEPS, FormatWord, IsoForm, Step } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import type { Address } from '../../wasm/kernels.js';

/** The letters that are understood, and how many of each may be in a run. */
const LETTERS: Readonly<Record<string, readonly [step: Step, maxCount: number]>> = {
  y: [Step.Year, 4],
  M: [Step.Month, 4],
  d: [Step.Day, 2],
  E: [Step.Weekday, 4],
  H: [Step.Hour, 2],
  h: [Step.ClockHour, 2],
  m: [Step.Minute, 2],
  s: [Step.Second, 2],
  S: [Step.Fraction, 9],
  a: [Step.Meridiem, 1],
  X: [Step.Offset, 5],
  x: [Step.Offset, 5],
  Z: [Step.Offset, 5],
};

const PATTERN_ADVICE = "A pattern is like dd/MM/yyyy HH:mm:ss.SSS XXX, with other letters in 'quotes'.";

export interface Pattern {
  readonly text: string;
  /** Two bytes for each, without the `Step.End`. */
  readonly steps: readonly number[];
  readonly literals: string;
  readonly hasDate: boolean;
  readonly hasClock: boolean;
  readonly hasOffset: boolean;
}

/** `option` names it in errors, whose advice is `otherwise` and what a pattern is like. */
export function compilePattern(text: string, option: string, otherwise = '', path?: string): Pattern {
  const invalid = (reason: string): RowforgeError =>
    new RowforgeError('INVALID_OPTION', `${option} ${preview(text)} ${reason}.`, {
      path,
      value: text,
      advice: otherwise + PATTERN_ADVICE,
    });
  const steps: number[] = [];
  let literals = '';
  let seen = 0;
  for (const [token, quoted, letter] of text.matchAll(/'((?:[^']|'')*)'|([A-Za-z['\]])\2*|./gsu)) {
    if (letter === undefined) {
      const literal = quoted === undefined ? token : quoted.replaceAll("''", "'") || "'";
      for (const byte of new TextEncoder().encode(literal)) steps.push(Step.Literal, byte);
      literals += literal;
      continue;
    }
    const [step = Step.End, maxCount = 0] = LETTERS[letter] ?? [];
    if (token.length > maxCount || seen & (1 << step)) throw invalid(`cannot have ${preview(token)} there`);
    if (option === 'dateFormat' && !(DATE_STEPS & (1 << step)))
      throw invalid(`has ${preview(token)}, which is not part of a date`);
    seen |= 1 << step;
    steps.push(step, token.length);
  }
  const has = (step: Step): boolean => (seen & (1 << step)) !== 0;
  if (has(Step.ClockHour) !== has(Step.Meridiem)) throw invalid('needs h and a together, or H alone');
  // `timestampFormat` has always taken such a pattern.
  if (path !== undefined && has(Step.Minute) && seen & DATE_STEPS && !has(Step.Hour) && !has(Step.ClockHour))
    throw invalid('has minutes but no hour. The month is a capital M');
  const [hasDate, hasClock] = [(seen & DATE_STEPS) !== 0, (seen & ~DATE_STEPS) !== 0];
  return { text, steps, literals, hasDate, hasClock, hasOffset: has(Step.Offset) };
}

/** A pattern such as yyyy-dd-MM fits some of ISO 8601 and gives other dates, so the rest of ISO 8601 must not pass. */
const misreadsIso = ({ text }: Pattern): boolean => /^y+-d+-M/.test(text);

/** Puts patterns into the `FormatWord`s at `format`. */
export function storePatterns(engine: Engine, format: Address, patterns: readonly Pattern[], yearMax: number): void {
  const steps = engine.keep([...patterns.flatMap(({ steps }) => [...steps, Step.End, 0]), Step.End]);
  const words = engine.words.subarray(format >> 2);
  const misread = patterns.filter(misreadsIso);
  words[FormatWord.Patterns] = steps;
  words[FormatWord.IsoForms] =
    (misread.some(({ hasClock }) => !hasClock) ? 0 : IsoForm.Date) |
    (misread.some(({ hasClock }) => hasClock) ? 0 : IsoForm.Timestamp);
  words[FormatWord.MatchesNumbers] = Number(patterns.some(({ literals }) => /^[-\d]*[.,]?\d*$/.test(literals)));
  words[FormatWord.MatchesDigits] = Number(patterns.some(({ literals }) => /\d/.test(literals)));
  words[FormatWord.YearMax] = yearMax;
}

/** Empty `FormatWord`s, which last as long as the lanes do. */
export const newFormatWords = (engine: Engine): Address => engine.keep(new Uint8Array(4 * FormatWord.Size));
