// Prints whether `toArrow` gives the program's own Table. `instanceof` would also pass that of another copy.
import { Table } from 'apache-arrow';
import { createDataFrame } from 'rowforge';

console.log(createDataFrame([{ n: 1 }]).toArrow().constructor === Table);
