// Advice is the line of a message that says what to do. Where it mentions an option, it holds that as data, so that the
// command line can print a flag in its place and the playground can offer a button.
//
//   advise`If it is a comment, ${set('comment', '#')}.`
//
// The library prints "If it is a comment, set comment to '#'.", and the command line "…, use --comment '#'."
import { shortened } from './printable.js';

/** A string is advice that mentions no option. Advice is plain data, so it can be posted to another thread. */
export type Advice = string | { readonly pieces: readonly (string | Mention)[] };

export type OptionValue = string | number | boolean | readonly string[];

export interface Mention {
  /** The library's words for it, such as "the sep option". */
  readonly text: string;
  readonly option: string;
  readonly value?: OptionValue;
  /** Whose option it is, for `mode` and `format`, which readers and writers both have. */
  readonly of?: 'reader' | 'writer';
  /** Whether `text` starts with a verb, which gets a capital at the start of a sentence. */
  readonly hasVerb?: boolean;
  /** Whether `text` is the value alone, because the sentence has named the option already. */
  readonly isValueAlone?: boolean;
}

/** A tag for advice that mentions options, or that includes other advice. `undefined` adds nothing. */
export function advise(texts: TemplateStringsArray, ...inserts: readonly (Advice | number | undefined)[]): Advice {
  const pieces: (string | Mention)[] = [texts[0]];
  inserts.forEach((insert = '', at) => {
    pieces.push(...(typeof insert === 'number' ? [String(insert)] : piecesOf(insert)), texts[at + 1]);
  });
  return { pieces };
}

/** The sentences that are given, with a space between them. */
export function joinAdvice(...sentences: readonly (Advice | undefined)[]): Advice {
  const pieces = sentences.flatMap((sentence) => (sentence ? [' ', ...piecesOf(sentence)] : []));
  return pieces.length > 0 ? { pieces: pieces.slice(1) } : '';
}

const piecesOf = (advice: Advice) => (typeof advice === 'string' ? [advice] : advice.pieces);

export const mentionsIn = (advice: Advice): Mention[] => piecesOf(advice).filter((piece) => typeof piece !== 'string');

/** A mention in words that none of the functions below gives. */
export const mention = (mentioned: Mention): Advice => ({ pieces: [mentioned] });

/** "schemaHints" */
export const option = (name: string, of?: Mention['of']): Advice => mention({ text: name, option: name, of });

/** "the encoding option" */
export const theOption = (name: string): Advice => mention({ text: `the ${name} option`, option: name });

/** "set sep to ';'" */
export const set = (name: string, value: OptionValue): Advice =>
  mention({ text: `set ${name} to ${literal(value)}`, option: name, value, hasVerb: true });

/** "quote to ''", for another option after `set`. */
export const optionTo = (name: string, value: OptionValue): Advice =>
  mention({ text: `${name} to ${literal(value)}`, option: name, value });

/** "to ','", for another value after `set`. */
export const to = (name: string, value: OptionValue): Advice =>
  mention({ text: `to ${literal(value)}`, option: name, value });

/** "'error'", for a value of an option that the sentence has named. */
export const choice = (name: string, value: OptionValue, of?: Mention['of']): Advice =>
  mention({ text: literal(value), option: name, value, of, isValueAlone: true });

/** "read.parquet" */
export const readerOf = (format: string): Advice =>
  mention({ text: `read.${format}`, option: 'format', value: format, of: 'reader' });

export const THE_WRITE_MODE: Advice = { pieces: [{ text: 'the write mode', option: 'mode', of: 'writer' }] };

/** Most warnings can be accepted through this option. */
export const IGNORE_WARNINGS: Advice = { pieces: [{ text: 'ignoreWarnings', option: 'ignoreWarnings' }] };

/** A value as it is written in code. */
export function literal(value: OptionValue): string {
  if (typeof value === 'object') return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'string') return String(value);
  const text = shortened(value).replaceAll('\\', '\\\\');
  return text.includes("'") ? `"${text.replaceAll('"', '\\"')}"` : `'${text}'`;
}

/** Gives the words for a mention. */
export type Phrasing = (mentioned: Mention) => string;

export function adviceText(advice: Advice, phrase: Phrasing = ({ text }) => text): string {
  let text = '';
  for (const piece of piecesOf(advice)) {
    const words = typeof piece === 'string' ? piece : phrase(piece);
    const needsCapital = typeof piece !== 'string' && piece.hasVerb && (text === '' || text.endsWith('. '));
    text += needsCapital ? words[0].toUpperCase() + words.slice(1) : words;
  }
  return text;
}
