// Which encodings to offer for bytes that could not be read, or whose encoding was guessed. It loads on first use.
import { analyse } from 'chardet';
import { type Advice, advise, joinAdvice, literal, mention, theOption } from '../../advice.js';
import { preview } from '../../printable.js';
import { labelFor } from '../../remedies.js';

const LF = 0x0a;
/** An encoding must be able to decode this many bytes, and chardet ranks it by the first of them. */
const DECODED_BYTES = 2 ** 15;
const RANKED_BYTES = 2 ** 13;
/** The sample starts this far before the first byte that is not ASCII, so that it has the whole word. */
const LEAD_BYTES = 32;
const MAX_OFFERED = 5;
/** One sign of a wrong code page is excused for this many bytes that are not ASCII. */
const BYTES_PER_SIGN = 50;

/** chardet gives this confidence to every multi-byte encoding that it cannot rule out. */
const NO_EVIDENCE = 10;
/** Code pages that chardet lacks, or misses in a short file. */
const COMMON = ['windows-1252', 'macintosh', 'windows-1251', 'windows-1250'];
const RARE = ['ibm866'];
/** chardet names the ISO code page unless a byte rules it out, but exports far more often have that of Windows. */
const WINDOWS_FOR: Readonly<Record<string, string>> = {
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
};

const CONTROL = /(?![\t-\r\cZ])\p{Cc}/u;
/** Signs of the wrong code page. */
const GARBLED = new RegExp(
  [
    // A capital inside a word, as in `ZŸrich`.
    /\p{Ll}(?!\p{ASCII})\p{Lu}|\p{L}(?!\p{ASCII})\p{Lu}\p{Ll}/u,
    // A symbol inside a word, as in `Op³ata`.
    /\p{LC}[^\p{ASCII}\p{L}\p{M}\p{Z}’´–—\u3000-\uffff]\p{LC}/u,
    // A rare mark beside a letter, as in `†ber`.
    /[†‡ˆ˜ˇ]\p{LC}|\p{LC}[ˆ˜ˇ]/u,
    // Accents and symbols alone, as in `Ìîñêâà`.
    /[\xa1-\u02ff\u2018-\u22ff]{4}/u,
    // Two alphabets in a word, as in `Zьrich`.
    /[A-Za-z][\p{sc=Cyrillic}\p{sc=Greek}]/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

interface Decoding {
  readonly encoding: string;
  readonly text: string;
}

/** Undefined if this runtime lacks the encoding, or the bytes are no text in it. */
function decode(bytes: Uint8Array, label: string): Decoding | undefined {
  try {
    const decoder = new TextDecoder(label, { fatal: true });
    const text = decoder.decode(bytes, { stream: true });
    return CONTROL.test(text) ? undefined : { encoding: decoder.encoding, text };
  } catch {
    return undefined;
  }
}

function sampleOf(bytes: Uint8Array): Uint8Array {
  const first = bytes.findIndex((byte) => byte >= 0x80);
  const lineStart = bytes.subarray(0, Math.max(first, 0)).lastIndexOf(LF) + 1;
  // An even offset keeps the two bytes of UTF-16 together.
  const start = Math.max(lineStart, first - LEAD_BYTES) & ~1;
  return bytes.subarray(start, start + DECODED_BYTES);
}

function labelsFor(sample: Uint8Array): string[] {
  if (sample.includes(0)) return ['utf-16le', 'utf-16be'];
  const matches = analyse(sample.subarray(0, RANKED_BYTES)).filter(({ name }) => !/^(UTF|ASCII)/.test(name));
  const labels = (areLikely: boolean) =>
    matches
      .filter(({ confidence }) => confidence > NO_EVIDENCE === areLikely)
      .flatMap(({ name }) => (WINDOWS_FOR[name] ? [WINDOWS_FOR[name], name] : [name]));
  return ['utf-8', ...labels(true), ...COMMON, ...labels(false), ...RARE];
}

/** The likely readings of `bytes`, the likeliest first. No two give the same text, and `guess` is always among them. */
function likelyDecodings(bytes: Uint8Array, guess: string | undefined): Decoding[] {
  const sample = sampleOf(bytes);
  const guessed = guess ? (decode(sample, guess) ?? { encoding: guess, text: '' }) : undefined;
  const byText = new Map<string, Decoding>();
  for (const label of labelsFor(sample)) {
    const found = decode(sample, label);
    if (found && !byText.has(found.text)) byText.set(found.text, found.text === guessed?.text ? guessed : found);
  }
  const all = [...byText.values()];
  // The right text may have a few such signs too, so only a reading with many more than the best is left out.
  const signs = all.map(({ text }) => text.match(GARBLED)?.length ?? 0);
  const allowed = 2 * Math.min(...signs) + sample.filter((byte) => byte >= 0x80).length / BYTES_PER_SIGN;
  const likely = all.filter((_, at) => signs[at] <= allowed).slice(0, MAX_OFFERED);
  // The signs may mislead, so the detector's own choice is offered in any case.
  return [...new Set([...likely, guessed ?? all[0]])].filter(Boolean);
}

/** A word of `text` that tells it from the `likelier` ones. */
function exampleOf(text: string, likelier: readonly Decoding[]): string | undefined {
  const words = (text.match(/[^\s,;|"]{1,24}/gu) ?? []).filter((word) => /\P{ASCII}/u.test(word));
  return [...new Set(words)].find((word) => !likelier.some((other) => other.text.includes(word))) ?? words[0];
}

/** Offers the encodings that `bytes` may have, each with a word as it would read. They start with a whole character. */
export function adviseOnEncoding(bytes: Uint8Array, guess?: string): Advice {
  const decodings = likelyDecodings(bytes, guess);
  if (decodings.length === 0) return advise`If the file is text, name its encoding with ${theOption('encoding')}.`;
  const offers = decodings.map(({ encoding, text }, at) => {
    const example = exampleOf(text, decodings.slice(0, at));
    const gives = example ? ` (${preview(example)})` : '';
    const remedy = { label: labelFor('encoding', encoding, encoding) + gives, options: { encoding } };
    const words =
      at === 0 ? { text: `set encoding to ${literal(encoding)}`, hasVerb: true } : { text: `to ${literal(encoding)}` };
    const end = at === decodings.length - 1 ? '.' : at === decodings.length - 2 ? ', or' : ',';
    return advise`${mention({ ...words, option: 'encoding', remedy })}${gives}${end}`;
  });
  return joinAdvice(advise`Choose with ${theOption('encoding')}:`, ...offers);
}
