/** The characters from `(` to `}` stand for 86 values. Neither kind of quotation mark is among them. */
const FIRST = 40;
const COUNT = 86;

/**
 * The source of a module whose `wasmBytes()` returns `bytes`. A byte below 86, which four in five of a kernel's are, is one
 * character. A space before that adds 86, and a `!` adds 172. The same bytes are always the same characters, so the text
 * gzips almost as well as the bytes do, and a quarter smaller than Base64.
 */
export function embed(bytes) {
  const written = (byte) => ['', ' ', '!'][Math.floor(byte / COUNT)] + String.fromCharCode(FIRST + (byte % COUNT));
  return `// Written by build/embed.js.
const TEXT = ${JSON.stringify(Array.from(bytes, written).join(''))};

export function wasmBytes(): Uint8Array<ArrayBuffer> {
  const codes = new TextEncoder().encode(TEXT);
  const bytes = new Uint8Array(${bytes.length});
  for (let from = 0, to = 0; from < codes.length; to++) {
    const code = codes[from++];
    bytes[to] = (code < ${FIRST} ? ${COUNT} * (code - 31) + codes[from++] : code) - ${FIRST};
  }
  return bytes;
}
`;
}
