// No message here quotes a value: any of them might hold a secret.
import { RowforgeError } from '../../errors.js';
import { BOOLEAN, checkOptions, POSITIVE, type Rule } from '../../options.js';
import { DEFAULT_ATTEMPTS } from '../retry.js';
import { PART_BYTES, type PartSizes } from '../upload.js';

export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  /** When keys that a function gave stop working. It is asked again shortly before. */
  readonly expiration?: Date;
}

/** Options of `s3`. */
export interface S3Options {
  /** A server other than Amazon's, such as MinIO or R2. Default: `AWS_ENDPOINT_URL_S3` or `AWS_ENDPOINT_URL`. */
  readonly endpoint?: string | URL;
  /** Default: `AWS_REGION`, `AWS_DEFAULT_REGION` or `'us-east-1'`. */
  readonly region?: string;
  /**
   * Keys, or a function that gives them, such as a provider of the AWS SDK. Default: `AWS_ACCESS_KEY_ID`,
   * `AWS_SECRET_ACCESS_KEY` and `AWS_SESSION_TOKEN`. Without any, requests are unsigned, which a public bucket allows.
   */
  readonly credentials?: S3Credentials | (() => S3Credentials | Promise<S3Credentials>);
  /** Sends unsigned requests, even if the environment has keys. */
  readonly anonymous?: boolean;
  /** The size of an upload's first parts, from 5 MiB to 1 GiB. Default 8 MiB. */
  readonly partBytes?: number;
  /** Whether the bucket goes in the path and not in the host's name. Default: `true` with an `endpoint`. */
  readonly forcePathStyle?: boolean;
  /** How often a request is tried, when it is throttled, fails on the server or gets no answer. Default 10. */
  readonly maxAttempts?: number;
  /** How long one attempt may take, for each 8 MiB that it sends. Default 60,000. */
  readonly timeoutMs?: number;
}

export interface S3Settings {
  readonly bucket: string;
  /** The bucket's URL, without a slash at the end. */
  readonly bucketUrl: string;
  readonly region: string;
  readonly maxAttempts: number;
  readonly timeoutMs: number;
  readonly partSizes: PartSizes;
  /** None if requests are unsigned. Given keys that the server has refused, it looks for newer ones. */
  credentials(refused?: S3Credentials): Promise<S3Credentials | undefined>;
}

const CHECKED_APART: Rule = ['', () => true];
const RULES: Readonly<Record<keyof S3Options, Rule>> = {
  endpoint: CHECKED_APART,
  region: CHECKED_APART,
  credentials: CHECKED_APART,
  anonymous: BOOLEAN,
  partBytes: [
    'a whole number from 5 MiB to 1 GiB',
    (value) => Number.isInteger(value) && Number(value) >= 5 * 2 ** 20 && Number(value) <= 2 ** 30,
  ],
  forcePathStyle: BOOLEAN,
  maxAttempts: POSITIVE,
  timeoutMs: POSITIVE,
};

/** The domains of Amazon's partitions other than the usual one, by the start of a region's name. */
const DOMAINS = Object.entries({
  'cn-': 'amazonaws.com.cn',
  'eusc-': 'amazonaws.eu',
  'us-iso-': 'c2s.ic.gov',
  'us-isob-': 'sc2s.sgov.gov',
  'us-isof-': 'csp.hci.ic.gov',
  'eu-isoe-': 'cloud.adc-e.uk',
});

const invalid = (reason: string) => new RowforgeError('INVALID_OPTION', reason);
const environment = (name: string): string | undefined => globalThis.process?.env?.[name] || undefined;

export function s3Settings(bucket: string, options: S3Options): S3Settings {
  if (typeof options !== 'object') throw invalid('the options of s3 must be an object.');
  checkOptions(options, RULES);
  const {
    endpoint = environment('AWS_ENDPOINT_URL_S3') ?? environment('AWS_ENDPOINT_URL'),
    region = environment('AWS_REGION') ?? environment('AWS_DEFAULT_REGION') ?? 'us-east-1',
    credentials = options.anonymous ? undefined : credentialsFromEnvironment(),
    // Amazon's certificate does not cover a bucket with a dot in its name.
    forcePathStyle = endpoint !== undefined || /[^a-z\d-]/.test(bucket),
    maxAttempts = DEFAULT_ATTEMPTS,
    timeoutMs = 60_000,
    partBytes = PART_BYTES,
  } = options;
  if (typeof region !== 'string' || !/^[\w-]+$/.test(region)) throw invalid("region must be such as 'eu-west-1'.");
  if (options.anonymous && credentials) throw invalid('pass credentials or anonymous, and not both.');
  if (credentials !== undefined && typeof credentials !== 'function') checkCredentials(credentials);
  const domain = DOMAINS.find(([start]) => region.startsWith(start))?.[1] ?? 'amazonaws.com';
  const { protocol, host, pathname } = parseEndpoint(endpoint ?? `https://s3.${region}.${domain}`);
  const path = pathname.replace(/\/$/, '');
  return {
    bucket,
    bucketUrl: forcePathStyle ? `${protocol}//${host}${path}/${bucket}` : `${protocol}//${bucket}.${host}${path}`,
    region,
    maxAttempts,
    timeoutMs,
    partSizes: { first: partBytes, mayGrow: !host.endsWith('.r2.cloudflarestorage.com') },
    credentials: typeof credentials === 'function' ? cached(credentials) : async () => credentials,
  };
}

/** Keys are renewed this long before they expire, or half way if they live less than twice as long. */
const RENEWAL_MARGIN_MS = 300_000;
/** Keys without an `expiration` may still be rotated. */
const DEFAULT_LIFETIME_MS = 60_000;

/** Keeps what `provide` gives. Calls that come while it is at work share its answer, and a failure is not kept. */
function cached(provide: () => S3Credentials | Promise<S3Credentials>): S3Settings['credentials'] {
  let kept: { readonly keys: S3Credentials; readonly until: number } | undefined;
  let pending: Promise<S3Credentials> | undefined;
  async function renew(): Promise<S3Credentials> {
    const keys = checkCredentials(await provide());
    const left = new Date(keys.expiration ?? NaN).getTime() - Date.now();
    const lifetime = Number.isNaN(left) ? DEFAULT_LIFETIME_MS : left - Math.min(left / 2, RENEWAL_MARGIN_MS);
    kept = { keys, until: Date.now() + lifetime };
    return keys;
  }
  return async (refused) => {
    if (kept && kept.keys !== refused && Date.now() < kept.until) return kept.keys;
    kept = undefined;
    pending ??= renew().finally(() => {
      pending = undefined;
    });
    return pending;
  };
}

function parseEndpoint(endpoint: string | URL): URL {
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search) return url;
  throw invalid('endpoint must be an http: or https: URL, without a user, a password or a query.');
}

function credentialsFromEnvironment(): S3Credentials | undefined {
  const [accessKeyId, secretAccessKey] = ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'].map(environment);
  if (accessKeyId && secretAccessKey) {
    return { accessKeyId, secretAccessKey, sessionToken: environment('AWS_SESSION_TOKEN') };
  }
  if (accessKeyId || secretAccessKey)
    throw invalid('set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither.');
  return undefined;
}

/** A line break in a key would fail later, in an error of `Headers` that quotes it. */
function checkCredentials(credentials: S3Credentials): S3Credentials {
  for (const name of ['accessKeyId', 'secretAccessKey', 'sessionToken']) {
    const value: unknown = Object(credentials)[name];
    if (typeof value === 'string' ? /^[ -~]+$/.test(value) : name === 'sessionToken' && value === undefined) continue;
    throw invalid(`credentials.${name} must be a string of printable ASCII.`);
  }
  return credentials;
}
