// Spells the kernels as text that gzip shrinks as well as it does the bytes. Base64 comes out a third larger, because
// it spells one run of bytes in three ways, depending on where the run starts.
//
// Bytes are ranked by frequency. The commonest 89 are one symbol each, and the rest are a shift and a symbol.

const SHIFTS = ['', ' ', '!'];

/** Printable ASCII that needs no escape in a string, and cannot close a script tag. */
const SYMBOLS = Array.from({ length: 92 }, (_, at) => String.fromCharCode(35 + at))
  .join('')
  .replace(/['<\\]/g, '');

/** The source of a module whose `wasmBytes()` returns `bytes`. */
export function embed(bytes) {
  const counts = new Uint32Array(256);
  for (const byte of bytes) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const spellings = [];
  ranked.forEach((byte, rank) => {
    spellings[byte] = SHIFTS[Math.floor(rank / SYMBOLS.length)] + SYMBOLS[rank % SYMBOLS.length];
  });
  return `// Written by build/embed.js, which explains the spelling.
const TEXT = '${Array.from(bytes, (byte) => spellings[byte]).join('')}';
const SPELLINGS = '${spellings.join('')}';

export function wasmBytes(): Uint8Array<ArrayBuffer> {
  const byteOf = new Uint8Array(34 << 7);
  for (let byte = 0, at = 0; byte < 256; byte++) {
    const code = SPELLINGS.charCodeAt(at++);
    byteOf[code > 33 ? code : (code << 7) | SPELLINGS.charCodeAt(at++)] = byte;
  }
  const bytes = new TextEncoder().encode(TEXT);
  for (let done = 0, at = 0; done < ${bytes.length}; done++) {
    const code = bytes[at++];
    bytes[done] = byteOf[code > 33 ? code : (code << 7) | bytes[at++]];
  }
  return bytes.subarray(0, ${bytes.length}) as Uint8Array<ArrayBuffer>;
}
`;
}
