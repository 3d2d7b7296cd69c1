import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { NullType, StructField, StructType } from '../../types/index.js';
import type { FileDescription } from '../file-format.js';

/** The schema of the first rows of a text. CSV calls a column with no value a string, but here it is `void`. */
export async function describeText(parts: AsyncIterable<Contents> | Iterable<Contents>): Promise<FileDescription> {
  try {
    for await (const { schema, evidence } of parts) {
      const seen = evidence?.() ?? [];
      const hasValue = (at: number) => seen[at]?.kinds.some(({ kind }) => kind !== 'null');
      const fields = schema.fields.map((field, at) =>
        hasValue(at) ? field : new StructField(field.name, new NullType()),
      );
      return { schema: new StructType(fields) };
    }
  } catch (error) {
    if (!(error instanceof RowforgeError && error.code === 'CANNOT_INFER_EMPTY_SCHEMA')) throw error;
  }
  return { schema: new StructType() };
}
