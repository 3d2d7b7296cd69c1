import pl from 'nodejs-polars';
import { Session } from 'rowforge';
import { expect, test } from 'vitest';
import { exactColumns } from '../arrow/frames.js';
import { written } from '../io/fixtures.js';
import { everyType } from '../stored/table.js';

const spark = new Session();
// Polars turns a map into a list of structs, which `exactColumns` shows in the same way.
const df = everyType();
// Its Arrow reader makes a null map an empty one.
const viaArrow = df.drop('byDay');

test.each(['uncompressed', 'lz4', 'zstd'])('every type goes to Polars and back as Arrow: %s', async (compression) => {
  const file = pl.readIPC(Buffer.from(viaArrow.toIPC({ format: 'file' }))).writeIPC({ compression });
  expect(exactColumns(await spark.read.arrow(file))).toEqual(exactColumns(viaArrow));
  const stream = pl.readIPCStream(Buffer.from(viaArrow.toIPC({ format: 'stream' }))).writeIPCStream({ compression });
  expect(exactColumns(await spark.read.arrow(stream))).toEqual(exactColumns(viaArrow));
});

test('every type goes to Polars and back as Parquet', async () => {
  const theirs = pl.readParquet(await written((sink) => df.write.parquet(sink))).writeParquet();
  expect(exactColumns(await spark.read.parquet(theirs))).toEqual(exactColumns(df));
});
