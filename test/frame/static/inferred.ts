import type { Table } from 'apache-arrow';
import { createDataFrame, type DataFrame, Row, Session } from 'rowforge';
import { exact } from './exact.js';

interface Person {
  name: string;
  age?: number;
  born: Date;
  tags: Set<string>;
  address: { city: string } | null;
  site: URL;
  greet(): void;
}
declare const people: Person[];
const frame = createDataFrame(people);
const [person] = frame.collect();
exact<string>()(person.name);
exact<number | null>()(person.age);
exact<Date>()(person.born);
exact<string[]>()(person.tags);
exact<string>()(person.site);
exact<string | undefined>()(person.address?.get('city'));
exact<{ city: string } | null>()(frame.toObjects()[0].address);
// @ts-expect-error A misspelt column.
person.nmae;
// @ts-expect-error A method is not a column.
person.greet;
export const anyFrame: DataFrame = frame;

exact<string>()(createDataFrame(new Set(people), null, { mode: 'FAILFAST' }).collect()[0].name);
exact<string>()(createDataFrame([{ name: 'Alice', age: 1 }], ['name', 'age']).collect()[0].name);
exact<number | null>()(createDataFrame([{ a: 1 }, { a: 2, b: 3 }]).collect()[0].b);
exact<number>()(createDataFrame([1, 2]).collect()[0].value);
exact<string>()(createDataFrame([Row({ name: 'Alice' })]).collect()[0].name);
exact<string>()(
  frame.rdd
    .map((row) => ({ upper: row.name.toUpperCase() }))
    .toDF()
    .collect()[0].upper,
);

declare const pairs: [string, number][];
const [pair] = createDataFrame(pairs, ['name', 'age']).collect();
exact<string>()(pair.name);
exact<number>()(pair.age);
// @ts-expect-error A misspelt column.
pair.nmae;
exact<string | number>()(createDataFrame([['Alice', 1]], ['name', 'age']).collect()[0].name);
exact<unknown>()(createDataFrame(pairs).collect()[0]._1);

const Pet = Row('name', 'legs');
const rdd = new Session().sparkContext.parallelize([['Rex', 4]]);
exact<unknown>()(createDataFrame(rdd.map((values) => Pet(...values))).collect()[0].legs);
// @ts-expect-error A misspelt field.
Pet('Rex', 4).lges;
declare const value: unknown;
if (value instanceof Row) exact<unknown>()(value.get('anything'));

interface Tree {
  label: string;
  children: Tree[];
}
declare const trees: Tree[];
exact<string>()(createDataFrame(trees).toObjects()[0].children[0].children[0].label);

// Data of no known shape has any column, of unknown type.
declare const table: Table;
declare const records: Record<string, unknown>[];
exact<unknown>()(createDataFrame(table).collect()[0].anything);
exact<unknown>()(createDataFrame(records).collect()[0].anything);
exact<unknown>()(createDataFrame(JSON.parse('[]')).collect()[0].anything);
exact<unknown>()(createDataFrame([value]).collect()[0].anything);
exact<unknown>()(createDataFrame([new Map([['a', 1]])]).collect()[0].anything);
exact<unknown>()(createDataFrame(frame.toPandas()).collect()[0].anything);
