// Each vector kernel beside a scalar loop, on one batch of movies.json. Both must give the same result and bytes.

import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { compile } from '../../build/wasm.js';
import { loadWorkload } from '../datasets.js';
import { race } from '../method/race.js';

const abi = transformSync(readFileSync(new URL('../../ts/wasm/abi.ts', import.meta.url), 'utf8'), { loader: 'ts' });
const { Kind, Role, Target } = await import(`data:text/javascript,${encodeURIComponent(abi.code)}`);

const ROWS = 3200;
const [COMMA, QUOTE, POINT] = Buffer.from(',".');
const TEXT_BYTES = 2 ** 16;

async function instantiate() {
  const host = new Proxy({ claim: () => 0, grew: () => {} }, { get: (known, name) => known[name] ?? unexpected(name) });
  const module = await compile('release', 'assembly/index.ts', 'bench/kernels/simd.ts', 'bench/kernels/scalar.ts');
  return (await WebAssembly.instantiate(module, { host })).instance.exports;
}

const unexpected = (name) => () => {
  throw new Error(`A kernel called ${name}.`);
};

/** By name, a call of each kernel and one of its scalar equivalent. Those that write do so at `out`. */
function casesIn(wasm, out) {
  const view = (View) => new View(wasm.memory.buffer);
  const workload = loadWorkload('wide');
  const root = wasm.createLane(0, 0, Role.Root, 0);
  wasm.reserve(root, ROWS);
  view(Uint8Array).fill(Kind.Struct, wasm.tagsOf(root), wasm.tagsOf(root) + ROWS);

  function store(bytes) {
    const start = wasm.allocate(bytes.length + 1);
    view(Uint8Array).set([...bytes, 0], start);
    return [start, start + bytes.length];
  }

  function laneOf(read) {
    const lane = wasm.createLane(0, root, Role.Field, 1);
    const [tags, slots] = [wasm.tagsOf(lane), wasm.slotsOf(lane)];
    wasm.seal(root, ROWS);
    for (let row = 0; row < ROWS; row++) {
      const value = read(workload.expected(row));
      if (typeof value === 'number') view(Float64Array)[slots / 8 + row] = value;
      if (typeof value === 'string') {
        const [start, end] = store(new TextEncoder().encode(value));
        view(Uint32Array).set([start, end - start], slots / 4 + 2 * row);
      }
      const kinds = { number: Kind.Number, string: Kind.String, boolean: value ? Kind.True : Kind.False };
      view(Uint8Array)[tags + row] = kinds[typeof value] ?? Kind.Null;
    }
    const [fresh] = store(view(Uint8Array).slice(tags, tags + ROWS));
    wasm.infer(lane);
    return { lane, tags, slots, fresh };
  }

  function textOf(form) {
    const bytes = workload[form]().filter((byte, at) => at < TEXT_BYTES && byte < 0x80);
    return store(bytes.subarray(0, bytes.lastIndexOf(10) + 1));
  }

  const ratings = laneOf((movie) => movie['IMDB Rating']);
  const votes = laneOf((movie) => movie['IMDB Votes']);
  const dates = laneOf((movie) => movie['Release Date']);
  const titles = laneOf((movie) => movie.Title);
  const flags = laneOf((movie) => movie['IMDB Rating'] > 6);
  const [json, csv] = [textOf('json'), textOf('csv')];
  const numbersOf = (read) =>
    store(
      new TextEncoder().encode(Array.from({ length: ROWS }, (_, row) => `${read(workload.expected(row))},`).join('')),
    )[0];
  const gross = numbersOf((movie) => movie['US Gross'] ?? 0);
  const fractions = numbersOf((movie) => 1 + (movie['IMDB Votes'] ?? 0) / 7001);
  const parsed = laneOf(() => 0);
  const cellsOf = (name) => {
    const cells = laneOf((movie) => movie[name]?.toString());
    return { ...cells, spans: store(view(Uint8Array).slice(cells.slots, cells.slots + 8 * ROWS))[0] };
  };
  const [integers, decimals] = [cellsOf('IMDB Votes'), cellsOf('IMDB Rating')];
  const timesOf = (length) =>
    laneOf((movie) => new Date(`${movie['Release Date']} UTC`).toISOString().slice(0, length));
  const [days, timestamps] = [timesOf(10), timesOf(24)];
  const inScript = (first) => {
    const letter = (latin) => String.fromCodePoint(first + latin.charCodeAt(0) - 0x61);
    const titles = Array.from({ length: ROWS }, (_, row) => workload.expected(row).Title?.replace(/[a-z]/g, letter));
    return store(new TextEncoder().encode(titles.join()));
  };
  const [cyrillic, japanese] = [inScript(0x430), inScript(0x3041)];
  // The CSV scanner stops at the end of its input.
  const rows = view(Uint8Array).slice(csv[0], csv[1] - ((csv[1] - csv[0]) % 64));
  const input = wasm.openInput(rows.length);
  view(Uint8Array).set(rows, input);
  wasm.useDialect(store([COMMA])[0], 1, QUOTE, QUOTE, -1, 0);
  wasm.borrow(1);

  const pair = (name, ...given) => [() => wasm[name](...given), () => wasm[`scalar_${name}`](...given)];
  const verifying = ({ lane }, target, scalar) => [() => wasm.verify(lane, root, target, -1, true), () => scalar(lane)];
  const bytes = view(Uint8Array);
  // Inference retags the numbers, so each call first puts the tags back.
  const anew = (call) => () => bytes.copyWithin(ratings.tags, ratings.fresh, ratings.fresh + ROWS) && call();
  // Reading cells replaces their spans too. The values are copied out to be compared.
  const unread = (cells) => (call) => () => {
    bytes
      .copyWithin(cells.tags, cells.fresh, cells.fresh + ROWS)
      .copyWithin(cells.slots, cells.spans, cells.spans + 8 * ROWS);
    const count = call();
    bytes.copyWithin(out, cells.slots, cells.slots + 8 * ROWS);
    return count;
  };
  return {
    'infer: kinds of numbers': pair('infer', ratings.lane).map(anew),
    'infer: count a kind': pair('countKind', ratings.lane, Kind.Double),
    'verify: no nulls': pair('findNull', dates.lane, root),
    'verify: range of int': verifying(votes, Target.Int, wasm.scalar_verifyInts),
    'verify: range of float': verifying(ratings, Target.Float, wasm.scalar_verifyFloats),
    'pack: validity': pair('packValidity', ratings.tags, ROWS, out),
    'pack: booleans': pair('packBooleans', flags.tags, ROWS, out),
    'pack: ints': pair('packInts', votes.slots, ROWS, out),
    'pack: longs': pair('packLongs', votes.slots, ROWS, out),
    'pack: floats': pair('packFloats', ratings.slots, ROWS, out),
    'pack: offsets': pair('packOffsets', titles.slots, ROWS, out),
    'pack: strings': pair('packBytes', titles.slots, ROWS, out),
    'text: count lines': pair('countLines', ...json),
    'text: check UTF-8, ASCII': pair('findInvalidUtf8', ...json),
    'text: check UTF-8, Cyrillic': pair('findInvalidUtf8', ...cyrillic),
    'text: check UTF-8, Japanese': pair('findInvalidUtf8', ...japanese),
    'text: dates': pair('readTimes', days.lane),
    'text: timestamps': pair('readTimes', timestamps.lane),
    'JSON: ends of strings': pair('countSpecials', ...json),
    'CSV: starts of cells': pair('listCells', input, input + rows.length, out),
    'CSV: short integers': pair('readShortIntegers', integers.lane, 0).map(unread(integers)),
    'CSV: short decimals': pair('readShortDecimals', decimals.lane, 0, POINT).map(unread(decimals)),
    'text: integers': pair('readNumbers', parsed.lane, gross),
    'text: doubles of 17 digits': pair('readNumbers', parsed.lane, fractions),
  };
}

export async function kernels(_, options) {
  const wasm = await instantiate();
  wasm.reset();
  const size = 32 * ROWS;
  const out = wasm.allocate(size);
  const cases = casesIn(wasm, out);
  const output = Buffer.from(wasm.memory.buffer, out, size);
  const titleBytes = cases['pack: offsets'][0]();
  const results = [];
  for (const [workload, calls] of Object.entries(cases)) {
    // Strings are copied in whole blocks, so what follows the last one may differ.
    const compared = output.subarray(0, workload === 'pack: strings' ? titleBytes : size);
    const [simd, scalar] = calls.map((call) => output.fill(0) && `${call()} ${compared.toString('hex')}`);
    if (simd !== scalar) throw new Error(`"${workload}" differs from its scalar equivalent.`);
    const contenders = [
      { name: 'SIMD', role: 'ours', ways: { call: calls[0] } },
      { name: 'Scalar', role: 'peer', ways: { call: calls[1] } },
    ];
    results.push({ workload, entries: await race(contenders, undefined, options) });
  }
  return { results };
}
