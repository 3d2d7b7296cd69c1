// Serves the playground on loopback. The page is static: any file server on this folder and dist/browser would do.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const ROOT = new URL('../..', import.meta.url);
const PAGE = '/examples/playground/';
const SERVED = /^\/(examples\/playground|dist\/browser)\/[\w.-]+\.(html|css|js|svg)$/;
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };

/** With no `connect-src`, the browser itself keeps the data in. A Web Worker takes its policy from this header alone. */
const POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self'";

const server = createServer(async (request, response) => {
  const [path] = request.url.split('?');
  if (path === '/') return response.writeHead(302, { location: PAGE }).end();
  const file = path === PAGE ? `${PAGE}index.html` : path;
  const body = SERVED.test(file) && (await readFile(new URL(`.${file}`, ROOT)).catch(() => undefined));
  if (!body) return response.writeHead(404).end('Not found');
  const headers = { 'content-security-policy': POLICY, 'cache-control': 'no-cache' };
  response.writeHead(200, { ...headers, 'content-type': `${TYPES[extname(file)]}; charset=utf-8` }).end(body);
});

server.on('error', (error) => {
  console.error(error.code === 'EADDRINUSE' ? `Port ${error.port} is taken. Set PORT to another.` : error.message);
  process.exitCode = 1;
});
server.listen(Number(process.env.PORT ?? 5180), '127.0.0.1', () => {
  console.log(`The playground is at http://127.0.0.1:${server.address().port}${PAGE}`);
});
