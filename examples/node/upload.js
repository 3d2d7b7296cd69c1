// Takes a CSV upload, stores its good rows in a Delta table, and answers with the bad cells: node examples/node/upload.js FOLDER
import { createServer } from 'node:http';
import { RowforgeError, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { z } from 'zod';

const schema = z.object({
  id: z.int().min(1),
  email: z.email(),
  plan: z.enum(['free', 'pro']),
  seats: z.int().max(500),
});
const rules = { schema, checks: { free_is_small: "plan <> 'free' or seats <= 5" }, unique: ['id'] };
const limits = { maxRecordBytes: 2 ** 14, maxDecompressedBytes: 1e8, maxMemoryBytes: 2 ** 28 };
const spark = new Session({ mode: 'DROPMALFORMED', strict: true, ...limits });
const table = await openTable(process.argv[2] ?? 'lake/customers');

async function upload(request) {
  if (request.method !== 'POST') return [405, { error: 'POST a CSV file.' }];
  if (!(request.headers['content-length'] <= 1e8)) return [413, { error: 'Send a Content-Length of up to 100 MB.' }];
  const bad = { rejected: 0, cells: [] };
  const onReject = ({ errors }) => bad.rejected++ < 500 && bad.cells.push(...errors);
  try {
    // A reading that fails would destroy the request itself, and with it the connection that the answer needs.
    const body = request.iterator({ destroyOnReturn: false });
    const { rows } = await table.append(spark.readStream.csv(body, { ...rules, onReject }));
    return [200, { stored: rows, ...bad }];
  } catch (error) {
    // The upload has no name, so an error that names a file is the table's.
    if (error instanceof RowforgeError && !error.file)
      return [error.code === 'LIMIT_EXCEEDED' ? 413 : 400, { error: error.message }];
    console.error(error);
    return [503, { error: 'The table could not be written.' }];
  }
}

const server = createServer(async (request, response) => {
  const [status, answer] = await upload(request);
  request.resume();
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
});
server.listen(process.env.PORT ?? 8080, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
