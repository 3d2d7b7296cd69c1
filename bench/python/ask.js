// How a measuring process reaches Python: run.js passes each request on to the one Python process.
import { once } from 'node:events';

/** Python is not there. Its message says why. */
export class NoPython extends Error {}

/** Calls a function of serve.py. */
export async function python(...request) {
  process.send({ request });
  const [{ value, failure, missing }] = await once(process, 'message');
  if (missing) throw new NoPython(missing);
  if (failure) throw new Error(failure);
  return value;
}
