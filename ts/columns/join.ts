import { joinRejects } from '../errors.js';
import type { StructType } from '../types/index.js';
import type { Contents, Rescued } from './contents.js';

export const rowCount = ({ batches }: Pick<Contents, 'batches'>): number =>
  batches.reduce((count, batch) => count + batch.length, 0);

/** Parts that have one schema and one source, as one. */
export function joinContents(schema: StructType, parts: readonly Contents[]): Contents {
  return {
    schema,
    batches: parts.flatMap(({ batches }) => batches),
    rejects: joinRejects(parts.map(({ rejects }) => rejects)),
    rescued: joinRescued(parts),
    readFrom: parts[0]?.readFrom,
  };
}

/** What was rescued from several parts, with the rows counted through all of them. */
export function joinRescued(parts: readonly Pick<Contents, 'batches' | 'rescued'>[]): Rescued | undefined {
  if (!parts.some(({ rescued }) => rescued)) return undefined;
  const rows = new Map<number, ReadonlyMap<string, string>>();
  let first = 0;
  for (const part of parts) {
    for (const [row, members] of part.rescued?.rows ?? []) rows.set(first + row, members);
    first += rowCount(part);
  }
  return { rows, misfits: parts.flatMap(({ rescued }) => rescued?.misfits ?? []) };
}

/** What was rescued from the rows that are `kept`, counted anew. The misfits of the others are still to be reported. */
export function keepRescued({ rows, misfits }: Rescued, kept: readonly number[]): Rescued {
  const moved = new Map<number, ReadonlyMap<string, string>>();
  for (const [at, row] of kept.entries()) {
    const members = rows.get(row);
    if (members) moved.set(at, members);
  }
  return { rows: moved, misfits };
}
