import { type Advice, advise, remediesIn, set, theOption } from '../../advice.js';
import type { ErrorCode } from '../../codes.js';
import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import type { Rule } from '../../options.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import type { WarningKind } from '../../warnings.js';
import { MAX_SIGNATURE_BYTES, refuseOtherFormat } from '../signatures.js';
import { putAdviceFirst } from './first-advice.js';

export const ENCODING: Rule = [
  "an encoding such as 'utf-8', 'utf-16le' or 'windows-1252'",
  (label) => {
    try {
      return typeof label === 'string' && !!new TextDecoder(label);
    } catch {
      return false;
    }
  },
];

const ENCODING_OVERRIDDEN: WarningKind = { code: 'ENCODING_OVERRIDDEN', options: [] };

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;

/** Offers the encodings that `bytes` may have. They start with a whole character. */
export const adviseOnEncoding = async (bytes: Uint8Array, guess?: string): Promise<Advice> =>
  (await import('./code-pages.js')).adviseOnEncoding(bytes, guess);

export async function badEncoding(
  reason: string,
  bytes: Uint8Array,
  file: string | undefined,
  line?: number,
): Promise<RowforgeError> {
  return new RowforgeError('MALFORMED_CHARACTER_CODING', reason, { file, line, advice: await adviseOnEncoding(bytes) });
}

/** A scanner that meets bytes which are not UTF-8 offers one encoding. This offers those that fit the text around them. */
export async function offerLikelyEncodings(error: RowforgeError, bytes: Uint8Array): Promise<void> {
  const offersEncoding = (line: Advice) => remediesIn([line]).some(({ options }) => 'encoding' in options);
  if (error.code !== 'MALFORMED_RECORD' || !error.remedies.some(({ options }) => 'encoding' in options)) return;
  const advice = isMostlyUtf8(new TextDecoder().decode(bytes, { stream: true }))
    ? 'Most of the text is UTF-8, so mend this line.'
    : await adviseOnEncoding(bytes);
  putAdviceFirst(error, advice, offersEncoding);
}

/** The encoding that a byte order mark states, and the length of the mark. */
function markOf(head: Uint8Array): [encoding: string, length: number] | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return ['utf-8', 3];
  if (head[0] === 0xff && head[1] === 0xfe) return ['utf-16le', 2];
  if (head[0] === 0xfe && head[1] === 0xff) return ['utf-16be', 2];
}

/** UTF-16 puts a zero byte beside each ASCII character, so its first line holds one, and no other text's does. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const zero = head.indexOf(0);
  if (zero < 0) return;
  // The byte of a line feed is also half of characters such as 上, so a great many zeros count wherever they start.
  const isInFirstLine = !head.subarray(0, Math.max(zero - 1, 0)).includes(LF);
  if (!isInFirstLine && head.filter((byte) => byte === 0).length * 4 <= head.length) return;
  const weights = [0, 0];
  for (let i = 0; i < (head.length & ~1); i++) {
    // A line break is the one character that text in any script has.
    if (head[i] !== 0 && head[i ^ 1] === 0) weights[i & 1] += head[i] === LF || head[i] === CR ? 64 : 1;
  }
  const [little, big] = weights;
  if (Math.max(little, big) * 4 >= Math.min(head.length, 512)) return little > big ? 'utf-16le' : 'utf-16be';
}

/**
 * Drops the byte order mark, and returns the encoding if the caller or the first `headSize` bytes state it.
 * A mark outranks the option, as on the web, because it is no guess.
 */
export async function statedEncoding(
  input: Input,
  bytes: Lookahead,
  { encoding: option, warnings }: Logged & { readonly encoding?: string },
  headSize: number,
  ifImage: ErrorCode = 'MALFORMED_CHARACTER_CODING',
): Promise<string | undefined> {
  // A live source is not kept waiting for the rest of a long signature.
  const atHand = await bytes.peek(headSize, Math.max(headSize, MAX_SIGNATURE_BYTES));
  refuseOtherFormat(atHand, 'text', input.name, ifImage);
  const head = atHand.subarray(0, headSize);
  const [marked, length = 0] = markOf(head) ?? [];
  bytes.skip(length);
  const certain = input.isText() ? 'utf-8' : marked;
  // The label 'utf-16' leaves the byte order open.
  const isAnyUtf16 = /^utf-16$/i.test(option ?? '');
  const named = option && new TextDecoder(option).encoding;
  if (certain && named && named !== certain && !(isAnyUtf16 && certain === 'utf-16be')) {
    const cause = input.isText() ? 'the source gives strings, not bytes' : `a byte order mark says ${certain}`;
    const advice = advise`Leave ${theOption('encoding')} out, or ${set('encoding', certain)}.`;
    warnings.add(ENCODING_OVERRIDDEN, `${cause}, so it is not read as ${named}.`, { file: input.name, advice });
  }
  if (input.isText()) return certain;
  // In either byte order, with or without a mark, UTF-32 starts with half a word of zeros.
  if (head.length > 3 && !(head[0] | head[1]) !== !(head[2] | head[3]) && !option) {
    throw new RowforgeError('MALFORMED_CHARACTER_CODING', 'the file is UTF-32, or is not text.', {
      file: input.name,
      advice: 'Save it as UTF-8.',
    });
  }
  if (marked || !named) return marked ?? unmarkedUtf16(head);
  return (isAnyUtf16 && unmarkedUtf16(head)) || named;
}

export function isUtf8(bytes: Uint8Array, isWhole: boolean): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: !isWhole });
    return true;
  } catch {
    return false;
  }
}

export const NON_ASCII = /[^\0-\x7f]/g;

/** How much of `text` the matches of `pattern` take up. */
export const lengthOfMatches = (text: string, pattern: RegExp): number => text.match(pattern)?.join('').length ?? 0;

/** For text that was decoded as UTF-8. A few broken characters among good ones are damage, and no other encoding. */
export const isMostlyUtf8 = (text: string): boolean =>
  lengthOfMatches(text, /\ufffd/g) * 2 <= lengthOfMatches(text, NON_ASCII);

/** Whether the file that starts with `head`, of which `size` bytes were asked for, has nothing but white space. */
export const isBlankFile = (head: Uint8Array, size: number): boolean =>
  head.length < size && head.every((byte) => byte === LF || byte === CR || byte === SPACE);

/** `bytes` as UTF-8. Those that already are pass untouched, and the scanners validate them. */
export function asUtf8(bytes: Lookahead, encoding: string | undefined, file: string | undefined): Lookahead {
  return !encoding || encoding === 'utf-8' ? bytes : new Lookahead(transcode(bytes, encoding, file));
}

async function* transcode(chunks: Lookahead, encoding: string, file: string | undefined): AsyncGenerator<Uint8Array> {
  // A mark outranks the option, so no other encoding would help.
  const isMarked = chunks.skipped > 0;
  const encoder = new TextEncoder();
  for await (const text of decoded(chunks, encoding, `the file is not valid ${encoding}.`, file, isMarked)) {
    yield encoder.encode(text);
  }
}

/** The text of `chunks`. Bytes that the encoding lacks are an error for that `reason`, and never U+FFFD. */
export async function* decoded(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  reason: string,
  file: string | undefined,
  isCertain = false,
): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  const decode = (chunk?: Uint8Array): string | undefined => {
    try {
      return decoder.decode(chunk, { stream: !!chunk });
    } catch {
      return undefined;
    }
  };
  const damaged = (what: string) =>
    new RowforgeError('MALFORMED_CHARACTER_CODING', what, { file, advice: 'The file may be damaged, or cut short.' });
  for await (const chunk of chunks) {
    const text = decode(chunk);
    if (text === undefined) throw isCertain ? damaged(reason) : await badEncoding(reason, chunk, file);
    yield text;
  }
  if (decode() === undefined) throw damaged('the file ends inside a character.');
}
