// Takes a CSV upload, stores its good rows in a Delta table in R2, and answers with the bad cells.
import { RowforgeError, Session } from 'rowforge';
import { openTable, r2 } from 'rowforge/delta';
import { z } from 'zod';

const schema = z.object({
  id: z.int().min(1),
  email: z.email(),
  plan: z.enum(['free', 'pro']),
  seats: z.int().max(500),
});
const rules = { schema, checks: { free_is_small: "plan <> 'free' or seats <= 5" }, unique: ['id'] };
const limits = { maxRecordBytes: 2 ** 14, maxDecompressedBytes: 1e7, maxMemoryBytes: 2 ** 25 }; // An isolate has 128 MB.
const spark = new Session({ mode: 'DROPMALFORMED', strict: true, ...limits });
const refuse = (status, error) => Response.json({ error }, { status });

export default {
  async fetch(request, env) {
    if (request.method !== 'POST') return refuse(405, 'POST a CSV file.');
    if (!((request.headers.get('content-length') ?? Infinity) <= 1e7))
      return refuse(413, 'Send a Content-Length of up to 10 MB.');
    const bad = { rejected: 0, cells: [] };
    const onReject = ({ errors }) => bad.rejected++ < 500 && bad.cells.push(...errors);
    try {
      const table = await openTable(r2(env.BUCKET, 'customers'), { maxMemoryBytes: limits.maxMemoryBytes });
      const { rows } = await table.append(
        spark.readStream.csv(request.body ?? new Uint8Array(), { ...rules, onReject }),
      );
      return Response.json({ stored: rows, ...bad });
    } catch (error) {
      // The upload has no name, so an error that names a file is the table's.
      if (error instanceof RowforgeError && !error.file)
        return refuse(error.code === 'LIMIT_EXCEEDED' ? 413 : 400, error.message);
      console.error(error);
      return refuse(503, 'The table could not be written.');
    }
  },
};
