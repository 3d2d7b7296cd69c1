// A thread that cannot load leaves its share to the main one without a word, so this watches for work being handed over.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { MessageChannel } from 'node:worker_threads';

const [folder, loader] = process.argv.slice(2);
const { Session } = loader === 'require' ? createRequire(import.meta.url)('rowforge') : await import('rowforge');

const ports = Object.getPrototypeOf(new MessageChannel().port1);
const { postMessage } = ports;
let isShared = false;
ports.postMessage = function (...parameters) {
  isShared ||= !!parameters[0]?.input;
  return postMessage.apply(this, parameters);
};

const path = `${folder}/numbers.jsonl`;
writeFileSync(path, Array.from({ length: 400_000 }, (_, n) => `{"n":${n},"text":"the text of row ${n}"}\n`).join(''));
let numbers;
for (let tries = 0; !isShared && tries < 100; tries++) {
  numbers = (await new Session().read.json(path, { threads: 2 })).column('n');
}
console.log(JSON.stringify({ isShared, rows: numbers.length, inOrder: numbers.every((n, at) => n === at) }));
