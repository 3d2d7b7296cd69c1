/** A seeded generator (mulberry32), with the draws that the targets need. */
export function randomOf(seed) {
  let state = seed;
  const below = (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
  return { below, pick: (items) => items[below(items.length)], oneIn: (odds) => below(odds) === 0 };
}

/** One of `seeds` after a few edits, each a change of byte, a token put in, a cut, a repeat or a splice. */
export function mutate({ below, pick }, seeds, tokens) {
  let bytes = Buffer.from(pick(seeds));
  for (let edits = below(4); edits > 0; edits--) {
    const start = below(bytes.length + 1);
    const end = start + below(Math.min(bytes.length - start, 12) + 1);
    const other = Buffer.from(pick(seeds));
    const [middle, rest] = pick([
      () => [Buffer.of(below(256)), start + 1],
      () => [Buffer.from(pick(tokens)), start],
      () => [Buffer.from(pick(tokens)), start + 1],
      () => [Buffer.from(pick(tokens)), end],
      () => [Buffer.from(String(below(10))), start + 1],
      () => [Buffer.alloc(0), end],
      () => [Buffer.concat(Array(1 + below(8)).fill(bytes.subarray(start, end))), end],
      () => [other.subarray(below(other.length)), pick([start, bytes.length])],
    ])();
    bytes = Buffer.concat([bytes.subarray(0, start), middle, bytes.subarray(rest)]);
  }
  return bytes;
}

/** The bytes whole, or as a stream that is cut at random places. */
export function sourceOf({ below, oneIn }, bytes) {
  if (oneIn(2)) return bytes;
  const cuts = Array.from({ length: 1 + below(4) }, () => below(bytes.length + 1)).sort((a, b) => a - b);
  return (async function* () {
    for (const [at, start] of [0, ...cuts].entries()) yield bytes.subarray(start, cuts[at]);
  })();
}

/** The text, or undefined if the bytes are not UTF-8. */
export function textOf(bytes) {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** The result of `run`, or the RowforgeError that it ended in. Any other error, such as a trap, is a find. */
export async function outcomeOf(run) {
  try {
    return await run();
  } catch (error) {
    if (error.name !== 'RowforgeError') throw error;
    return error;
  }
}
