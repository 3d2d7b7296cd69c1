import { seeded } from './random.js';

const ATOMIC = (
  'void,boolean,byte,tinyint,short,smallint,int,integer,long,bigint,float,real,double,decimal,dec,numeric,decimal(5),' +
  'string,binary,date,timestamp,timestamp_ltz,timestamp_ntz,timestamp without time zone,interval day,interval second,' +
  'interval day to second,interval hour to minute'
)
  .split(',')
  .concat('decimal(38,38)', 'numeric( 12 , 3 )');

const NAMES = [
  'a',
  'Name',
  '_1',
  'x9',
  '1st',
  'date',
  'int',
  'select',
  'comment',
  'not',
  '`a b`',
  '`a.b`',
  '`é`',
  '`a``b`',
  '``',
];
const COMMENTS = ["'x'", '"it\'s"', "'it\\'s'", "'a,b>c'", "'\\u00e9\\n\\\\'", "''"];

const WRITTEN = [
  ...ATOMIC,
  ...[
    '',
    ' ',
    'struct<>',
    'struct< >',
    'a struct<>',
    'a: int, b string',
    'a: int NOT NULL',
    'a int, a int',
    'date date',
  ],
  ...[
    'interval interval day',
    'array array<int>',
    'timestamp timestamp',
    'a int -- b int',
    '/* c */ int',
    'a /* , */ int',
  ],
  ...[
    "a int comment 'x' not null",
    "a int comment 'it''s'",
    "a int comment 'a' 'b'",
    "a int comment r'a\\n'",
    'a int comment x',
  ],
  ...[
    'a int null',
    'a int not',
    'int not null',
    'array<int not null>',
    'a int,',
    ',',
    'a',
    'a:',
    ': int',
    'a int b int',
    'a int;',
  ],
  ...[
    'strng',
    'a: strng',
    'a bool',
    'a: array<itn>',
    'text',
    'a uuid',
    'null',
    'array',
    'a array',
    'map',
    'struct',
    'array<>',
  ],
  ...[
    'array<int',
    'array<int>>',
    'array<int,int>',
    'map<int>',
    'struct<a>',
    'struct<a:int',
    'int(5)',
    'string(5)',
    'array(int)',
  ],
  ...[
    'decimal(39)',
    'decimal(0)',
    'decimal(5,6)',
    'decimal(-1)',
    'decimal()',
    'decimal(5,)',
    'decimal(1,2,3)',
    'decimal(05,02)',
  ],
  ...[
    'interval',
    'interval second to day',
    'interval day to day',
    'interval year',
    'interval year to month',
    'interval days',
  ],
  ...[
    'char(3)',
    'a varchar(10)',
    'varchar',
    'variant',
    'a time',
    'a string collate utf8_lcase',
    'timestamp with local time zone',
  ],
  ...[
    'é int',
    'a-b int',
    'a.b int',
    '1 int',
    '1a int',
    '1e3 int',
    '1d int',
    '`a int',
    "a int comment 'x",
    '/* a int',
    '"a" int',
    "'a' int",
  ],
  ...['a `int`', 'a int default 1', 'struct<a:int>, b:int', 'a:int>', 'a\u00a0int', 'a double precision'],
];

/** Datatype strings: written ones, valid ones from the grammar, and those again with one token damaged. */
export function datatypeStrings() {
  const random = seeded(5);
  const { pick, chance, some, below } = random;
  const keyword = (word) => pick([word, word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]);
  const type = (depth) => {
    if (depth > 2 || chance(65)) return [keyword(pick(ATOMIC))];
    if (chance(35)) return [keyword('array'), '<', ...type(depth + 1), '>'];
    if (chance(45)) return [keyword('map'), '<', ...type(3), ',', ...type(depth + 1), '>'];
    return [keyword('struct'), '<', ...fields(depth + 1), '>'];
  };
  const fields = (depth) =>
    some(1, 3, (index) => [
      ...(index ? [','] : []),
      pick(NAMES),
      ...(chance(50) ? [':'] : []),
      ...type(depth),
      ...(chance(20) ? [keyword('not'), keyword('null')] : []),
      ...(chance(15) ? [keyword('comment'), pick(COMMENTS)] : []),
    ]).flat();
  const tokens = () => (chance(25) ? type(0) : fields(0));
  const join = (parts) =>
    parts.reduce((text, part) => {
      const touching = /[<>,:]$/.test(text) || /^[<>,:]/.test(part);
      return text + pick(touching ? ['', '', ' '] : [' ', ' ', '\n\t', ' /* c */ ']) + part;
    }, '');
  const damaged = () => {
    const parts = tokens();
    const at = below(parts.length);
    parts.splice(at, 1, ...pick([[], [parts[at], parts[at]], [pick(['<', '>', ',', ':', '(', 'x', '7'])]]));
    return parts;
  };
  return [...WRITTEN, ...some(250, 250, () => join(tokens())), ...some(200, 200, () => join(damaged()))];
}
