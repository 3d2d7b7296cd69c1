import * as rowforge from 'rowforge';
import { runSuite } from './suite.js';

export default { fetch: async () => Response.json(await runSuite(rowforge)) };
