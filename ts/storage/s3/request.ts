import { thrownText } from '../../printable.js';
import { RequestFailure, withRetries } from '../retry.js';
import type { S3Credentials, S3Settings } from './options.js';
import { textOf } from './xml.js';

export interface S3Request {
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  readonly key: string;
  /** Sends the request to the bucket itself. `key` then only names it in errors. */
  readonly isToBucket?: boolean;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | string;
  /** Set for the request that makes an object appear. */
  readonly publishes?: boolean;
  /** The codes of S3's errors that are answers here. */
  readonly expected?: readonly string[];
}

export interface S3Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Uint8Array<ArrayBuffer>;
  /** One of `expected`. */
  readonly errorCode?: string;
  /** Whether an earlier attempt of a request that `publishes` may have been carried out. */
  readonly mayBeDone?: boolean;
}

/** Codes that call for another attempt, though their status is not 429 or 5xx. */
const TRANSIENT_CODES = /^(RequestTimeout|ConditionalRequestConflict|OperationAborted|InternalError|SlowDown)$/;

/** A timer takes no more than 31 bits. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export const describe = ({ bucket }: S3Settings, key: string): string => `s3://${bucket}/${key}`;

/** Signature Version 4 escapes the five marks that `encodeURIComponent` leaves. */
const escapePart = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** Returns a function that signs and sends a request, repeats it as needed, and reads its whole answer. */
export function requester(settings: S3Settings): (request: S3Request) => Promise<S3Answer> {
  const { bucketUrl, region, maxAttempts, timeoutMs } = settings;
  const signingKeys = new Map<string, ArrayBuffer>();

  async function attempt(request: S3Request): Promise<S3Answer> {
    const { method, key, isToBucket, query = {}, headers, body, expected } = request;
    const path = isToBucket ? '' : key.split('/').map(escapePart).join('/');
    const search = Object.entries(query).map(([name, value]) => `${name}=${escapePart(value)}`);
    const url = `${bucketUrl}/${path}${search.length > 0 ? `?${search.join('&')}` : ''}`;
    const credentials = await settings.credentials();
    const { AwsV4Signer } = await import('aws4fetch');
    const signer = new AwsV4Signer({ ...credentials, method, url, headers, service: 's3', region, cache: signingKeys });
    const signed = { method, headers: (await signer.sign()).headers, body: body as BodyInit };

    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), Math.min(timeoutMs, MAX_TIMEOUT_MS));
    let answer: S3Answer;
    try {
      // A redirect would carry the session's token to another host.
      const response = await fetch(url, { ...signed, redirect: 'manual', signal: timeout.signal });
      answer = {
        status: response.status,
        headers: response.headers,
        body: new Uint8Array(await response.arrayBuffer()),
      };
    } catch (error) {
      const reason = timeout.signal.aborted ? `no answer in ${timeoutMs} ms` : thrownText(Object(error).cause ?? error);
      throw new RequestFailure(withoutSecrets(reason || thrownText(error), credentials), {
        isTransient: true,
        isRefusal: false,
      });
    } finally {
      clearTimeout(timer);
    }

    // The completion of an upload can fail after its status of 200 was sent.
    const text = answer.status >= 300 || method === 'POST' ? new TextDecoder().decode(answer.body) : '';
    if (answer.status < 300 && !text.includes('<Error>')) return answer;
    const errorCode = textOf(text, 'Code') ?? '';
    if (expected?.includes(errorCode)) return { ...answer, errorCode };
    throw failureOf(answer, errorCode, textOf(text, 'Message'), credentials);
  }

  return (request) => {
    const action = request.publishes ? 'publish' : request.method === 'GET' ? 'read' : 'write';
    return withRetries(action, describe(settings, request.key), maxAttempts, async (mayBeDone) => ({
      ...(await attempt(request)),
      mayBeDone,
    }));
  };
}

function failureOf({ status, headers }: S3Answer, code: string, message = '', credentials: S3Credentials) {
  const region = status < 500 && headers.get('x-amz-bucket-region');
  const parts = [`status ${status}`, code, message, region && `The bucket's region is ${region}`];
  const reason = parts.filter(Boolean).map((part) => String(part).replace(/\.$/, ''));
  const isTransient = [408, 429].includes(status) || (status >= 500 && status !== 501) || TRANSIENT_CODES.test(code);
  const retryAfterMs = Number(headers.get('retry-after')) * 1000 || 0;
  const isRefusal =
    (status >= 300 && status < 500 && status !== 408) || status === 501 || status === 507 || code === 'SlowDown';
  return new RequestFailure(withoutSecrets(reason.join('. '), credentials), {
    isTransient,
    isRefusal,
    status,
    retryAfterMs,
  });
}

/** Servers quote what they were sent. */
function withoutSecrets(text: string, { accessKeyId, secretAccessKey, sessionToken }: S3Credentials): string {
  return [sessionToken, secretAccessKey, accessKeyId]
    .reduce((rest: string, secret) => (secret ? rest.replaceAll(secret, '…') : rest), text)
    .replace(/Signature=\w+/g, 'Signature=…');
}
