// The program imports apache-arrow itself, and asks for Tables while that is under way and after it.
import { createDataFrame } from 'rowforge';

const df = createDataFrame([{ n: 1 }]);
const loading = import('apache-arrow');
await new Promise((resolve) => setTimeout(resolve, 10));
const early = df.toArrow();
const { Table } = await loading;
await new Promise((resolve) => setTimeout(resolve));
console.log(early instanceof Table && df.toArrow().constructor === Table);
