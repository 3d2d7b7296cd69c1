import { spawnSync } from 'node:child_process';

/** A fresh self-signed `{ key, cert }` for `host`, or undefined when there is no openssl to make one. */
export function makeCertificate(host = 'localhost') {
  const { stdout } = spawnSync('openssl', [
    ...['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-days', '1'],
    ...['-subj', `/CN=${host}`, '-addext', `subjectAltName=DNS:${host}`, '-keyout', '-'],
  ]);
  const [key, cert] = String(stdout).match(/-----BEGIN[^-]+-----[^-]+-----END[^-]+-----\n/g) ?? [];
  return cert && { key, cert };
}
