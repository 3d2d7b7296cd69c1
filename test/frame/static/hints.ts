import {
  createDataFrame,
  type DataFrame,
  type FieldsOf,
  type FrameStream,
  type Options,
  type Reader,
  type ReadOptions,
  Session,
  SQLContext,
  type StreamReader,
} from 'rowforge';
import { type DeltaTable, openTable, type TableOptions, type TableReadOptions } from 'rowforge/delta';
import { exact } from './exact.js';

interface Order {
  id: number;
  total: number;
  note?: string;
  'unit price': number;
  user: { name: string; seen: string };
  items: { qty: number; at: string }[];
  tags: number[];
}
declare const orders: Order[];

const [order] = createDataFrame(orders, null, {
  schemaHints: `total decimal(10,2), id: long, note date, \`unit price\` decimal(5,2), user.seen timestamp,
    items.element.at date, tags array<string>, extra int, more.deep boolean not null`,
}).collect();
exact<string>()(order.total);
// @ts-expect-error A decimal is a string.
order.total * 2;
exact<number>()(order.id);
exact<Date | null>()(order.note);
exact<string>()(order['unit price']);
exact<Date>()(order.user.seen);
exact<string>()(order.user.name);
exact<Date>()(order.items[0].at);
exact<number>()(order.items[0].qty);
exact<string[]>()(order.tags);
exact<number | null>()(order.extra);
exact<boolean | undefined>()(order.more?.deep);
// @ts-expect-error A misspelt column.
order.totl;

exact<bigint>()(createDataFrame(orders, null, { schemaHints: 'id long', longs: 'bigint' }).collect()[0].id);
exact<string>()(createDataFrame(orders, null, { schemaHints: 'note string not null' }).collect()[0].note);
exact<{ seen: Date; age: number | null }>()(
  createDataFrame(orders, null, { schemaHints: 'user struct<seen: date, age: int>' }).toObjects()[0].user,
);
exact<string | null>()(createDataFrame(orders, 'total int', { schemaHints: 'total decimal' }).collect()[0].total);
exact<string | null>()(createDataFrame(orders).to('id int', { schemaHints: 'id string' }).collect()[0].id);
exact<string>()(createDataFrame(orders).rdd.toDF(null, { schemaHints: 'id string' }).collect()[0].id);

// Formats.
declare const sales: Record<'price' | 'paid' | 'at' | 'day' | 'clock' | 'count' | 'code' | 'Unit Price', string>[];
const formats = {
  price: 'currency',
  paid: { trueValue: 'ja' },
  at: 'epochSeconds',
  day: ['d/M/yyyy', 'yyyy-MM-dd'],
  clock: "HH 'and' mm",
  count: { thousands: '.' },
  code: { nullValue: '-' },
  'Unit Price': { format: 'percent', decimal: ',', nullValue: '-' },
} as const;
exact<{
  price: string;
  paid: boolean;
  at: Date;
  day: Date;
  clock: string;
  count: number | bigint | string;
  code: string | null;
  'Unit Price': string | null;
}>()(createDataFrame(sales, null, { formats }).toObjects()[0]);
exact<number>()(createDataFrame(sales, null, { formats, schemaHints: 'price double' }).collect()[0].price);
exact<number | null>()(createDataFrame(sales, 'price double', { formats }).collect()[0].price);
const [nested] = createDataFrame(orders, null, {
  formats: { 'user.seen': 'd/M/yy', 'items.element.at': 'epochMillis', '`unit price`': 'currency' },
}).collect();
exact<Date>()(nested.user.seen);
exact<Date>()(nested.items[0].at);
exact<string>()(nested['unit price']);

// A reader knows only the fields that are named.
const spark = new Session();
const read = await spark.read.csv('a.csv', { schemaHints: 'total decimal(10,2)', formats: { paid: 'boolean' } });
exact<string | null>()(read.collect()[0].total);
exact<boolean | null>()(read.collect()[0].paid);
exact<unknown>()(read.collect()[0].other);
exact<string | null>()(read.select('total', 'other').toObjects()[0].total);
exact<string | null>()(read.withColumn('n', () => 1).collect()[0].total);
exact<Date | null>()((await spark.read.load('a', { schemaHints: 'at date', any: 1 })).collect()[0].at);
exact<Date | null>()((await spark.read.json('a', 'at string', { schemaHints: 'at date' })).collect()[0].at);
const stream = spark.readStream.json('a.jsonl', { schemaHints: 'user.seen date, items.element.qty int' });
for await (const batch of stream) {
  exact<Date | null | undefined>()(batch.collect()[0].user?.seen);
  exact<number | null | undefined>()(batch.collect()[0].items?.[0]?.qty);
}
// @ts-expect-error A misspelt option.
spark.read.csv('a.csv', { schemaHints: 'a int', heder: true });

// A call's hints replace its session's.
const hinted = new Session({ schemaHints: 'total decimal(10,2)', formats: { note: 'boolean' } });
exact<string>()(hinted.createDataFrame(orders).collect()[0].total);
exact<boolean | null>()(hinted.createDataFrame(orders, null, 1).collect()[0].note);
exact<number>()(hinted.createDataFrame(orders, null, { schemaHints: 'id int' }).collect()[0].total);
exact<string | null>()((await hinted.read.schema('total int').json('a')).collect()[0].total);
exact<string | null>()((await new SQLContext(hinted).read.parquet('a', 'b')).collect()[0].total);

// A table.
const table = await openTable('t', { schema: 'id long not null', schemaHints: 'total decimal(9,2)', longs: 'bigint' });
const [stored] = (await table.read()).collect();
exact<bigint>()(stored.id);
exact<string | null>()(stored.total);
exact<unknown>()(stored._rescued_data);
const [chosen] = (await table.read({ columns: ['id'] })).collect();
exact<bigint>()(chosen.id);
exact<unknown>()(chosen.total);
for await (const batch of table.readStream()) exact<bigint>()(batch.collect()[0].id);

// What compiled before rows followed hints.
declare const [options, readOptions, tableOptions, tableReadOptions]: [
  Options,
  ReadOptions,
  TableOptions,
  TableReadOptions,
];
exact<string>()(createDataFrame(orders, null, options).collect()[0].user.seen);
exact<number>()(createDataFrame(orders, null, { schemaHints: 'total double -- net' }).collect()[0].total);
exact<number>()(createDataFrame<Order[], null, 'auto'>(orders, null, { schemaHints: 'id int' }).collect()[0].id);
exact<DataFrame>()(await spark.read.csv('a.csv', readOptions));
exact<DataFrame>()(await spark.read.csv<undefined>('a.csv', { schemaHints: 'id int' }));
exact<DataFrame>()(await (await openTable('t')).read());
exact<unknown>()((await (await openTable('t', tableOptions)).read(tableReadOptions)).collect()[0].id);
declare const column: string;
read.select(column).dropna().fillna({ other: 1 }).withColumnRenamed('other', 'next').column('next');
read
  .drop('other')
  .dropDuplicates(['x', 'y.z'])
  .unionByName(read)
  .filter((row) => row.other === 1);
export const cast = (await table.read()) as DataFrame<{ id: bigint; total: string; other: number }>;
export const objects = read.toObjects() as { total: string; paid: boolean; other: number }[];
export const frames: [DataFrame, DataFrame, FrameStream] = [read, await table.read(), stream];
export const sessions: Session[] = [hinted, new Session<'auto'>({ schemaHints: 'a int' }), new Session(options)];
export const context: SQLContext = new SQLContext(hinted);
export const readers: [Reader, StreamReader] = [hinted.read, hinted.readStream];
export const tables: DeltaTable[] = [table, await openTable('t', { schema: 'a int' })];
export const generic = <Schema extends string>(schema: Schema): DataFrame<FieldsOf<unknown, Schema>> =>
  createDataFrame([] as unknown[], schema);
export const genericRead = <Schema extends string>(schema: Schema): Promise<DataFrame<FieldsOf<unknown, Schema>>> =>
  spark.read.csv('a.csv', { schema });

// One type may be NOT NULL.
exact<number>()(createDataFrame([1], 'int not null').collect()[0].value);
exact<string>()(read.withColumn('n', () => 1, 'string not null').collect()[0].n);
