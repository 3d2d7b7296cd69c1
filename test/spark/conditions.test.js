// Conditions mean what they mean in Spark: each is true, false or null in the same rows.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Session } from 'rowforge';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { conditionOf, quoted, rowsOf, SCHEMA, SPARK, truthOf } from '../conditions/table.js';
import { randomOf } from '../fuzz/mutate.js';
import { folderWith } from '../storage/fixtures.js';
import { env, python } from './python.js';

const random = randomOf(Number(process.env.SEED ?? 1));
const some = (count, make) => Array.from({ length: count }, make);
const lines = (text) => text.trim().split(/\n\s*/);

const TIMES = {
  ...SPARK,
  operands: { ...SPARK.operands, number: SPARK.operands.moment, string: SPARK.operands.moment },
  literals: { ...SPARK.literals, number: SPARK.literals.moment, string: SPARK.literals.moment },
};

const FORMS = lines(String.raw`
  text = 'it''s'
  text = "it's"
  text = 'a' "b"
  text = 'a\\b' or text = '\tab' or text = 'ab\n'
  text = r'a\b'
  text = '\u00e9' or text = '\U0001F600' or text = '\141'
  text = '\uD83D\uDE00' or text = '\a'
  text like 'a\%' or text like 'a\_b'
  NOT i8 > 0 AnD flag Or other
  not not flag
  (i8) > (0) and ((flag))
  i8 > - 1 -- a comment
  i8 /* a comment */ < +1.
  user . age = 1 and ${'`user`.`home`'}.city = 'ab'
  i8 in (i16, 2, null)
  1 in (i8, i16)
  null
  null = null or null <=> null
  1 = 1.0 and '1' = 1 and 2 > '1' and 'a' < 'b' and 0.1f <> 0.1
  date'2024-01-01' < '2024-1-2' and length('a😀') = 2 and trim(' a ') = lower('A')
  length(null) is null
  f64 = 'NaN' or f32 > 'inf' or f64 <= '-Infinity'
  f64 < 'nan' and f32 >= '1.5'
  f32 <= 'nan' and not f64 > 'nan'
  f64 in ('nan', '0')
  d30 = '9007199254740992' or d9 = '1.5'
  day = '2024-2-29 junk' or day = '1970' or day = ' 1970-01 '
  day > date'-0044-03-15' and day < date'+12345-1-1'
  instant = '2024-02-29T06:00:00+01:00' or instant = '2024-11-03 01:30:00 America/New_York'
  instant = '2024-2-29 5' or instant = '1969-12-31 23:59:59.9999999'
  instant = timestamp_ltz'2024-02-29 00:00:00 UTC-5' or instant = '2024-03-10 08:30:00+0100'
  wall = '2024-02-29 05:00:00+03:00'
  bytes = text or bytes < ascii
`);

const FAULTS = lines(String.raw`
  i32 = '1.5'
  i32 = 'one'
  i64 = '9223372036854775808'
  f64 = '1,5'
  flag = 'maybe'
  flag = 1
  day = 20240229
  day = '2023-02-29'
  day = '24-02-29'
  day = date'2024-13-01'
  instant = '2024-02-29 24:00:00'
  instant = '2024-02-29 00:00:00 Mars/Olympus'
  i8 = 128y
  f64 = 1e999
  size(text) = 1
  text like 'a\\b'
  text like 'a\\'
  text rlike '('
  text rlike '[b-a]'
  text rlike 'a{'
  i8 and flag
  i8 in ()
  i8 between 1
  Flag
  user.Age = 1
`);

// biome-ignore format: a table
const REGEXP_PARTS = [
  'a', 'b', 'B', 'é', 'k', '😀', ' ', '.', '.', '^', '^', '$', '$', '|', 'a*', '.+', 'b?', '.{2}', '.*?', '(ab)+', '(?:a|é)', '(?<n>b)', '(?=a)', '(?<!a)',
  ...String.raw`\s \S \w \W \d \D \h \v \b a\B \A \z \Z \. \- \% \\ \n \r \t \x61 \u00e9 \x{1F600} \0141 \Qa.b\E ] }`.split(' '),
  ...String.raw`[a-c] [^a] []a] [a-] [\w-] [^\S] [\W\d] [Z-a] [.$] \p{L} \pL \p{Lu} \P{L} \p{Alpha} \p{Punct} \p{IsGreek} \P{Space}`.split(' '),
];

function rlike() {
  const parts = [...new Set(some(1 + random.below(3), () => random.pick(REGEXP_PARTS)))].join('');
  const flags = random.pick(['', '', '', '(?m)', '(?s)', parts.includes('{Lu}') ? '' : '(?i)']);
  return `text rlike ${quoted(flags + parts)}`;
}

const isAboutTimes = (condition) => !condition.includes('like');
const GROUPS = {
  'the forms of the language': ['UTC', FORMS],
  'conditions that fail': ['UTC', FAULTS],
  'random conditions': ['UTC', some(3000, () => conditionOf(random, SPARK))],
  'times in a zone that changes its clocks': [
    'America/New_York',
    some(1200, () => conditionOf(random, TIMES, 0)).filter(isAboutTimes),
  ],
  "Java's regular expressions": ['UTC', some(1000, rlike)],
};

const ROWS = rowsOf(300);
const frameIn = (timeZone) => new Session({ timeZone }).createDataFrame(ROWS, SCHEMA);

let answers;
let removeFolder;
afterAll(() => removeFolder());
beforeAll(async () => {
  const cwd = folderWith({}, (remove) => (removeFolder = remove));
  const files = ['table.parquet', 'questions.json', 'answers.json'].map((name) => join(cwd, name));
  await frameIn('UTC').write.parquet(files[0]);
  writeFileSync(files[1], JSON.stringify(Object.values(GROUPS)));
  const script = fileURLToPath(new URL('conditions.py', import.meta.url));
  await promisify(execFile)(python, [script, ...files], { cwd, env, maxBuffer: 2 ** 28 });
  answers = JSON.parse(readFileSync(files[2], 'utf8'));
}, 600_000);

test.each(Object.keys(GROUPS).map((name, group) => [name, group]))('%s', (name, group) => {
  const [timeZone, conditions] = GROUPS[name];
  const frame = frameIn(timeZone);
  const differences = conditions.flatMap((condition, at) => {
    const theirs = answers[group][at];
    let ours;
    try {
      ours = truthOf(frame, condition);
    } catch (error) {
      if (error.name !== 'RowforgeError') throw error;
      return theirs.error && conditions === FAULTS ? [] : [`${condition}: ${error.message}`];
    }
    if (theirs.error) return [`${condition}: Spark fails with ${theirs.error}`];
    const row = [...ours].findIndex((letter, id) => letter !== theirs[id]);
    if (row < 0) return [];
    const named = Object.entries(frame.toObjects()[row]).filter(([column]) => condition.includes(column));
    return [
      `${condition}: ${ours[row]}, and in Spark ${theirs[row]}, for ${named.map(([column, value]) => `${column} ${JSON.stringify(String(value))}`)}`,
    ];
  });
  expect(differences).toEqual([]);
});
