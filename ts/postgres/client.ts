/** The part of a `pg` Client or PoolClient that is used. */
export interface PostgresClient {
  query(config: { text: string; values?: unknown[] }): Promise<unknown>;
}

/** The part of a `pg` Pool that is used. */
export interface PostgresPool {
  readonly idleCount: number;
  connect(): Promise<PostgresClient & { release(): void }>;
}

export interface Result {
  readonly fields: readonly { readonly name: string; readonly dataTypeID: number; readonly dataTypeModifier: number }[];
  readonly rows: readonly (readonly (string | null)[])[];
}

const asText = (text: string): string => text;

/** Whatever parsers the client has, cells come as the server wrote them. `pg`'s own would round a timestamp. */
const RAW = { rowMode: 'array', types: { getTypeParser: () => asText } };

/** Runs `text`, and returns the result of each statement in it. */
export async function run(client: PostgresClient, text: string, values?: readonly unknown[]): Promise<Result[]> {
  return [await client.query({ text, values: values && [...values], ...RAW })].flat() as Result[];
}
