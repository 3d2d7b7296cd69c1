import { advise, set } from '../advice.js';
import type { Batch } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { joinRejects, RowforgeError } from '../errors.js';
import { commonSchema, conformBatches, widerType } from '../formats/columnar/merge.js';
import { MATCHED_BY_POSITION, matchByName, positionsWording } from '../ingest/names.js';
import type { Settings } from '../options.js';
import { listed } from '../printable.js';
import { columnIndex } from '../types/column-index.js';
import { fieldPath, type StructType } from '../types/index.js';
import { byName, type Pair } from '../types/reconcile.js';
import { mergeWarnings, reportWarnings, WarningLog } from '../warnings.js';

/** How the fields of two frames are paired. */
export type Pairing = 'position' | 'name' | 'name or null';

const byPosition: Pair = (have) => [...have.fields.keys()];

/** The rows of one frame and then the other's. Only a column of numbers that must widen is copied. */
export function union(top: Contents, bottom: Contents, pairing: Pairing, settings: Settings): Contents {
  const warnings = new WarningLog(settings);
  const pair: Pair = (have, incoming, path) => {
    if (pairing !== 'name or null' && have.fields.length !== incoming.fields.length) {
      throw countMismatch(have, incoming, path);
    }
    if (pairing !== 'position') return byDistinctName(have, incoming, pairing === 'name');
    warnOfCrossedNames(have.fieldNames(), incoming.fieldNames(), path, warnings);
    return byPosition(have, incoming, path);
  };
  const schema = commonSchema(top.schema, bottom.schema, widerType, pair);
  const crossed = warnings.take();
  reportWarnings(crossed, settings);
  const stack = new Stack([
    batchesUnder(schema, top, byPosition),
    batchesUnder(schema, bottom, pairing === 'position' ? byPosition : byName),
  ]);
  const united: Contents = {
    schema,
    get batches() {
      return stack.batches;
    },
    rejects: joinRejects([top.rejects, bottom.rejects]),
    warnings: mergeWarnings([top.warnings, bottom.warnings, crossed]),
    readFrom: (top.readFrom ?? bottom.readFrom) && [...new Set([...(top.readFrom ?? []), ...(bottom.readFrom ?? [])])],
  };
  stacks.set(united, stack);
  return united;
}

type Layer = Stack | readonly Batch[];

/** The batches of a union, which are listed when they are first needed. So a loop of unions takes linear time. */
class Stack {
  #layers: readonly Layer[];
  #batches: Batch[] | undefined;

  constructor(layers: readonly Layer[]) {
    this.#layers = layers;
  }

  get batches(): readonly Batch[] {
    if (this.#batches) return this.#batches;
    const batches: Batch[] = [];
    // A loop of unions nests them deeper than a recursion could go.
    const pending: Layer[] = [this];
    for (let layer = pending.pop(); layer; layer = pending.pop()) {
      if (layer instanceof Stack) pending.push(...layer.#layers.toReversed());
      else for (const batch of layer) batches.push(batch);
    }
    [this.#batches, this.#layers] = [batches, [batches]];
    return batches;
  }
}

const stacks = new WeakMap<Contents, Stack>();

function batchesUnder(schema: StructType, side: Contents, pair: Pair): Layer {
  return side.schema.equals(schema) ? (stacks.get(side) ?? side.batches) : conformBatches(side, schema, pair);
}

/** `columnIndex` throws the error for a name that is repeated, or is needed and absent. */
function byDistinctName(have: StructType, incoming: StructType, needsAll: boolean): number[] {
  for (const struct of [incoming, have]) {
    const names = struct.fieldNames();
    if (new Set(names).size < names.length) for (const name of names) columnIndex(struct, name);
  }
  return byName(have, incoming).map((index, at) =>
    index < 0 && needsAll ? columnIndex(incoming, have.fields[at].name) : index,
  );
}

function countMismatch(a: StructType, b: StructType, path: string): RowforgeError {
  const [longer, shorter] = a.fields.length > b.fields.length ? [a, b] : [b, a];
  const paired = byName(longer, shorter);
  const extra = longer.fields.filter((_, index) => paired[index] < 0).map(({ name }) => fieldPath(path, name));
  const reason = `a union of ${a.fields.length} fields with ${b.fields.length}. Only one side has ${listed(extra)}.`;
  return new RowforgeError('NUM_COLUMNS_MISMATCH', reason, {
    path: path || undefined,
    advice: 'unionByName with allowMissingColumns fills the gaps with nulls.',
  });
}

/** Warns where pairing by position puts a field of `bottom` under one name, though `top` has its own name elsewhere. */
function warnOfCrossedNames(top: string[], bottom: string[], path: string, warnings: WarningLog): void {
  if (matchByName(top, bottom).every((match, at) => match < 0 || match === at)) return;
  const [reason] = positionsWording(bottom, top);
  const advice = advise`Use unionByName, or ${set('byPosition', true)}.`;
  warnings.add(MATCHED_BY_POSITION, reason, { path: path || undefined, advice });
}
