// Seeded conditions are true, false and null in the same rows as in DuckDB. SEED and RUNS give other cases, and more.
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { createDataFrame } from 'rowforge';
import { expect, test } from 'vitest';
import { COLUMNS, conditionOf, rowsOf, SCHEMA, SPARK, truthOf } from '../conditions/table.js';
import { randomOf } from '../fuzz/mutate.js';
import { folderWith } from '../storage/fixtures.js';

const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

/**
 * The part of the language that both read alike. DuckDB has no escapes with a backslash, compares a float in its own
 * precision, changes case letter by letter, trims more spaces, and lacks `size`.
 */
const SHARED = {
  quoted,
  operators: ['=', '<>', '!=', '<', '<=', '>', '>='],
  operands: {
    boolean: ['flag', 'other'],
    number: ['i8', 'i16', 'i32', 'i64', 'f64', 'd9', 'user.age', 'length(text)', 'length(trim(ascii))'],
    string: ['text', 'ascii', 'user.home.city', 'lower(ascii)', 'upper(trim(ascii))'],
    moment: ['day', 'wall'],
  },
  literals: {
    boolean: ['true', 'false'],
    number: SPARK.literals.number.filter((literal) => /^-?[\d.]+$/.test(literal)),
    string: COLUMNS.text[2].filter((text) => !text.includes('\\')).map(quoted),
    moment: SPARK.literals.moment.filter((literal) => /^(date|timestamp)'.*\d'$/.test(literal)),
  },
  likeParts: SPARK.likeParts.filter((part) => !part.includes('\\')),
};

test('random conditions agree with DuckDB', async () => {
  const seed = Number(process.env.SEED ?? 1);
  const frame = createDataFrame(rowsOf(500, seed), SCHEMA);
  const file = join(folderWith(), 'table.parquet');
  await frame.write.parquet(file);
  const duckdb = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
  await duckdb.run(`create table t as from '${file}'`);

  const random = randomOf(seed);
  for (let run = 0; run < Number(process.env.RUNS ?? 1000); run++) {
    const condition = conditionOf(random, SHARED);
    const letter = `case (${condition}) when true then 't' when false then 'f' else '-' end`;
    const [[theirs]] = (await duckdb.runAndReadAll(`select string_agg(${letter}, '' order by id) from t`)).getRows();
    expect(truthOf(frame, condition), condition).toBe(theirs);
  }
});
