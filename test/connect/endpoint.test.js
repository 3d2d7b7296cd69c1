// These tests check decisions alone. None of them opens a connection.
import { inspect } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseEndpoint } from '../../ts/connect/endpoint.js';
import { channelOptions } from '../../ts/connect/transport.js';

const TOKEN = 'dapi-S3cr3t';

function failureOf(url, fallbackToken) {
  try {
    parseEndpoint(url, fallbackToken);
  } catch (error) {
    return error;
  }
}

describe('a connection string', () => {
  test.each([
    ['sc://localhost', { address: 'localhost:15002', tls: false }],
    ['sc://Spark.Example:443/', { address: 'spark.example:443', tls: false }],
    ['sc://[::1]:7/;use_ssl=TRUE;', { address: '[::1]:7', tls: true }],
    ['sc://localhost;user_id=a%20b;user_agent=app', { userId: 'a b', userAgent: 'app' }],
    ['sc://h/;session_id=550e8400-e29b-41d4-a716-446655440000', { sessionId: '550e8400-e29b-41d4-a716-446655440000' }],
    ['sc://h/;grpc_keepalive_time_ms=5', { keepalive: { timeMs: 5, timeoutMs: 20_000, whenIdle: false } }],
    ['sc://h/;grpc_keepalive_enabled=false', { keepalive: undefined }],
  ])('%s is read', (url, expected) => {
    expect(parseEndpoint(url)).toMatchObject({ headers: new Map(), ...expected });
  });

  test('sends its other keys as headers, and its token as a bearer', () => {
    expect(parseEndpoint('sc://h/;X-Cluster-Id=7;token=YQ==%3B').headers).toEqual(
      new Map([
        ['x-cluster-id', '7'],
        ['authorization', 'Bearer YQ==;'],
      ]),
    );
  });

  test("prefers its own token to the environment's", () => {
    expect(parseEndpoint('sc://h/;token=own', 'other').headers.get('authorization')).toBe('Bearer own');
    expect(parseEndpoint('sc://h', 'other').headers.get('authorization')).toBe('Bearer other');
  });

  test.each([
    [undefined, 'must have the form'],
    [`http://h/;token=${TOKEN}`, 'must have the form'],
    [`sc://user:${TOKEN}@h`, 'must have the form'],
    [`sc://h/path;token=${TOKEN}`, 'must have the form'],
    [`sc://h/?token=${TOKEN}`, 'must have the form'],
    [`sc://h:${TOKEN}`, 'must have the form'],
    [`sc://[1:2]/;token=${TOKEN}`, 'IPv6'],
    [`sc://h:65536/;token=${TOKEN}`, 'port'],
    [`sc://h/;${TOKEN}`, 'parameter 1 must have the form key=value'],
    ['sc://h/;use_ssl=true;token=', 'parameter 2 must have the form key=value'],
    [`sc://h/;token=${TOKEN};TOKEN=${TOKEN}`, 'parameter 2 repeats'],
    [`sc://h/;token=${TOKEN}%zz`, 'escape'],
    [`sc://h/;token=${TOKEN}%0D%0Ax:y`, 'printable ASCII'],
    [`sc://h/;token:${TOKEN}==`, 'header name'],
    [`sc://h/;use_ssl=true,token=${TOKEN}`, 'use_ssl must be true or false'],
    [`sc://h/;session_id=${TOKEN}`, 'session_id must be a UUID'],
    [`sc://h/;token=${TOKEN};authorization=${TOKEN}`, 'both'],
  ])('%s is refused without being quoted', (url, reason) => {
    const error = failureOf(url);
    expect(error).toMatchObject({ code: 'INVALID_CONNECT_URL', message: expect.stringContaining(reason) });
    expect(inspect(error, { showHidden: true }).toLowerCase()).not.toContain(TOKEN.toLowerCase());
  });

  test('never shows its token in an error, whichever character slips', () => {
    const url = `sc://spark.example:443/;use_ssl=true;token=${TOKEN};user_id=me`;
    let refused = 0;
    const slip = fc.property(fc.nat(url.length), fc.constantFrom('', ...';=/:@%?&, \n'), fc.nat(1), (at, text, cut) => {
      const error = failureOf(url.slice(0, at) + text + url.slice(at + cut));
      if (error) refused++;
      expect(inspect(error).toLowerCase()).not.toContain('s3cr3t');
    });
    fc.assert(slip, { seed: 5, numRuns: 500 });
    expect(refused).toBeGreaterThan(100);
  });
});

describe('a token', () => {
  const LOOPBACK = ['localhost', 'LOCALHOST', '127.0.0.1', '127.8.9.10', '[::1]'];
  const ELSEWHERE = [
    'spark.example',
    '192.0.2.1',
    'localhost.example',
    '127.0.0.1.example',
    '0.0.0.0',
    '[2001:db8::1]',
  ];
  const WAYS = [[`token=${TOKEN}`], [`Token=${TOKEN}`], [`authorization=Bearer%20${TOKEN}`], ['user_id=me', TOKEN]];

  test.each(ELSEWHERE)('for %s turns TLS on, and refuses to go without', (host) => {
    for (const [parameter, fromEnvironment] of WAYS) {
      expect(parseEndpoint(`sc://${host}/;${parameter}`, fromEnvironment).tls).toBe(true);
      const error = failureOf(`sc://${host}/;${parameter};use_ssl=false`, fromEnvironment);
      expect(error.code).toBe('INSECURE_CONNECTION');
      expect(inspect(error)).not.toContain(TOKEN);
    }
  });

  test.each(LOOPBACK)('for %s may go in clear, but never by way of an HTTP proxy', (host) => {
    const endpoint = parseEndpoint(`sc://${host}/;token=${TOKEN}`);
    expect(endpoint.tls).toBe(false);
    expect(channelOptions(endpoint)['grpc.enable_http_proxy']).toBe(0);
  });
});
