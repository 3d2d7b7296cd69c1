import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { createDataFrame, type DataFrame, type FrameStream, type Row, Session } from 'rowforge';
import * as v from 'valibot';
import { z } from 'zod';
import { exact } from './exact.js';

const fieldsOf = <Fields>(_: DataFrame<Fields> | FrameStream<Fields>) => ({}) as Fields;
const spark = new Session();

const Customer = z.object({
  id: z.int(),
  plan: z.enum(['free', 'pro']),
  kind: z.literal(1).optional(),
  seats: z.int().default(5),
  day: z.iso.date().nullable(),
  at: z.date(),
  big: z.bigint(),
  home: z.object({ tags: z.array(z.enum(['a', 'b'])) }),
  scores: z.record(z.string(), z.number()),
});
type Customer = {
  id: number;
  plan: 'free' | 'pro';
  kind: 1 | null;
  seats: number;
  day: Date | null;
  at: Date;
  big: number | bigint;
  home: Row<{ tags: ('a' | 'b')[] }>;
  scores: Map<string, number>;
};

exact<Customer>()(fieldsOf(createDataFrame([], Customer)));
exact<Customer>()(
  fieldsOf(await spark.read.csv('a.csv', { schema: Customer, checks: { c: (row) => row.plan === 'pro' } })),
);
exact<Customer>()(fieldsOf(await spark.read.json('a.json', Customer, { checks: { c: ({ seats }) => seats < 5 } })));
exact<Customer>()(
  fieldsOf(spark.readStream.parquet('a.parquet', { schema: Customer, unique: ['id', ['plan', 'day']] })),
);
exact<Customer>()(fieldsOf(createDataFrame([{ id: 1 }]).to(Customer, { checks: { c: (row) => row.id > 0 } })));
// @ts-expect-error A plan that the enum lacks.
createDataFrame([], Customer, { checks: { c: (row) => row.plan === 'gold' } });
// @ts-expect-error A misspelt column.
spark.read.csv('a.csv', { schema: Customer, checks: { c: (row) => row.sets } });

exact<{ plan: 'a' | 'b' }>()(
  fieldsOf(createDataFrame([], toStandardJsonSchema(v.object({ plan: v.picklist(['a', 'b']) })))),
);
exact<{ plan: 'a' | 'b' | null }>()(fieldsOf(createDataFrame([], type({ 'plan?': "'a' | 'b'" }))));

const hinted = createDataFrame([], z.object({ price: z.number(), day: z.iso.date() }), {
  schemaHints: 'price decimal(10,2), day string',
});
exact<{ price: string; day: string }>()(fieldsOf(hinted));
createDataFrame([{ n: 1 }], null, { checks: { c: (row) => row.n > 0, d: 'n > 0' } });
export const any: DataFrame = createDataFrame([], Customer);
