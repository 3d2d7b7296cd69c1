// Takes webhooks over HTTP into a Delta table in R2.
import { openTable, r2 } from 'rowforge/delta';

const options = {
  partitionBy: 'day',
  schemaHints: 'day date, at timestamp',
  rescuedDataColumn: '_rescued_data',
  maxMemoryBytes: 2 ** 25, // An isolate has 128 MB.
};
let table; // It is kept between requests, so that each reads only the commits that are new.

export default {
  async fetch(request, env, context) {
    if (request.method !== 'POST') return new Response(null, { status: 405 });
    try {
      table ??= await openTable(r2(env.BUCKET, 'webhooks'), options);
      const at = new Date();
      const row = { day: at.toISOString().slice(0, 10), at, event: await request.json() };
      // A delivery that is sent again under the same id adds nothing.
      const id = request.headers.get('webhook-id');
      const commit = table.append([row], id ? { appId: id, version: 0 } : {});
      context.waitUntil(commit.catch(() => {})); // It goes on if the sender hangs up.
      await commit;
      return new Response(null, { status: 204 });
    } catch (error) {
      console.error(error.message);
      if (error instanceof SyntaxError || error.row !== undefined) return new Response(null, { status: 400 });
      // A limit that one of the table's own files passes is not the sender's fault.
      return new Response(null, { status: error.code === 'LIMIT_EXCEEDED' && !error.file ? 413 : 503 });
    }
  },
};
