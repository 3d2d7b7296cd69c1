// Records PySpark's answers to the cases: npm run build && node test/oracle/record.js
import { askPySpark } from './pyspark.js';
import { writeRecording } from './recording.js';

const recording = await askPySpark();
writeRecording(recording);
console.log(`Recorded ${recording.answers.length} answers of PySpark ${recording.pyspark}.`);
