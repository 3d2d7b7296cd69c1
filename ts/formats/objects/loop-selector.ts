import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import { tuning } from '../../ingest/tuning.js';
import { exactTimeOf } from '../../row/exact-date.js';
import { Gatherer } from './gatherer.js';
import { generate } from './generate.js';
import { historyOf } from './history.js';
import { putOther, putUnlisted } from './members.js';

/** A shape that keeps changing is not chased further than this. */
const MAX_LOOPS = 8;

/** Chooses between the generic loop and a generated one, for each batch of one tree. */
export class LoopSelector {
  readonly gatherer: Gatherer;
  /** Rows gathered so far. */
  rows = 0;
  #loop: Loop | undefined;
  #loops = 0;
  /** What the loop was made for. A tree replaces its type when it widens, and its list when it loses lanes. */
  #type: unknown;
  #lanes: unknown;
  /** Lanes whose objects vary so much in their keys that it does not pay to expect an order. */
  #irregular: Set<Lane> | undefined;

  constructor(tree: LaneTree) {
    this.gatherer = new Gatherer(tree);
  }

  /** The generated loop, if there should be one with `rowsLeft` still to come. */
  loopFor(rowsLeft: number): Loop | undefined {
    if (this.rows < tuning.warmUpRows) return undefined;
    const { tree } = this.gatherer;
    let stale = this.#type !== tree.root.type || this.#lanes !== tree.lanes;
    this.#irregular ??= new Set();
    for (const lane of tree.lanes) {
      const history = historyOf(lane);
      if (history.mispredictions > Math.max(tuning.warmUpRows, tree.rows) / 8 && !this.#irregular.has(lane)) {
        this.#irregular.add(lane);
        stale = true;
      }
      history.mispredictions = 0;
    }
    if (stale || !this.#loop) {
      const worthAsking = rowsLeft >= tuning.warmUpRows && this.#loops++ < MAX_LOOPS;
      this.#loop = worthAsking ? generatedLoop(tree, this.#irregular, rowsLeft) : undefined;
      this.#type = tree.root.type;
      this.#lanes = tree.lanes;
    }
    return this.#loop;
  }

  /** Leaves all further rows to the generic loop. */
  stopGenerating(): void {
    this.#loop = undefined;
    this.#loops = MAX_LOOPS;
  }
}

/** Gathers `rows[first + i]` into index `i` of the lanes, up to `count` or until the batch is heavy. Returns the next `i`. */
type Loop = (gatherer: Gatherer, rows: readonly unknown[], first: number, i: number, count: number) => number;
type Compiled = (lanes: readonly Lane[], ...given: Parameters<Loop>) => number;

/** V8 does not optimise a function for many more lanes than this. */
const MAX_LANES = 200;
const MAX_SHAPES = 64;

/** By source: the loop, or until it is worth compiling, how many values have had that shape. */
const shapes = new Map<string, Compiled | number>();
let mayCompile = true;
/** The values of every shape so far. Until they could repay a loop, it is not worth writing one to count them. */
let valuesOffered = 0;

/** A loop for the lanes as they are, if code can be generated and `rows` more rows make it worthwhile. */
function generatedLoop(tree: LaneTree, irregular: ReadonlySet<Lane>, rows: number): Loop | undefined {
  valuesOffered += rows * tree.lanes.length;
  if (!mayCompile || tree.lanes.length > MAX_LANES || valuesOffered < tuning.worthCompiling) return undefined;
  const { source, lanes } = generate(tree, irregular);
  let known = shapes.get(source) ?? 0;
  if (typeof known === 'number') {
    known += rows * lanes.length;
    if (known >= tuning.worthCompiling) known = compile(source) ?? 0;
    if (shapes.size >= MAX_SHAPES) shapes.clear();
    shapes.set(source, known);
  }
  const compiled = known;
  return typeof compiled === 'number' ? undefined : (...given) => compiled(lanes, ...given);
}

function compile(source: string): Compiled | undefined {
  try {
    const body = `return function gather(lanes,gatherer,rows,first,i,count){${source}}`;
    return new Function('putOther', 'putUnlisted', 'exactTimeOf', body)(putOther, putUnlisted, exactTimeOf);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // Workers and a strict Content-Security-Policy forbid it.
    mayCompile = false;
    return undefined;
  }
}
