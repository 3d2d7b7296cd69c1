// CSV often comes in a code page, and does not say which. The guess starts from the first byte that is not ASCII,
// wherever that lies, so that the number of rows above it makes no difference.

import { advise, set, setAll, to } from '../../advice.js';
import type { Logged } from '../../columns/with-warnings.js';
import { RowforgeError } from '../../errors.js';
import type { Settings } from '../../options.js';
import { preview } from '../../printable.js';
import { Lookahead } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import type { WarningKind, WarningLog } from '../../warnings.js';
import {
  adviseOnEncoding,
  asUtf8,
  badEncoding,
  isMostlyUtf8,
  isUtf8,
  lengthOfMatches,
  NON_ASCII,
  statedEncoding,
} from '../text/encoding.js';
import { ENCODING_SAMPLE_BYTES } from '../text/text-file.js';
import type { Recode } from '../text/window.js';

const ENCODING_GUESSED: WarningKind = { code: 'ENCODING_GUESSED', options: ['encoding'] };
const WESTERN = 'windows-1252';
const KEEP_UTF8 = setAll('Leave out the rows that are not UTF-8', { encoding: 'utf-8', mode: 'DROPMALFORMED' });

/** Once the bytes that are not UTF-8 outnumber the characters that are by this many, they are no strays. */
const DECISIVE_LEAD = 1000;

const SHORT_HEAD = 1024;
const utf8 = new TextDecoder();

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
    const other = encoding === 'utf-16le' ? 'utf-16be' : 'utf-16le';
    const advice = advise`${set('encoding', encoding)} to confirm that, or else ${to('encoding', other)}.`;
    settings.warnings.add(ENCODING_GUESSED, reason, { file, advice });
  }
  if (encoding) return { chunks: asUtf8(bytes, encoding, file), isDecided: true };

  const first = firstNonAscii(await bytes.peek(headSize));
  if (first < 0) return { chunks: bytes, isDecided: false };
  const head = await bytes.peek(first + ENCODING_SAMPLE_BYTES);
  const line = new TextDecoder().decode(head.subarray(0, first)).split(/\r\n?|\n/).length;
  const recode = await guessEncoding(head, first, settings.warnings, file, line);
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

/**
 * Tells UTF-8, which needs no recoding, from Windows-1252. The sample is `bytes` from `first` on, which is on `line`.
 * It is short if the file ends.
 */
export async function guessEncoding(
  bytes: Uint8Array,
  first: number,
  warnings: WarningLog,
  file: string | undefined,
  line: number,
): Promise<Recode | undefined> {
  const sample = bytes.subarray(first);
  const isWhole = sample.length < ENCODING_SAMPLE_BYTES;
  if (isUtf8(sample, isWhole)) return;
  const text = new TextDecoder().decode(sample, { stream: !isWhole });
  // The scanner reports damage line by line.
  if (isMostlyUtf8(text)) return;

  // Western text has an accent here and there. Long runs of them, or bytes with no meaning, are another script.
  const western = new TextDecoder(WESTERN).decode(sample, { stream: true });
  const inRuns = lengthOfMatches(western, /([^\0-\x7f])(?!\1)[^\0-\x7f]{3,}/g);
  if (/[\0\x81\x8d\x8f\x90\x9d]/.test(western) || inRuns * 2 > lengthOfMatches(western, NON_ASCII)) {
    throw await badEncoding('the file is not UTF-8, UTF-16 or Windows-1252.', bytes, file, line);
  }
  if (warnings.wants(ENCODING_GUESSED)) {
    const shown = preview(western.slice(0, 24).split(/[\r\n]/)[0]);
    const reason = `the file is not UTF-8, and is read as Windows-1252, which gives ${shown}.`;
    warnings.add(ENCODING_GUESSED, reason, { file, line, advice: await adviseOnEncoding(bytes, WESTERN) });
  }
  return fromWestern(lengthOfMatches(text, NON_ASCII), file, line);
}

/** Recodes Windows-1252. It fails if, after the `sampled` characters of the guess, good UTF-8 catches up with bad. */
function fromWestern(sampled: number, file: string | undefined, line: number): Recode {
  const western = new TextDecoder(WESTERN);
  const unicode = new TextDecoder('utf-8', { ignoreBOM: true });
  let seen = 0;
  let lead = 0;
  return (chunk) => {
    const characters = lead < DECISIVE_LEAD ? unicode.decode(chunk, { stream: true }).match(NON_ASCII) : null;
    for (const character of characters ?? []) {
      lead += character === '\ufffd' ? 1 : -1;
      if (lead === DECISIVE_LEAD) break;
      if (++seen <= sampled || lead > 0) continue;
      const advice = advise`Mend the line. If the whole file is Western text, ${set('encoding', WESTERN)}. To leave such lines out, ${KEEP_UTF8}.`;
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
