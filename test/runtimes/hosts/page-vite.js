import * as rowforge from 'rowforge';
import { runSuite } from './suite.js';

runSuite(rowforge).then(postMessage);
