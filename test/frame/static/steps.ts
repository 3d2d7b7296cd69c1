import { createDataFrame, type DataFrame, type FrameStream, IntegerType, Row, Session } from 'rowforge';
import { exact } from './exact.js';

const orders = createDataFrame(
  [],
  'id int not null, note string, total double, user struct<name: string not null, age: int>, items array<struct<sku: string, qty: int>>, tags map<string, boolean>, `a.b` boolean',
);
const fieldsOf = <Fields>(_: DataFrame<Fields> | FrameStream<Fields>) => ({}) as Fields;
type Order = ReturnType<typeof orders.collect>[number];

exact<typeof orders>()(orders.filter((row) => row.id > 1).where((row) => row.note));
exact<typeof orders>()(orders.dropDuplicates(['id', 'user.name']).distinct());
// @ts-expect-error A misspelt column.
orders.filter((row) => row.totl);
exact<typeof orders>()(orders.filter('id > 1').where('id < :most', { most: 9 }));
// @ts-expect-error Only a condition has args.
orders.filter((row) => row.id > 1, { most: 9 });

exact<Order['user']>()(orders.select('*').collect()[0].user);
exact<{ id: number; name: string | null }>()(fieldsOf(orders.select('id', 'user.name')));
exact<{ name: string | null; age: number | null }>()(fieldsOf(orders.select('user.*')));
exact<{ qty: (number | null)[] | null }>()(fieldsOf(orders.select(['items.qty'])));
exact<{ gift: boolean | null }>()(fieldsOf(orders.select('tags.gift')));
exact<{ 'a.b': boolean | null }>()(fieldsOf(orders.select('a.b')));
// @ts-expect-error A misspelt field.
orders.select('user.nmae');
// @ts-expect-error A number has no fields.
orders.select('id.x');

const user = orders.select('id', 'user', 'items');
exact<{ id: number; user: { name: string } | null }[]>()(user.drop('user.age', 'items').toObjects());
exact<({ sku: string | null } | null)[] | null>()(user.drop('items.qty').toObjects()[0].items);

const pair = orders.select('id', 'note');
exact<{ id: number; note: string | null; big: boolean }>()(fieldsOf(pair.withColumn('big', (row) => row.id > 9)));
exact<{ id: number; note: number | null }>()(fieldsOf(pair.withColumn('note', (row) => row.note?.length)));
exact<Date | null>()(fieldsOf(pair.withColumn('day', (row) => row.note, 'date')).day);
exact<number | null>()(fieldsOf(pair.withColumn('n', () => 1, new IntegerType())).n);
exact<{ id: string | null }>()(fieldsOf(pair.to('id string')));

const three = orders.select('id', 'note', 'total');
type Three<Note, Total> = { id: number; note: string | Note; total: number | Total };
exact<Three<never, never>>()(fieldsOf(three.dropna()));
exact<Three<never, null>>()(fieldsOf(three.dropna({ subset: ['note'] })));
exact<Three<null, never>>()(fieldsOf(three.na.drop('any', null, 'total')));
exact<Three<null, null>>()(fieldsOf(three.dropna('all')));
exact<Three<null, null>>()(fieldsOf(three.dropna({ how: 'all' })));
exact<Three<null, null>>()(fieldsOf(three.dropna({ thresh: 2 })));
exact<Three<null, never>>()(fieldsOf(three.fillna(0)));
exact<Three<null, null>>()(fieldsOf(three.fillna(0, ['id'])));
exact<Three<never, null>>()(fieldsOf(three.na.fill({ note: '' })));

const spark = new Session();
const stream = spark.readStream.csv('', { schema: 'id int, note string' });
const cleaned = stream
  .dropna({ subset: 'id' })
  .withColumn('next', (row) => row.id + 1)
  .drop('note');
exact<{ id: number; next: number }>()(fieldsOf(cleaned));

const unknown = await spark.read.json('');
exact<unknown>()(unknown.select('user.name').collect()[0].name);
exact<unknown>()(
  unknown
    .select('*')
    .withColumn('n', () => 1)
    .collect()[0].other,
);
exact<number>()(unknown.withColumn('n', () => 1).collect()[0].n);
exact<{ id: unknown }>()(fieldsOf(unknown.select('id')));
unknown.select(unknown.columns.slice(0, 2)).drop('x').fillna({ a: 1 }).dropna();

// A frame of known fields still goes where any frame does.
export const frames: DataFrame[] = [orders, pair, createDataFrame([{ a: 1 }])];
export const streams: FrameStream[] = [stream, cleaned];
export const rows: Row[] = orders.collect();
exact<unknown>()(rows[0][0]);
export const tuple: [string, number] = Row('Ada', 36);
export const wider: DataFrame<{ id: number | null }> = orders;
export const anything: [DataFrame<unknown>, FrameStream<unknown>, FrameStream<{ id: unknown }>] = [
  orders,
  stream,
  stream,
];
export const narrowed = frames[0] as DataFrame<{ id: number }>;
export const countOf = <Fields>(df: DataFrame<Fields>, name: keyof Fields & string) =>
  df.select(name).count() + df.drop(name).count();
export const idOf = <Fields extends { id: number }>(df: DataFrame<Fields>): number => df.select('id').column('id')[0];
