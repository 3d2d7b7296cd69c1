import { advise, set } from '../advice.js';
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
  return {
    schema,
    batches: [
      ...conformBatches(top, schema, byPosition),
      ...conformBatches(bottom, schema, pairing === 'position' ? byPosition : byName),
    ],
    rejects: joinRejects([top.rejects, bottom.rejects]),
    warnings: mergeWarnings([top.warnings, bottom.warnings, crossed]),
    readFrom: (top.readFrom ?? bottom.readFrom) && [...new Set([...(top.readFrom ?? []), ...(bottom.readFrom ?? [])])],
  };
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
