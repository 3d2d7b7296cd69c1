// The values of --schema and --json-schema, each of which may be JSON or the name of a file of JSON.
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { preview, thrownText } from '../printable.js';
import type { ReadOptions } from '../session/formats.js';
import { openSource } from '../storage/source.js';
import { DataType } from '../types/index.js';
import { throwingLog } from '../warnings.js';
import { type Invocation, UsageError } from './arguments.js';

type Flags = Invocation['flags'];

const isJsonText = (text: string): boolean => /^\s*\{/.test(text);

/** The file that the schema is in, if it is in one. No datatype string ends in `.json`. */
export function schemaFile(flags: Flags): string | undefined {
  const { schema = '', 'json-schema': jsonSchema } = flags as Record<string, string | undefined>;
  const given = jsonSchema ?? (/\.json$/i.test(schema) ? schema : undefined);
  return given === undefined || isJsonText(given) ? undefined : given;
}

/** The reader's options for the two flags. Spark's JSON has the type `struct`, which no JSON Schema has. */
export async function schemaOptions(flags: Flags): Promise<Pick<ReadOptions, 'schema' | 'jsonSchema'>> {
  const { schema, 'json-schema': jsonSchema } = flags as Record<string, string | undefined>;
  if (schema !== undefined && jsonSchema !== undefined)
    throw new UsageError('--schema and --json-schema both give the types. To change a type, use --schema-hints.');
  const [flag, given] = jsonSchema === undefined ? ['--schema', schema] : ['--json-schema', jsonSchema];
  const file = schemaFile(flags);
  if (given === undefined || (file === undefined && !isJsonText(given))) return { schema, jsonSchema: undefined };

  const text = file === undefined ? given : await textOf(file);
  let json: { readonly type?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${flag} ${preview(given)} is not JSON: ${thrownText(error)}`);
  }
  if (json === null) throw new UsageError(`${flag} ${preview(given)} is null, not a schema.`);
  if (json.type !== 'struct') return { schema: undefined, jsonSchema: json };
  const limits = { maxDepth: flags['max-depth'], maxFields: flags['max-fields'] } as Partial<Limits>;
  return { schema: DataType.fromJson(json, limits), jsonSchema: undefined };
}

async function textOf(file: string): Promise<string> {
  const decoder = new TextDecoder();
  let text = '';
  for await (const input of openSource(file, { ...DEFAULT_LIMITS, warnings: throwingLog() })) {
    for await (const chunk of input.chunks(true)) text += decoder.decode(chunk, { stream: true });
  }
  return text + decoder.decode();
}
