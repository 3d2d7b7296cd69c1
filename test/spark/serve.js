// `npm run spark:server`: a Spark Connect server to try rowforge/connect against, until it is interrupted.
import { startServer } from './server.js';

const interrupted = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(true));
});

console.log('Starting Spark…');
const server = await startServer({ port: 15002 });
console.log(`Spark Connect is listening at ${server.url}, with its tables in ${server.folder}. Ctrl-C stops it.`);

if (await Promise.race([interrupted, server.exited])) {
  await server.stop();
} else {
  console.error(`Spark ended by itself. Its last words:\n${server.log()}`);
  process.exitCode = 1;
}
