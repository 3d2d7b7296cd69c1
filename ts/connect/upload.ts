import { asStruct, type Batch } from '../columns/column.js';
import { NO_REJECTS, RowforgeError } from '../errors.js';
import { toIpc } from '../formats/arrow/index.js';
import { ArrayType, StructField, StructType } from '../types/index.js';
import { type Chunk, chunksOf } from './chunks.js';
import type { Relation } from './execute.js';
import { castTo, checkIntervalUnits, hasIntervalUnits, plainSchema } from './plain-schema.js';
import { type RemoteSession, SIZE_LIMIT_KEY, uploadLimits } from './session.js';
import { SetOpType } from './spark.generated.js';

/**
 * Spark ships a local relation to its executors inside the tasks, and refuses a task over 128 MiB. So a large upload
 * becomes a union of relations, each light enough for one task.
 */
const RELATION_WEIGHT = 2 ** 26;

const ipc = (schema: StructType, batches: readonly Batch[]) =>
  toIpc({ schema, batches, rejects: NO_REJECTS }, 'stream');

/** Sends rows to the server, one chunk at a time, and returns the relation that stands for them. */
export async function upload(
  session: RemoteSession,
  schema: StructType,
  batches: AsyncIterable<Batch>,
  signal: AbortSignal | undefined,
): Promise<Relation> {
  const limits = await uploadLimits(session.channel, signal);
  const bundled = bundledSchema(plainSchema(schema));
  const groups: { dataHashes: string[]; weight: number }[] = [];
  let total = 0;

  const cache = async (data: Uint8Array, { weight }: Chunk) => {
    total += data.length;
    if (total > limits.totalBytes) throw tooLarge(limits.totalBytes);
    const hash = await session.blobs.put(data, signal);
    const last = groups.at(-1);
    if (last && last.weight + weight <= RELATION_WEIGHT) {
      last.dataHashes.push(hash);
      last.weight += weight;
    } else groups.push({ dataHashes: [hash], weight });
  };

  // A small first chunk is held back, to go inline if it turns out to be the only one.
  let small: [Uint8Array, Chunk] | undefined;
  for await (const chunk of chunksOf(schema, batches, limits)) {
    for (const batch of chunk.batches) checkIntervalUnits(schema, asStruct(batch), 0, batch.length);
    const data = ipc(bundled, chunk.batches.map(bundle));
    if (total === 0 && !small && data.length < limits.inlineBytes) {
      small = [data, chunk];
      continue;
    }
    if (small) await cache(...small);
    small = undefined;
    await cache(data, chunk);
  }

  if (groups.length === 0) return inline(schema, small?.[1].batches);
  const relations = groups.map(({ dataHashes }) => ({ chunkedCachedLocalRelation: { dataHashes } }));
  return castTo(schema, unbundle(union(relations)));
}

function inline(schema: StructType, batches: readonly Batch[] | undefined): Relation {
  const plain = plainSchema(schema);
  const data = batches && ipc(plain, batches);
  if (data && hasIntervalUnits(schema)) return castTo(schema, { localRelation: { data } });
  return { localRelation: { data, schema: schema.json() } };
}

/** A balanced tree, because protobuf parsers limit the depth of a message. */
function union(relations: readonly Relation[]): Relation {
  if (relations.length === 1) return relations[0];
  const middle = relations.length >> 1;
  const [leftInput, rightInput] = [union(relations.slice(0, middle)), union(relations.slice(middle))];
  return { setOp: { leftInput, rightInput, setOpType: SetOpType.UNION, isAll: true } };
}

function tooLarge(limit: number): RowforgeError {
  const reason = `the rows take more than the ${limit} bytes that the server allows (${SIZE_LIMIT_KEY}).`;
  return new RowforgeError('LOCAL_RELATION_SIZE_LIMIT_EXCEEDED', reason, {
    advice: 'Append them to a table in several parts, or write files that the cluster can read.',
  });
}

// Spark's driver makes an object of each row of a local relation, then copies, hashes and serializes them one by one,
// on one thread, for every plan. That is most of the time of a large upload. So such rows travel in bundles, each one
// row that holds an array of structs over the same buffers, and the executors open them.

/** Enough to hide the cost of a row. No more, because Spark estimates a relation's size as if a bundle were one row. */
const BUNDLE_ROWS = 32;
const COLUMN = 'bundle';

function bundledSchema(schema: StructType): StructType {
  return new StructType([new StructField(COLUMN, new ArrayType(schema, false), false)]);
}

function bundle(batch: Batch): Batch {
  const length = Math.ceil(batch.length / BUNDLE_ROWS);
  const offsets = new Int32Array(length + 1).map((_, index) => Math.min(index * BUNDLE_ROWS, batch.length));
  const rows = asStruct(batch);
  return { length, columns: [{ ...rows, length, offsets, children: [rows] }] };
}

/** The rows of a relation of bundles, in order. */
function unbundle(input: Relation): Relation {
  const column = { unresolvedAttribute: { unparsedIdentifier: COLUMN } };
  return { project: { input, expressions: [{ unresolvedFunction: { functionName: 'inline', arguments: [column] } }] } };
}
