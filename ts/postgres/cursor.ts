import { type PostgresClient, type Result, run } from './client.js';

/** The settings that decide how values are spelt: what we can parse, and what to use when a session has another. */
const SPELLINGS: readonly (readonly [name: string, isFine: RegExp, instead: string])[] = [
  ['DateStyle', /^ISO/, 'ISO'],
  ['IntervalStyle', /^postgres$/, 'postgres'],
  ['bytea_output', /^hex$/, 'hex'],
  ['extra_float_digits', /^[1-3]$/, '3'],
];

/** The two times are equal only in the first statement of a transaction. */
const SESSION_QUERY = `SELECT transaction_timestamp() <> statement_timestamp(), ${SPELLINGS.map(
  ([name]) => `quote_literal(current_setting('${name}')), current_setting('${name}')`,
).join(', ')}`;

/** What the open cursors of one client have in common. The last to close ends the transaction, if it is ours. */
interface Shared {
  cursors: number;
  readonly session: Promise<{ readonly ownsTransaction: boolean; readonly set: string[]; readonly reset: string[] }>;
}

const sharedByClient = new WeakMap<PostgresClient, Shared>();

async function joinOrBegin(client: PostgresClient): Shared['session'] {
  const [{ rows }] = await run(client, SESSION_QUERY);
  const [isInTransaction, ...current] = rows[0];
  const [set, reset]: string[][] = [[], []];
  for (const [index, [name, isFine, instead]] of SPELLINGS.entries()) {
    if (isFine.test(current[index * 2 + 1] ?? '')) continue;
    set.push(`SET LOCAL ${name} = '${instead}'`);
    reset.push(`SET LOCAL ${name} = ${current[index * 2]}`);
  }
  const ownsTransaction = isInTransaction === 'f';
  if (ownsTransaction) await run(client, 'BEGIN');
  return { ownsTransaction, set, reset };
}

/**
 * The rows of `sql`, through a cursor: `nextCount()` at a time, and at least one result even if it has no rows. The
 * client is free between two results. However the iteration ends, the cursor is closed.
 */
export async function* fetchAll(
  client: PostgresClient,
  sql: string,
  params: readonly unknown[],
  nextCount: () => number,
): AsyncGenerator<Result> {
  const shared = sharedByClient.get(client) ?? { cursors: 0, session: joinOrBegin(client) };
  sharedByClient.set(client, shared);
  shared.cursors++;
  const name = `rowforge_${crypto.randomUUID().replaceAll('-', '')}`;
  let ownsTransaction = false;
  let hasFailed = false;

  async function close(): Promise<void> {
    const isLast = --shared.cursors === 0;
    if (isLast) sharedByClient.delete(client);
    // COMMIT closes the cursor too, and rolls back a transaction that has failed.
    await run(client, isLast && ownsTransaction ? 'COMMIT' : `CLOSE ${name}`).catch((error) => {
      if (!hasFailed) throw error;
    });
  }

  try {
    const { set, reset, ...session } = await shared.session;
    ownsTransaction = session.ownsTransaction;
    await run(client, `DECLARE ${name} NO SCROLL CURSOR FOR ${sql}`, params);
    for (let isFull = true; isFull; ) {
      const count = nextCount();
      const results = await run(client, [...set, `FETCH ${count} FROM ${name}`, ...reset].join('; '));
      isFull = results[set.length].rows.length === count;
      yield results[set.length];
    }
  } catch (error) {
    hasFailed = true;
    throw error;
  } finally {
    await close();
  }
}
