// Reads the body of a request under the options in its query, and tells how that ended.
import { Session } from 'rowforge';

// In a deployed Worker the clock stands still during work. Here it would move, and a fast machine would get too few turns.
Object.defineProperty(performance, 'now', { value: () => 0 });

const { read } = new Session({ onWarning() {} });

export default {
  async fetch(request) {
    const { format, options, writeAs, abortsAfterTurns } = JSON.parse(new URL(request.url).searchParams.get('call'));
    const bytes = new Uint8Array(await request.arrayBuffer());
    const controller = new AbortController();
    const { signal } = controller;
    const abortLater = (turns) => (turns > 0 ? setTimeout(abortLater, 0, turns - 1) : controller.abort());
    try {
      if (abortsAfterTurns && !writeAs) abortLater(abortsAfterTurns);
      const frame = await read[format](bytes, { ...options, signal });
      if (abortsAfterTurns && writeAs) abortLater(abortsAfterTurns);
      if (writeAs) await frame.write.toBytes(writeAs, { signal });
      return Response.json({ count: frame.count() });
    } catch ({ name, code, message }) {
      return Response.json({ name, code, message });
    }
  },
};
