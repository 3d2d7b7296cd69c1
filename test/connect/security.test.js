import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { connect } from 'rowforge/connect';
import { describe, expect, test, vi } from 'vitest';
import { makeCertificate } from './certificate.js';
import { sparkFailure, startScriptedServer } from './scripted-server.js';

const TOKEN = 'dapi/S3cr3t=';
const everythingIn = (value) => inspect(value, { depth: Infinity, showHidden: true, getters: true });

describe('the token', () => {
  test('goes with every call, and shows in no object', async () => {
    const server = await startScriptedServer();
    const cluster = await connect(`${server.url}/;token=${TOKEN};x-team=blue;user_id=ann`);
    const remote = await cluster.createDataFrame([[1]]);
    const objects = [cluster, cluster.read, cluster.sql('select 1'), remote, remote.write, remote.toLocalStream()];
    expect(everythingIn(objects) + JSON.stringify(objects)).not.toContain('S3cr3t');
    await cluster.close();
    expect(server.calls.at(-1).name).toBe('releaseSession');
    for (const { headers, request } of server.calls) {
      expect(headers).toMatchObject({ authorization: `Bearer ${TOKEN}`, 'x-team': 'blue' });
      expect(request.userContext.userId).toBe('ann');
      expect(everythingIn(request)).not.toContain('S3cr3t');
    }
  });

  test('may come from the environment', async () => {
    const server = await startScriptedServer();
    vi.stubEnv('SPARK_CONNECT_AUTHENTICATE_TOKEN', TOKEN);
    await (await connect(server.url).finally(vi.unstubAllEnvs)).close();
    expect(server.calls[0].headers.authorization).toBe(`Bearer ${TOKEN}`);
  });

  test.each([
    ['UNAUTHENTICATED', (text) => ({ code: status.UNAUTHENTICATED, details: text })],
    ['CONNECTION_FAILED', (text) => ({ code: status.UNAVAILABLE, details: encodeURIComponent(text) })],
    ['SOME_CLASS', (text) => sparkFailure('SOME_CLASS', text)],
  ])('is taken out of a %s that quotes it', async (code, failure) => {
    const config = (_request, headers) => {
      throw failure(`Bad header ${headers.authorization}`);
    };
    const server = await startScriptedServer({ config });
    const error = await connect(`${server.url}/;token=${TOKEN}`).catch((thrown) => thrown);
    expect(error).toMatchObject({ code, message: expect.stringContaining('[token]') });
    expect(everythingIn(error)).not.toContain('S3cr3t');
  });
});

const tls = makeCertificate();

describe.skipIf(!tls)('TLS (needs openssl, to make a certificate)', () => {
  const urlOf = ({ port }) => `sc://localhost:${port}/;use_ssl=true;token=${TOKEN}`;

  test('carries the token to a server that is trusted', async () => {
    const server = await startScriptedServer({}, tls);
    await (await connect(urlOf(server), { ca: tls.cert })).close();
    expect(server.calls[0].headers.authorization).toBe(`Bearer ${TOKEN}`);
  });

  const misnamed = tls && makeCertificate('other.example');
  test.each([
    ['has a certificate that is not trusted', tls, undefined],
    ["has another host's certificate", misnamed, misnamed?.cert],
    ['has no TLS', undefined, tls?.cert],
  ])('sends nothing to a server that %s', async (_, served, ca) => {
    const server = await startScriptedServer({}, served);
    const error = await connect(urlOf(server), { ca }).catch((thrown) => thrown);
    expect(error.code).toBe('CONNECTION_FAILED');
    expect(everythingIn(error)).not.toContain('S3cr3t');
    expect(server.calls).toEqual([]);
  });

  test('is not silently left off when a ca is given', async () => {
    const server = await startScriptedServer();
    await expect(connect(server.url, { ca: tls.cert })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
    expect(server.calls).toEqual([]);
  });
});
