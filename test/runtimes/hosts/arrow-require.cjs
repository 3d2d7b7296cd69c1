const { createDataFrame } = require('rowforge');

console.log(createDataFrame([{ n: 1 }]).toArrow().constructor === require('apache-arrow').Table);
