// CSV often comes in a code page, and does not say which. The guess starts from the first byte that is not ASCII,
// wherever that lies, so that the number of rows above it makes no difference.

import { advise, theOption } from '../../advice.js';
import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import type { Settings } from '../../options.js';
import { preview } from '../../printable.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import { asUtf8, badEncoding, isUtf8, statedEncoding } from '../text/encoding.js';
import { ENCODING_SAMPLE_BYTES } from '../text/files.js';
import type { Recode } from '../text/window.js';

const ENCODING_GUESSED: WarningKind = { code: 'ENCODING_GUESSED', options: ['encoding'] };
const ADVICE = advise`Confirm or correct that with ${theOption('encoding')}.`;

/** Once the bytes that are not UTF-8 outnumber the characters that are by this many, they are no strays. */
const DECISIVE_LEAD = 1000;

const SHORT_HEAD = 1024;
const utf8 = new TextDecoder();
const NON_ASCII = /[^\0-\x7f]/g;

/** An input as UTF-8. It is not `isDecided` while its first `headSize` bytes are all ASCII. */
export async function decodeCsv(
  input: Input,
  bytes: Lookahead,
  settings: Settings & Logged & { readonly encoding?: string },
  headSize: number,
): Promise<{ chunks: Lookahead; isDecided: boolean }> {
  const { name: file } = input;
  const encoding = await statedEncoding(input, bytes, settings, headSize);
  if (encoding?.startsWith('utf-16') && bytes.skipped === 0) {
    const reason = `the file has zero bytes and no byte order mark, and is read as ${encoding}.`;
    settings.warnings.add(ENCODING_GUESSED, reason, { file, advice: ADVICE });
  }
  if (encoding) return { chunks: asUtf8(bytes, encoding, file), isDecided: true };

  const first = firstNonAscii(await bytes.peek(headSize));
  if (first < 0) return { chunks: bytes, isDecided: false };
  const head = await bytes.peek(first + ENCODING_SAMPLE_BYTES);
  const line = new TextDecoder().decode(head.subarray(0, first)).split(/\r\n?|\n/).length;
  const recode = guessEncoding(head.subarray(first), settings.warnings, file, line);
  return { chunks: recode ? new Lookahead(recoded(bytes, recode)) : bytes, isDecided: true };
}

function firstNonAscii(bytes: Uint8Array): number {
  // The decoder is far quicker than a loop over a long head. Any other byte shortens the text, or becomes U+FFFD.
  const text = bytes.length > SHORT_HEAD ? utf8.decode(bytes) : '';
  if (text.length === bytes.length && !text.includes('\ufffd')) return -1;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] >= 0x80) return at;
  return -1;
}

async function* recoded(chunks: Lookahead, recode: Recode): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield recode(chunk);
}

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.join('').length ?? 0;

/** Tells UTF-8, which needs no recoding, from Windows-1252. `sample` starts on `line`, and is short if the file ends. */
export function guessEncoding(
  sample: Uint8Array,
  warnings: WarningLog,
  file: string | undefined,
  line: number,
): Recode | undefined {
  const isWhole = sample.length < ENCODING_SAMPLE_BYTES;
  if (isUtf8(sample, isWhole)) return;
  const text = new TextDecoder().decode(sample, { stream: !isWhole });
  // A few broken characters among good ones are damage to UTF-8, which the scanner reports line by line.
  if (count(text, /\ufffd/g) * 2 <= count(text, NON_ASCII)) return;

  // Western text has an accent here and there. Long runs of them, or bytes with no meaning, are another script.
  const western = new TextDecoder('windows-1252').decode(sample, { stream: true });
  const inRuns = count(western, /([^\0-\x7f])(?!\1)[^\0-\x7f]{3,}/g);
  if (/[\0\x81\x8d\x8f\x90\x9d]/.test(western) || inRuns * 2 > count(western, NON_ASCII)) {
    throw badEncoding('the file is not UTF-8, UTF-16 or Windows-1252.', file, line);
  }
  const shown = preview(western.slice(0, 24).split(/[\r\n]/)[0]);
  const reason = `the file is not UTF-8, and is read as Windows-1252, which gives ${shown}.`;
  warnings.add(ENCODING_GUESSED, reason, { file, line, advice: ADVICE });
  return fromWestern(count(text, NON_ASCII), file, line);
}

/** Recodes Windows-1252. It fails if, after the `sampled` characters of the guess, good UTF-8 catches up with bad. */
function fromWestern(sampled: number, file: string | undefined, line: number): Recode {
  const western = new TextDecoder('windows-1252');
  const unicode = new TextDecoder('utf-8', { ignoreBOM: true });
  let seen = 0;
  let lead = 0;
  return (chunk) => {
    const characters = lead < DECISIVE_LEAD ? unicode.decode(chunk, { stream: true }).match(NON_ASCII) : null;
    for (const character of characters ?? []) {
      lead += character === '\ufffd' ? 1 : -1;
      if (lead === DECISIVE_LEAD) break;
      if (++seen <= sampled || lead > 0) continue;
      const advice = advise`Mend the line, or name one encoding for the whole file with ${theOption('encoding')}.`;
      throw new RowforgeError('MALFORMED_RECORD', 'this line is not UTF-8, but later ones are.', {
        file,
        line,
        advice,
      });
    }
    // Without `stream`, some releases of Node decode Latin-1 instead.
    return new TextEncoder().encode(western.decode(chunk, { stream: true }));
  };
}
