// Each way in which the values of one field, `v`, can meet `formats`.
import { join } from 'node:path';
import { Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { all, folderWith } from '../storage/fixtures.js';

export const spark = new Session({ onWarning() {} });

export const csvOf = (texts) => `n,v\n${texts.map((text, n) => `${n},${text === null ? '' : `"${text}"`}\n`).join('')}`;
export const rowsOf = (values) => values.map((v, n) => ({ n, v }));
const jsonOf = (values) =>
  rowsOf(values)
    .map((row) => `${JSON.stringify(row)}\n`)
    .join('');
const frameOf = (texts) => spark.createDataFrame(rowsOf(texts), 'n long, v string');
const joined = async (stream) => (await all(stream)).reduce((whole, part) => whole.union(part));

async function throughTable(data, { formats, type }) {
  const schema = type && `n long, v ${type}`;
  const table = await openTable(join(folderWith({}), 't'), { formats, schema, strict: true });
  await table.append(await data);
  return table.read();
}

const under = ({ formats, type }) => ({ formats, schema: type && `n long, v ${type}` });

/** Each takes strings and nulls, and `{ formats, type }`. */
export const ROUTES = {
  objects: (texts, given) => spark.createDataFrame(rowsOf(texts), under(given).schema, { formats: given.formats }),
  'hinted objects': (texts, { formats, type }) =>
    spark.createDataFrame(rowsOf(texts), null, { formats, schemaHints: type && `v ${type}` }),
  'read.rows': (texts, given) => spark.read.rows(rowsOf(texts), under(given)),
  csv: (texts, given) => spark.read.csv({ text: csvOf(texts) }, under(given)),
  json: (texts, given) => spark.read.json({ text: jsonOf(texts) }, under(given)),
  'a stream of CSV': (texts, given) => joined(spark.readStream.csv({ text: csvOf(texts) }, under(given))),
  'a stream of JSON': (texts, given) =>
    joined(spark.readStream.json({ text: jsonOf(texts) }, { ...under(given), sampleRows: Infinity })),
  'a frame': (texts, { formats, type }) =>
    type
      ? frameOf(texts).to(`n long, v ${type}`, { formats })
      : spark.createDataFrame(frameOf(texts), null, { formats }),
  'an Arrow table': (texts, given) =>
    spark.createDataFrame(frameOf(texts).toArrow(), under(given).schema, { formats: given.formats }),
  parquet: async (texts, given) => spark.read.parquet(await frameOf(texts).write.toBytes('parquet'), under(given)),
  'rows to a table': (texts, given) => throughTable(rowsOf(texts), given),
  'CSV to a table': (texts, given) => throughTable(spark.readStream.csv({ text: csvOf(texts) }), given),
  'a frame to a table': (texts, given) => throughTable(frameOf(texts), given),
};
