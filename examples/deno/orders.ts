// Typed rows, to Arrow and back: deno run examples/deno/orders.ts. It needs no permissions.
import { createDataFrame, Session } from 'rowforge';

const orders = createDataFrame(
  [
    [1, 'Ada', '19.99', ['tea', 'milk']],
    [2, 'Grace', 5, []],
    [3, 'Edsger', 'free', ['ink']],
  ],
  'id: int, customer: string, total: decimal(8,2), items: array<string>',
  { mode: 'DROPMALFORMED' },
);

// The static type of a row follows the schema string.
const customers: (string | null)[] = orders.collect().map((order) => order.customer);
console.log(`Kept the orders of ${customers.join(' and ')}.`);
for (const reject of orders.rejects.samples) console.log(reject.message);

const copy = await new Session().read.arrow(orders.toIPC());
copy.show();
