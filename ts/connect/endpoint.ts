import { isIPv4, isIPv6 } from 'node:net';
import { RowforgeError } from '../errors.js';

/** What a connection string says. `headers` may hold secrets, so an Endpoint is never printed or put in an error. */
export interface Endpoint {
  /** `host:port`, which is safe to show. */
  readonly address: string;
  readonly loopback: boolean;
  readonly tls: boolean;
  /** gRPC metadata for every call, with the token as `authorization`. */
  readonly headers: ReadonlyMap<string, string>;
  readonly userId?: string;
  readonly userAgent?: string;
  readonly sessionId?: string;
  /** When to ping a silent connection, and how long to wait for the answer. Absent when pings are off. */
  readonly keepalive?: { readonly timeMs: number; readonly timeoutMs: number; readonly whenIdle: boolean };
}

const DEFAULT_PORT = 15002;
const SHAPE = /^sc:\/\/(?<host>[\w.-]+|\[[\da-f:.]+\])(?::(?<port>\d{1,5}))?\/?(?:;(?<parameters>.*))?$/is;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const HEADER_NAME = /^(?!grpc-)[\da-z_.-]+(?<!-bin)$/;
const HEADER_VALUE = /^[ -~]+$/;

/**
 * Reads `sc://host[:port][/;key=value…]`, and decides whether the connection needs TLS.
 * No error quotes the string: a slip of punctuation can put the token in any part of it.
 */
export function parseEndpoint(url: string, fallbackToken?: string): Endpoint {
  const parts = typeof url === 'string' ? SHAPE.exec(url)?.groups : undefined;
  if (!parts) throw invalid('it must have the form sc://host:port/;key=value;key=value, with no user, path or query');
  const host = parts.host.toLowerCase();
  const port = Number(parts.port ?? DEFAULT_PORT);
  if (host.startsWith('[') && !isIPv6(host.slice(1, -1))) throw invalid('its host is not an IPv6 address');
  if (port < 1 || port > 65_535) throw invalid('its port must be from 1 to 65535');

  // Spark's own keys are taken out one by one, and those that remain are headers.
  const headers = parseParameters(parts.parameters ?? '');
  const take = (key: string, shape = /./, wanted = 'text'): string | undefined => {
    const value = headers.get(key);
    if (value !== undefined && !shape.test(value)) throw invalid(`${key} must be ${wanted}`);
    headers.delete(key);
    return value;
  };
  const flag = (key: string) => {
    const value = take(key, /^(true|false)$/i, 'true or false');
    return value === undefined ? undefined : value.toLowerCase() === 'true';
  };
  const milliseconds = (key: string, usual: number) =>
    Number(take(key, /^[1-9]\d{0,8}$/, 'a positive integer') ?? usual);

  const useSsl = flag('use_ssl');
  const token = take('token');
  const userId = take('user_id');
  const userAgent = take('user_agent', /^.{1,2048}$/s, 'at most 2048 characters');
  const sessionId = take('session_id', UUID, 'a UUID');
  const pings = flag('grpc_keepalive_enabled') ?? true;
  const keepalive = {
    timeMs: milliseconds('grpc_keepalive_time_ms', 60_000),
    timeoutMs: milliseconds('grpc_keepalive_timeout_ms', 20_000),
    whenIdle: flag('grpc_keepalive_without_calls') ?? false,
  };

  if (token && headers.has('authorization')) throw invalid('it has both a token and an authorization header');
  const bearer = token ?? fallbackToken;
  if (bearer && !headers.has('authorization')) headers.set('authorization', `Bearer ${bearer}`);
  for (const [name, value] of headers) {
    if (!HEADER_NAME.test(name)) throw invalid('one of its keys is not a valid header name');
    if (!HEADER_VALUE.test(value)) throw invalid('the token and every header must be printable ASCII');
  }

  const loopback = isLoopback(host);
  const needsTls = headers.has('authorization') && !loopback;
  if (needsTls && useSsl === false) {
    throw new RowforgeError('INSECURE_CONNECTION', 'a token is sent without TLS only to this machine.', {
      advice: 'Remove use_ssl=false, or reach the server through a tunnel on localhost.',
    });
  }
  return {
    address: `${host}:${port}`,
    loopback,
    tls: useSsl ?? needsTls,
    headers,
    userId,
    userAgent,
    sessionId,
    keepalive: pings ? keepalive : undefined,
  };
}

/** Keys ignore case, or `Token=…` would travel as an ordinary header, with none of a token's protection. */
function parseParameters(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [index, pair] of text.split(';').entries()) {
    if (pair === '') continue;
    const place = `parameter ${index + 1}`;
    const equals = pair.indexOf('=');
    if (equals < 1 || equals === pair.length - 1) throw invalid(`${place} must have the form key=value`);
    const key = pair.slice(0, equals).toLowerCase();
    if (parameters.has(key)) throw invalid(`${place} repeats a key`);
    try {
      parameters.set(key, decodeURIComponent(pair.slice(equals + 1)));
    } catch {
      throw invalid(`${place} has a % that does not begin a valid escape`);
    }
  }
  return parameters;
}

/** Only the spellings that cannot mean another machine. Any other name counts as remote, whatever it resolves to. */
function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '[::1]' || (isIPv4(host) && host.startsWith('127.'));
}

function invalid(reason: string): RowforgeError {
  return new RowforgeError('INVALID_CONNECT_URL', `the connection string is not valid: ${reason}.`);
}

/** Takes the token out of text that came from elsewhere, since a server or a gateway may quote it back. */
export function redact(text: string, { headers }: Endpoint): string {
  const secret = headers.get('authorization')?.replace(/^\S+ +(?=\S)/, '');
  if (secret === undefined) return text;
  return text.replaceAll(secret, '[token]').replaceAll(encodeURIComponent(secret), '[token]');
}
