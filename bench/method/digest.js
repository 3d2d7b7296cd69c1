// Checks Parquet with too many rows to compare one by one. DuckDB reads it, and adds up a hash of each row.
import { temporaryPath } from '../datasets.js';
import { sql } from '../peers/addons.js';
import { quoted } from '../peers/queries.js';

const rowsOf = async (query) => (await sql(query)).getRows();

async function digest(query, columns) {
  const [[count, sum]] = await rowsOf(`select count(*), sum(hash(${columns})) from (${query})`);
  return { count, sum };
}

/**
 * A function that finds fault with a Parquet file, or a glob of them, unless it has the rows of `query` in any order.
 * Columns are matched by name, and cast to the query's types.
 */
export async function expectRows(query) {
  const described = await rowsOf(`describe ${query}`);
  const columns = described.map(([name, type]) => `"${name.replaceAll('"', '""')}"::${type}`).join(', ');
  const wanted = await digest(query, columns);
  return async (path) => {
    const { count, sum } = await digest(`from read_parquet(${quoted(path)})`, columns);
    if (count !== wanted.count) return `${count} rows, not ${wanted.count}`;
    return sum === wanted.sum ? undefined : 'the hashes of its rows differ from those of the input';
  };
}

/** The same check for a DataFrame, which is written out for it. */
export const throughParquet = (faultOf) => async (frame) => {
  await frame.write.parquet(temporaryPath('checked.parquet'));
  return faultOf(temporaryPath('checked.parquet'));
};
