import { parquetMetadata } from 'hyparquet';
import { Session } from 'rowforge';
import { expect } from 'vitest';

const spark = new Session({ onWarning() {} });

/** Reads a Parquet file under a condition, checks the rows against a filter of all, and gives the row groups that were fetched. */
export async function groupsFetched(bytes, where, { args, ...options } = {}) {
  const asked = [];
  const slice = (start, end) => asked.push([start, end]) && bytes.subarray(start, end);
  const found = await spark.read.parquet({ byteLength: bytes.length, slice }, { ...options, where, args });
  const expected = (await spark.read.parquet(bytes, options)).filter(where, args);
  expect(found.schema.json(), where).toBe(expected.schema.json());
  expect(found.toObjects(), where).toEqual(expected.toObjects());

  const startOf = ({ meta_data: chunk }) => Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  // The signature at the start of the file is always fetched.
  const isFetched = (at) => asked.some(([start, end]) => start > 0 && start <= at && at < end);
  const { row_groups: groups } = parquetMetadata(bytes);
  return [...groups.keys()].filter((index) => groups[index].columns.map(startOf).some(isFetched));
}
