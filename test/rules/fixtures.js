import { z } from 'zod';

export const DROP = { mode: 'DROPMALFORMED' };

export const bytesOf = (text) => new TextEncoder().encode(text);

export const csvOf = (df) => new Response(df.write.toStream('csv')).text();

export const plain = (df) => df.collect().map((row) => row.asDict(true));

export const faultsOf = ({ rejects }) =>
  rejects.samples.flatMap(({ row, errors }) =>
    errors.map(({ code, path, rule, value }) => [row, code, path, rule, value]),
  );

export const Customer = z.object({
  id: z.int().min(1),
  email: z.email(),
  plan: z.enum(['free', 'pro']),
  seats: z.int().max(500),
});
