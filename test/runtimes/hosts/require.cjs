const rowforge = require('rowforge');

import('./suite.js').then(async ({ runSuite }) => console.log(JSON.stringify(await runSuite(rowforge))));
