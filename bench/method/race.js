import { check } from './check.js';

/**
 * @typedef {object} Contender
 * @property {string} name
 * @property {'ours' | 'peer' | 'native' | 'reference'} role A peer is on npm, and a native one on PyPI. Each of the two
 *   sets has its ratio: the time of its fastest right member over ours.
 * @property {Record<string, () => unknown>} ways Each way to call it. The fastest that gives right values is timed.
 * @property {Record<string, () => unknown>[]} [fallbacks] Slower sets of ways, each tried only if no way so far is right.
 * @property {(result: unknown) => object} [view] The result as `{ count, row(index) }`. A floor has none.
 * @property {(result: unknown) => Promise<string | undefined>} [faultOf] A check of its own, in place of a view.
 * @property {boolean} [timesItself] Whether it runs in another process, so that a call resolves to `{ ms, result }`.
 * @property {boolean} [alwaysCounts] Whether a ratio is taken against this peer even where another is faster.
 * @property {string} [missing] Why it cannot run at all.
 */

/** Calls shorter than this many milliseconds are timed in a loop, which evens out the clock's steps. */
const SHORTEST_SAMPLE = 5;
const SAMPLES_PER_TURN = 2;
const MAX_REASON = 160;

export const reasonOf = (error) =>
  String(error?.message ?? error)
    .split('\n')[0]
    .slice(0, MAX_REASON);

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median of some times, and as their spread the median distance from it, as a share. */
export function summarize(times) {
  const ms = median(times);
  return { ms, spread: median(times.map((time) => Math.abs(time - ms))) / ms, samples: times.length };
}

/** Collects garbage, and lets native finalizers run, so that no contender pays for another. */
async function settle() {
  globalThis.gc?.();
  await new Promise((resolve) => setTimeout(resolve));
}

async function time(call, calls, { clock, timesItself, beforeCall }) {
  beforeCall?.();
  if (timesItself) return call();
  let result;
  const start = clock();
  for (let done = 0; done < calls; done++) {
    result = call();
    if (result instanceof Promise) result = await result;
  }
  return { ms: (clock() - start) / calls, result };
}

/**
 * Runs `call` for `span` milliseconds, or once if that is longer, and returns its last time and result. V8 needs some
 * eight calls on a large file before it has optimised what they run.
 */
async function warmUp(call, span, timing) {
  const end = performance.now() + span;
  let calls = 1;
  for (;;) {
    const { ms, result } = await time(call, calls, timing);
    if (performance.now() >= end) return { ms, result, calls };
    if (ms * calls < SHORTEST_SAMPLE && !timing.timesItself && !timing.beforeCall) calls *= 2;
  }
}

async function tryWay(way, call, { role, view, faultOf, timesItself }, workload, { warmUpMs, ...timing }) {
  if (!timesItself) await settle();
  let doing = '';
  try {
    const { ms, result, calls } = await warmUp(call, timesItself ? warmUpMs / 2 : warmUpMs, { ...timing, timesItself });
    doing = 'Its result could not be checked: ';
    const wrong = faultOf ? await faultOf(result) : view && check(await view(result), workload, role === 'ours');
    return { way, call, ms, calls, wrong: wrong?.slice(0, MAX_REASON) };
  } catch (error) {
    return { way, failure: doing + reasonOf(error) };
  }
}

/** The fastest right way; failing that, the fastest wrong one; failing that, the failure of its last resort. */
async function bestWay(contender, workload, options) {
  const { name, missing, ways, fallbacks = [] } = contender;
  if (missing) return { failure: missing, isMissing: true };
  if (options.crashed?.includes(name)) return { failure: 'It crashed the process' };
  await options.onStart?.(name);
  const known = options.earlier?.find((entry) => entry.name === name)?.way;
  const rank = ({ failure, wrong }) => (failure ? 2 : wrong ? 1 : 0);
  const trials = [];
  for (const set of [ways, ...fallbacks]) {
    if (!trials.every(rank)) break;
    for (const [way, call] of Object.entries(set)) {
      if (!known || way === known) trials.push(await tryWay(way, call, contender, workload, options));
    }
  }
  return trials.reverse().sort((a, b) => rank(a) - rank(b) || a.ms - b.ms)[0];
}

export const isPeer = ({ role }) => role === 'peer' || role === 'native';

/** A peer's time as a multiple of the fastest right one's in its set. If none is right, those that finish are the set. */
function distanceOf(peer, entries) {
  const finishers = entries.filter(({ role, failure }) => role === peer.role && !failure);
  const right = finishers.filter(({ wrong }) => !wrong);
  const set = right.length > 0 ? right : finishers;
  return set.includes(peer) ? peer.ms / Math.min(...set.map(({ ms }) => ms)) : Infinity;
}

/** A peer that takes this many times as long as the fastest is far from deciding a ratio. */
const FAR = 2.5;

/**
 * Whether a contender runs. `--only` leaves floors and references in, because they are cheap. Given the `earlier` entries
 * of another Node, only rowforge and the peers on npm that could decide its ratio run again.
 */
export function isChosen({ name, role }, { only, earlier }) {
  const before = earlier?.find((entry) => entry.name === name);
  if (earlier && role !== 'ours' && !(role === 'peer' && before && distanceOf(before, earlier) < FAR)) return false;
  return !only || role === 'reference' || only.some((word) => name.toLowerCase().includes(word.toLowerCase()));
}

/** How many of `rounds` a runner takes part in. With none, the last call of its warm-up is its time. */
function turnsOf(runner, runners, rounds, isWarm) {
  const distance = isPeer(runner) && !runner.alwaysCounts ? distanceOf(runner, runners) : 1;
  if (isWarm && runner.ms > 200 && distance > 2 * FAR) return 0;
  if (runner.ms > 50 && distance > 1.5) return Math.ceil(rounds / 5);
  return runner.role === 'reference' || runner.ms > 250 ? Math.ceil(rounds / 2) : rounds;
}

/**
 * Checks each contender against the workload and warms it up, then times them all in turns.
 *
 * @param {Contender[]} contenders
 * @param options Those of the command line, and a suite's own: `rounds`, `warmUpMs`, and `beforeCall`, which is not timed.
 */
export async function race(contenders, workload, options = {}) {
  const { quick, warmUpMs = quick ? 100 : 200, clock = () => performance.now() } = options;
  const rounds = quick ? 2 : (options.rounds ?? 5);
  const isWarm = warmUpMs > 0;
  const runners = [];
  for (const contender of contenders.filter((candidate) => isChosen(candidate, options))) {
    const best = await bestWay(contender, workload, { ...options, clock, warmUpMs });
    runners.push({ ...contender, ...best, times: [], turns: 0 });
  }
  await options.onStart?.(undefined);
  workload?.release?.();
  for (let round = 0; round < rounds; round++) {
    for (const runner of runners.filter(({ failure }) => !failure)) {
      const { call, calls, timesItself, times } = runner;
      // Fewer turns than rounds are spread evenly over them.
      if (runner.turns * rounds >= turnsOf(runner, runners, rounds, isWarm) * (round + 1)) continue;
      runner.turns++;
      // A call so short that it is looped is timed warm, and pays for its garbage as it goes.
      if (calls === 1 && !timesItself) await settle();
      for (let sample = 0; sample < (runner.ms < 50 && isWarm ? SAMPLES_PER_TURN : 1); sample++) {
        times.push((await time(call, calls, { ...options, clock, timesItself })).ms);
      }
      // One slow call must not cost a peer its turns.
      runner.ms = Math.min(runner.ms, ...times);
    }
  }
  return runners.map(({ name, role, way, failure, isMissing, wrong, ms, times }) =>
    failure
      ? { name, role, way, failure, isMissing }
      : { name, role, way, wrong, ...summarize(times.length > 0 ? times : [ms]) },
  );
}
