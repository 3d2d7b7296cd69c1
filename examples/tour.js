// `npm start` shows rowforge on real records. `npm start -- FILE` shows the schema and first rows of your own file.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createDataFrame, RowforgeError } from 'rowforge';

const dataset = (name) =>
  JSON.parse(readFileSync(new URL(`../node_modules/vega-datasets/data/${name}`, import.meta.url), 'utf8'));

const heading = (text) => console.log(process.stdout.hasColors?.() ? `\x1b[1m${text}\x1b[0m\n` : `${text}\n`);

/** Builds the frame again and again for half a second, and reports the first call and the median. */
function timed(rows) {
  const times = [];
  let frame;
  for (const end = performance.now() + 500; performance.now() < end; ) {
    const start = performance.now();
    frame = createDataFrame(rows);
    times.push(performance.now() - start);
  }
  const median = times.toSorted((a, b) => a - b)[times.length >> 1];
  const rate = ((rows.length / median) * 1000).toLocaleString('en', { maximumSignificantDigits: 3 });
  const speed = `${rows.length.toLocaleString('en')} rows inferred, verified and packed in ${median.toFixed(2)} ms`;
  return { frame, summary: `${speed}: ${rate} rows per second (first call: ${times[0].toFixed(1)} ms).\n` };
}

function present(title, rows, look) {
  heading(title);
  const { frame, summary } = timed(rows);
  frame.printSchema();
  look(frame);
  console.log(summary);
}

function tour() {
  present('movies.json, as it is', dataset('movies.json'), (movies) => {
    movies.select('Title', 'Release Date', 'US Gross', 'IMDB Rating', 'Major Genre').show(5);
    console.log(`Some titles are numbers, and explainSchema() says so:\n${movies.select('Title').explainSchema()}`);
  });
  present('earthquakes.json, which is nested', dataset('earthquakes.json').features, (quakes) => quakes.show(3, 42));
  const flights = dataset('flights-200k.json');
  present('flights-200k.json', flights, (frame) => frame.show(5));

  const schema = 'delay: byte, distance: short, time: double';
  heading(`The same flights, verified against '${schema}'`);
  try {
    createDataFrame(flights, schema);
  } catch (error) {
    if (!(error instanceof RowforgeError)) throw error;
    console.log(`${error.message}\n`);
  }
  console.log('Next: npm start -- FILE for a file of your own, or npm run playground.');
}

/** The `rowforge` command detects the format, and puts a bad file into words. npm leaves the user's folder in INIT_CWD. */
function inspect(parameters) {
  const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  const cwd = process.env.npm_lifecycle_event === 'start' ? process.env.INIT_CWD : undefined;
  for (const command of [['schema'], ['show', '--rows', '10']]) {
    const { status } = spawnSync(process.execPath, [cli, ...command, ...parameters], { cwd, stdio: 'inherit' });
    if (status !== 0) process.exit(status ?? 1);
    console.log();
  }
}

if (process.argv.length > 2) inspect(process.argv.slice(2));
else tour();
