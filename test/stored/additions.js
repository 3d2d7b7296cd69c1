// What the stored files hold besides the table of table.js. As there, none of it ever changes.

/** The rows of the partitioned folders, and of the Delta table. */
export const EVENTS_SCHEMA = 'id bigint, price decimal(10,2), day date, kind string';
export const EVENTS = [
  [1n, '19.99', '2026-12-01', 'a/b=c'],
  [2n, null, '2026-12-01', null],
  [3n, '-0.01', '2026-12-02', 'two words'],
  [4n, '5.00', '2026-12-02', 'a/b=c'],
];
export const PARTITION_BY = ['day', 'kind'];

/** Since 0.2.0: times of day, and structs with no fields. */
export const NEW_TYPES_SCHEMA = 'clock time(6), fine time(9), empty struct<>, empties array<struct<>>';
export const NEW_TYPES = [
  ['23:59:59.999999', '00:00:00.000000001', [], [[], null]],
  [null, null, null, null],
];

/** Since 0.2.0: two appends to one folder. Its footer alone names the column that the first has only as null. */
export const APPENDS = [[{ id: 1, never: null, note: null }], [{ id: 2, never: null, note: 'late' }]];

/** Since 0.3.0: keys that would be inferred as other types. The files' metadata has theirs. */
export const TYPED_KEYS_SCHEMA = 'id bigint, code string, price decimal(5,2)';
export const TYPED_KEYS = [
  [1n, '11', '1.50'],
  [2n, '12', null],
];
