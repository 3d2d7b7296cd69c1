// Turns a CSV file of any size into Parquet, and reports its bad rows: node examples/node/convert.js IN.csv OUT.parquet
import { RowforgeError, Session } from 'rowforge';

const [input, output] = process.argv.slice(2);
if (!output) {
  console.error('Usage: node convert.js IN.csv OUT.parquet');
  process.exit(2);
}

const spark = new Session({ mode: 'DROPMALFORMED', onReject: (reject) => console.error(reject.message) });
try {
  await spark.readStream.csv(input).write.parquet(output);
  for await (const batch of spark.readStream.parquet(output)) {
    batch.printSchema();
    batch.show(5);
    break;
  }
} catch (error) {
  if (!(error instanceof RowforgeError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
