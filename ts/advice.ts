// Advice is the line of a message that says what to do. Each remedy in it is data, from which the message, the
// `remedies` of the error or the warning, and the command line's flags are all made.
//
//   advise`If it is a comment, ${set('comment', '#')}.`
//
// The library prints "If it is a comment, set comment to '#'.", and the command line "…, use --comment '#'."
import { printable, shortened } from './printable.js';
import { labelFor, NO_REMEDIES, type Remedy } from './remedies.js';

/** A string is advice that mentions no option. Advice is plain data, so it can be posted to another thread. */
export type Advice = string | { readonly pieces: readonly (string | Mention)[] };

export type OptionValue = string | number | boolean | readonly string[] | { readonly [name: string]: OptionValue };

export type OptionValues = Readonly<Record<string, OptionValue>>;

export interface Mention {
  /** The library's words for it, such as "the sep option". */
  readonly text: string;
  readonly option: string;
  /** Absent where the user must choose the value. Remedies are mentioned likeliest first. */
  readonly remedy?: Remedy & { readonly options: OptionValues };
  /** Whose option it is, for `mode` and `format`, which readers and writers both have. */
  readonly of?: 'reader' | 'writer';
  /** Whether `text` starts with a verb, which gets a capital at the start of a sentence. */
  readonly hasVerb?: boolean;
  /** Whether the sentence has the option's name or its value, and `text` only the other. */
  readonly isPart?: boolean;
  /** Whether the option makes an error of the fault. Advice names it, but it is not among the `remedies`. */
  readonly refuses?: boolean;
  /** For a reader of another format, which is a method and no option. */
  readonly format?: string;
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
export function joinAdvice(...sentences: readonly (Advice | undefined | false)[]): Advice {
  const pieces = sentences.flatMap((sentence) => (sentence ? [' ', ...piecesOf(sentence)] : []));
  return pieces.length > 0 ? { pieces: pieces.slice(1) } : '';
}

const piecesOf = (advice: Advice) => (typeof advice === 'string' ? [advice] : advice.pieces);

/** The remedies in some lines of advice, each once. */
export function remediesIn(lines: readonly Advice[]): readonly Remedy[] {
  const remedies = new Map<string, Remedy>();
  for (const piece of lines.flatMap(piecesOf)) {
    if (typeof piece === 'string' || !piece.remedy || piece.refuses) continue;
    const { label, options } = piece.remedy;
    const key = JSON.stringify(options);
    // Advice may be a constant, which a change to the user's copy must not reach.
    if (!remedies.has(key)) remedies.set(key, { label: printable(label), options: copyOf(options) });
  }
  return remedies.size > 0 ? Object.freeze([...remedies.values()]) : NO_REMEDIES;
}

function copyOf<Value>(value: Value): Value {
  if (typeof value !== 'object') return value;
  const entries = Object.entries(value as object).map(([key, item]) => [key, copyOf(item)]);
  return (Array.isArray(value) ? value.map(copyOf) : Object.fromEntries(entries)) as Value;
}

/** A mention in words that none of the functions below gives. */
export const mention = (mentioned: Mention): Advice => ({ pieces: [mentioned] });

/** "schemaHints" */
export const option = (name: string, of?: Mention['of']): Advice => mention({ text: name, option: name, of });

/** "the encoding option" */
export const theOption = (name: string): Advice => mention({ text: `the ${name} option`, option: name });

/** The remedy that gives one option a value, in these words. */
export function offer(text: string, name: string, value: OptionValue, more?: Partial<Mention>): Advice {
  const remedy = { label: labelFor(name, value, literal(value)), options: { [name]: value } };
  return mention({ text, option: name, remedy, ...more });
}

/** "set sep to ';'" */
export const set = (name: string, value: OptionValue, of?: Mention['of']): Advice =>
  offer(`set ${name} to ${literal(value)}`, name, value, { of, hasVerb: true });

/** "set quote to '' and escape to '\\'", for options that work only together. */
export function setAll(label: string, options: OptionValues): Advice {
  const settings = Object.entries(options).map(([name, value]) => `${name} to ${literal(value)}`);
  const [name] = Object.keys(options);
  return mention({ text: `set ${settings.join(' and ')}`, option: name, remedy: { label, options }, hasVerb: true });
}

/** "skipEmptyRows to false", for another remedy after `set`. */
export const optionTo = (name: string, value: OptionValue): Advice =>
  offer(`${name} to ${literal(value)}`, name, value);

/** "to ','", for another value after `set`. */
export const to = (name: string, value: OptionValue): Advice => offer(`to ${literal(value)}`, name, value);

/** `to`, for a value that makes an error of the fault. */
export const refusing = (name: string, value: OptionValue): Advice =>
  offer(`to ${literal(value)}`, name, value, { refuses: true });

/** "'error'", for a value of an option that the sentence has named. */
export const choice = (name: string, value: OptionValue, of?: Mention['of']): Advice =>
  offer(literal(value), name, value, { of, isPart: true });

/** "read.parquet" */
export const readerOf = (format: string): Advice => mention({ text: `read.${format}`, option: 'format', format });

export const THE_WRITE_MODE: Advice = { pieces: [{ text: 'the write mode', option: 'mode', of: 'writer' }] };

/** For a sentence that names the warning's code. `acceptable` makes it a remedy. */
export const IGNORE_WARNINGS: Advice = { pieces: [{ text: 'ignoreWarnings', option: 'ignoreWarnings', isPart: true }] };

/** A warning's advice, in which listing its `code` among those that are `ignored` is a remedy if it is mentioned or there is no other. */
export function acceptable(advice: Advice, code: string, ignored: readonly string[] = []): Advice {
  const isIgnoring = (piece: string | Mention) => typeof piece !== 'string' && piece.option === 'ignoreWarnings';
  const isSettled = piecesOf(advice).some((piece) => isIgnoring(piece) || (typeof piece !== 'string' && piece.remedy));
  const whole = isSettled ? advice : joinAdvice(advice, advise`To accept this, list ${code} in ${IGNORE_WARNINGS}.`);
  const remedy = { label: 'Accept this as it is', options: { ignoreWarnings: [...ignored, code] } };
  return { pieces: piecesOf(whole).map((piece) => (isIgnoring(piece) ? { ...(piece as Mention), remedy } : piece)) };
}

/** A value as it is written in code. */
export function literal(value: OptionValue): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value === 'object') {
    const key = (name: string) => (/^[a-z_$][\w$]*$/i.test(name) ? name : literal(name));
    const members = Object.entries(value).map(([name, member]) => `${key(name)}: ${literal(member)}`);
    return `{ ${members.join(', ')} }`;
  }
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
