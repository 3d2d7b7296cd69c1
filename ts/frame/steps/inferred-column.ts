import type { Contents } from '../../columns/contents.js';
import { joinContents, rowCount } from '../../columns/join.js';
import { addAdvice, RowforgeError } from '../../errors.js';
import { DEFAULT_SAMPLE_ROWS, type ReadSettings } from '../../ingest/settings.js';
import type { AnyType } from '../../types/index.js';
import { mergeWarnings } from '../../warnings.js';
import type { Step } from './step.js';

export type Sampling = Pick<ReadSettings, 'sampleRows' | 'maxDelayMs'>;

/** A stream with a deadline cannot wait for more rows, and one that reads its source twice cannot hold them all. */
function sampleSize({ sampleRows = Infinity, maxDelayMs }: Sampling): number {
  return maxDelayMs !== undefined ? 1 : Number.isFinite(sampleRows) ? sampleRows : DEFAULT_SAMPLE_ROWS;
}

/** `withColumn` on a stream, with no type given. The parts are held back until a sample of rows has fixed it. */
export async function* withInferredColumn(
  parts: AsyncIterable<Contents>,
  name: string,
  stepFor: (type?: AnyType) => Step,
  sampling: Sampling,
): AsyncGenerator<Contents> {
  const sampleRows = sampleSize(sampling);
  const held: Contents[] = [];
  let [rows, sampled] = [0, 0];
  let step: Step | undefined;

  function fromSample(): Contents {
    const sample = held.splice(0);
    const warnings = mergeWarnings(sample.map((part) => part.warnings));
    const result = stepFor()({ ...joinContents(sample[0].schema, sample), warnings }, 0);
    step = stepFor(result.schema.fields.find((field) => field.name === name)?.dataType);
    sampled = rows;
    return result;
  }

  function afterSample(verify: Step, part: Contents, firstRow: number): Contents {
    try {
      return verify(part, firstRow);
    } catch (error) {
      if (error instanceof RowforgeError && error.expected !== undefined) {
        addAdvice(error, `The type was inferred from the first ${sampled} rows. Give withColumn a type.`);
      }
      throw error;
    }
  }

  for await (const part of parts) {
    const firstRow = rows;
    // The parts that are bound for a table may gain columns, and a sample has one schema.
    if (held.length > 0 && !held[0].schema.equals(part.schema)) yield fromSample();
    rows += rowCount(part);
    if (step) yield afterSample(step, part, firstRow);
    else {
      held.push(part);
      if (rows >= sampleRows) yield fromSample();
    }
  }
  if (held.length > 0) yield fromSample();
}
