import * as rowforge from 'rowforge';
import { runSuite } from './suite.js';

console.log(JSON.stringify(await runSuite(rowforge)));
