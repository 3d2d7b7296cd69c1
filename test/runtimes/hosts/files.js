// Paths, which only the entry for Node, Deno and Bun has.
import { createDataFrame, Session } from 'rowforge';

const path = `${process.argv[2]}/people.jsonl.gz`;
await createDataFrame([{ name: 'Zoë', age: 1 }]).write.json(path);
console.log(JSON.stringify((await new Session().read.json(path)).toObjects()));
