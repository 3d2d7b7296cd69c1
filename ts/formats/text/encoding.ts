import { advise, IGNORE_WARNINGS, theOption } from '../../advice.js';
import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import type { Rule } from '../../options.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import type { WarningKind } from '../../warnings.js';
import { refuseOtherFormat } from '../signatures.js';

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

export function badEncoding(reason: string, file: string | undefined, line?: number): RowforgeError {
  const advice = advise`If the file is text, name its encoding with ${theOption('encoding')}.`;
  return new RowforgeError('MALFORMED_CHARACTER_CODING', reason, { file, line, advice });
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
): Promise<string | undefined> {
  const head = await bytes.peek(headSize);
  refuseOtherFormat(head, 'text', input.name);
  const [marked, length = 0] = markOf(head) ?? [];
  bytes.skip(length);
  const certain = input.isText() ? 'utf-8' : marked;
  // The label 'utf-16' leaves the byte order open.
  const isAnyUtf16 = /^utf-16$/i.test(option ?? '');
  const named = option && new TextDecoder(option).encoding;
  if (certain && named && named !== certain && !(isAnyUtf16 && certain === 'utf-16be')) {
    const cause = input.isText() ? 'the source gives strings, not bytes' : `a byte order mark says ${certain}`;
    const advice = advise`Leave ${theOption('encoding')} out, or list this code in ${IGNORE_WARNINGS}.`;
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

/** `bytes` as UTF-8. Those that already are pass untouched, and the scanners validate them. */
export function asUtf8(bytes: Lookahead, encoding: string | undefined, file: string | undefined): Lookahead {
  return !encoding || encoding === 'utf-8' ? bytes : new Lookahead(transcode(bytes, encoding, file));
}

async function* transcode(chunks: Lookahead, encoding: string, file: string | undefined): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  const encoder = new TextEncoder();
  const recode = (chunk?: Uint8Array) => {
    try {
      return encoder.encode(decoder.decode(chunk, { stream: !!chunk }));
    } catch {
      throw badEncoding(chunk ? `the file is not valid ${encoding}.` : 'the file ends inside a character.', file);
    }
  };
  for await (const chunk of chunks) yield recode(chunk);
  yield recode();
}
