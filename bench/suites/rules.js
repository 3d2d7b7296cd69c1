// Rules on 200,000 customers, with three ranges, a length, an enum and an email.
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import Papa from 'papaparse';
import { z } from 'zod';
import { Session } from '../../dist/node.js';
import { race } from '../method/race.js';

const ROWS = 200_000;
const PLANS = ['free', 'pro', 'team'];
const spark = new Session({ threads: 1, mode: 'DROPMALFORMED' });

const Customer = z.object({
  id: z.int().min(1),
  name: z.string().min(1).max(50),
  email: z.email(),
  plan: z.enum(PLANS),
  seats: z.int().min(1).max(500),
  score: z.number().min(0).max(100),
});
const Refined = Customer.refine(({ plan, seats }) => plan !== 'free' || seats <= 500);
const Limits = Customer.extend({ email: z.string().max(100) });
const TYPES =
  'id long not null, name string not null, email string not null, plan string not null, seats long not null, score double not null';

/** They are parsed from JSON, so that their strings are flat, as those of an upload are. */
function customers(change) {
  const rows = Array.from({ length: ROWS }, (_, n) => ({
    id: n + 1,
    name: `User ${(n * 7919) % 100_003}`,
    email: `user${n}@example.com`,
    plan: PLANS[((n * n) % 7) % 3],
    seats: (n % 500) + 1,
    score: ((n * 37) % 10_000) / 100,
    ...change,
  }));
  return JSON.parse(JSON.stringify(rows));
}

const csvOf = (rows) => new TextEncoder().encode(`${[Object.keys(rows[0]), ...rows.map(Object.values)].join('\n')}\n`);

/** `call` gives the numbers of good rows and of bad ones, and either all are good or all are bad. */
const contender = (name, role, call, areBad = false) => ({
  name,
  role,
  ways: { 'as it is': call },
  alwaysCounts: true,
  faultOf: async ([good, bad]) =>
    (areBad ? bad : good) === ROWS && good + bad === ROWS ? undefined : `${good} good rows, and ${bad} bad`,
});

const counted = (df) => [df.count(), df.rejects.count];

async function countedStream(stream) {
  let [good, bad] = [0, 0];
  for await (const df of stream) [good, bad] = [good + df.count(), bad + df.rejects.count];
  return [good, bad];
}

function contendersOf(workload) {
  const [form, variant] = workload.split('-');
  const rows = customers();
  const bytes = csvOf(rows);
  const read = async (given, options) =>
    variant === 'stream'
      ? countedStream(spark.readStream.csv(given, options))
      : counted(await spark.read.csv(given, options));
  if (form === 'bad') {
    const bad = csvOf(customers(variant === 'types' ? { seats: 'many' } : { plan: 'gold', seats: 900 }));
    const of = (given) => () => read(given, { schema: Customer });
    return [contender('rowforge', 'ours', of(bad), true), contender('rowforge, clean rows', 'peer', of(bytes))];
  }

  const ours = (schema, more) =>
    form === 'csv' ? () => read(bytes, { schema, ...more }) : () => counted(spark.createDataFrame(rows, schema));
  if (variant === 'limits')
    return [contender('rowforge', 'ours', ours(Limits)), contender('rowforge, types alone', 'peer', ours(TYPES))];
  if (variant === 'unique')
    return [
      contender('rowforge', 'ours', ours(Customer, { unique: ['id', 'email'] })),
      contender('rowforge, no keys', 'peer', ours(Customer)),
    ];

  const schema = variant === 'refined' ? Refined : Customer;
  const parse = () =>
    Papa.parse(new TextDecoder().decode(bytes), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  const [given, before] = form === 'csv' ? [parse, 'PapaParse, '] : [() => rows, ''];
  const isValid = addFormats(new Ajv()).compile(
    z.toJSONSchema(Customer, { target: 'draft-7', io: 'input', override: oneEmailTest }),
  );
  return [
    contender('rowforge', 'ours', ours(schema)),
    contender(`${before}Zod`, 'peer', () => [given().map((row) => schema.parse(row)).length, 0]),
    ...(variant ? [] : [contender(`${before}Ajv`, 'peer', () => [given().filter((row) => isValid(row)).length, 0])]),
  ];
}

/** Zod gives an email both a pattern and a format, and Ajv would test both. */
function oneEmailTest({ jsonSchema }) {
  if (jsonSchema.format) delete jsonSchema.pattern;
}

export async function rules(workload, options) {
  // The limits cost a millisecond or two, which a few rounds cannot tell from noise.
  const rounds = workload.endsWith('limits') ? 101 : 11;
  return {
    rows: ROWS,
    entries: await race(contendersOf(workload), undefined, { rounds, warmUpMs: 500, ...options }),
  };
}
