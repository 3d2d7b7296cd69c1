// Writes the source of a loop for the shape that the lanes have now. It reads each property by a constant name, which
// keeps the reads monomorphic, and hands whatever it does not expect to the generic loop.
//
// In the source, lane n is `L{n}`; `t{n}` and `s{n}` locate its tags and slots, and `x{n}` is its joined text.
// `b`, `w` and `d` view the memory as bytes, words and doubles, `p` is where the next short string goes, and `m` is
// the time of a Date.
// A key enters the source only as a JSON string literal.

import { BOOLEANS, DOUBLES, STRINGS } from '../../ingest/kinds.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import { I64_NUMBERS, Kind, Route, RowWarning, Target } from '../../wasm/abi.js';
import { MAX_JOINED_LENGTH, MAX_SHORT_LENGTH } from '../../wasm/lane-memory.js';
import { historyOf } from './history.js';

const HAS_OWN = 'Object.prototype.hasOwnProperty.call';

/** Each lane of short text adds an inner loop, and V8 takes seconds to optimise a function that has dozens. */
const MAX_SHORT_LANES = 12;

/** The source of a loop's body and the lanes it names. `irregular` holds the lanes whose objects vary in their keys. */
export function generate(tree: LaneTree, irregular: ReadonlySet<Lane>): { source: string; lanes: Lane[] } {
  const ids = new Map<Lane, number>(tree.lanes.map((lane, id) => [lane, id]));
  const id = (lane: Lane): number => ids.get(lane) as number;
  const constants: string[] = [];
  let shortLanes = 0;

  const expects = (lane: Lane, kinds: number): boolean => ((lane.kindCounts.kinds || lane.accepts) & kinds) !== 0;
  const within = (lane: Lane): Lane[] => [
    lane,
    ...lane.fields.flatMap(within),
    ...(lane.elements ? within(lane.elements) : []),
  ];
  const texts = (lane: Lane): number[] =>
    within(lane)
      .filter((one) => expects(one, STRINGS))
      .map(id);
  const save = (lane: Lane): string =>
    texts(lane)
      .map((n) => `L${n}.text=x${n};`)
      .join('');
  const restore = (lane: Lane): string =>
    texts(lane)
      .map((n) => `x${n}=L${n}.text;`)
      .join('');
  const VIEWS = 'b=engine.bytes;w=engine.words;d=engine.doubles;';
  /** The generic loop adds to the lanes' own text, and may grow the memory. */
  const generic = (lane: Lane, call: string): string => `{${save(lane)}${call};${restore(lane)}${VIEWS}}`;
  const locate = (lane: Lane): string =>
    `const t${id(lane)}=L${id(lane)}.tags|0,s${id(lane)}=L${id(lane)}.slots|0;${lane.fields.map(locate).join('')}`;

  /** Puts the value of expression `read` at index `i` of a lane. */
  function value(lane: Lane, i: string, read: string): string {
    const n = id(lane);
    const v = `v${n}`;
    const tag = (kind: Kind | string): string => `b[t${n}+${i}|0]=${kind};`;
    const cases: string[] = [];
    if (expects(lane, STRINGS)) {
      const put = `${tag(Kind.String)}w[(s${n}+${i}<<1)+1|0]=${v}.length;${text(lane, i)}`;
      cases.push(`if(typeof ${v}==='string'&&${v}.length<=${MAX_JOINED_LENGTH}){${put}}`);
    }
    if (!lane.verbatim) {
      if (expects(lane, DOUBLES)) cases.push(`if(typeof ${v}==='number'){${tag(Kind.Number)}d[s${n}+${i}|0]=${v}}`);
      if (expects(lane, BOOLEANS)) cases.push(`if(typeof ${v}==='boolean'){${tag(`${v}?${Kind.True}:${Kind.False}`)}}`);
    }
    cases.push(`if(${v}===null||${v}===undefined){${tag(Kind.Null)}}`);
    if (!lane.verbatim && lane.target === Target.Long && expects(lane, I64_NUMBERS)) {
      const put = `${tag(Kind.Long)}engine.longs[s${n}+${i}|0]=${v}`;
      cases.push(`if(typeof ${v}==='bigint'&&BigInt.asIntN(64,${v})===${v}){${put}}`);
    }
    if (!lane.verbatim && expects(lane, 1 << Kind.Millis)) {
      const isValid = `(m=Date.prototype.getTime.call(${v}))===m`;
      cases.push(`if(${v} instanceof Date&&${isValid}&&!exactTimeOf(${v})){${tag(Kind.Millis)}d[s${n}+${i}|0]=m}`);
    }
    if (lane.target === Target.List && lane.elements) cases.push(list(lane, lane.elements, i));
    let before = '';
    if (lane.target === Target.Struct && historyOf(lane).lastObject) {
      const [check, test, members] = struct(lane, i);
      before = check;
      cases.unshift(`if(${test}){${tag(Kind.Struct)}${members}}`);
    }
    return `{const ${v}=${read};${before}${cases.join('else ')}else${generic(lane, `gatherer.put(L${n},${i},${v})`)}}\n`;
  }

  /** A few ASCII letters are copied sooner than they are joined. There is room for one such string to a lane and row. */
  function text(lane: Lane, i: string): string {
    const n = id(lane);
    const join = `x${n}+=v${n}`;
    if (!lane.hasShortText || i !== 'i' || shortLanes === MAX_SHORT_LANES) return join;
    shortLanes++;
    return `let o=128;const l=v${n}.length;
if(l<=${MAX_SHORT_LENGTH}){o=0;for(let j=0;j<l;j++){const c=v${n}.charCodeAt(j);o|=c;b[p+j|0]=c}}
if(o<128){w[s${n}+i<<1]=p;p=p+l|0}else ${join}`;
  }

  function list(lane: Lane, elements: Lane, i: string): string {
    const [n, e] = [id(lane), id(elements)];
    const [length, start] = [`n${e}`, `a${e}`];
    // What `Gatherer.extend` does, where the lane has room already.
    const extend = `L${e}.length=${start}+${length};tree.weight+=${length}*${1 + elements.fields.length};
b[t${n}+${i}|0]=${Kind.List};w[s${n}+${i}<<1]=${start};w[(s${n}+${i}<<1)+1|0]=${length}`;
    return `if(Array.isArray(v${n})){const ${length}=v${n}.length,${start}=L${e}.length;
if(${length}===${length}>>>0&&${start}+${length}<=L${e}.capacity){${extend}}
else{gatherer.extend(L${n},${i},${Kind.List},L${e},${length});${VIEWS}}
${locate(elements)}for(let j${e}=0;j${e}<${length};j${e}++){const i${e}=${start}+j${e}|0;${value(elements, `i${e}`, `v${n}[j${e}]`)}}}`;
  }

  /** Statements to run first, the test that the value has the expected shape, and the code for its members. */
  function struct(lane: Lane, i: string): [check: string, test: string, members: string] {
    const n = id(lane);
    const v = `v${n}`;
    if (Array.isArray(historyOf(lane).lastObject) && lane.positions) {
      const members = lane.positions.map((field, at) => value(field, i, `${v}[${at}]`));
      return ['', `Array.isArray(${v})&&${v}.length===${members.length}`, members.join('')];
    }
    constants.push(`C${n}=L${n}.sourceState.recordClass`);
    const exists = `${v}!==null&&${v}!==undefined`;
    const isRecord = `${exists}&&${v}.constructor===C${n}`;
    const byName = (fields: readonly Lane[]): string =>
      fields.map((field) => value(field, i, `${v}[${JSON.stringify(field.name)}]`)).join('');
    const ownOnly = lane.fields.some((field) => field.nextOfName || field.name in Object.prototype);
    const ignoresOthers = lane.onObject === Route.KnownFields && !tree.watches(RowWarning.IgnoredField);
    if (lane.declared && ignoresOthers && !ownOnly && !irregular.has(lane)) {
      return ['', `${isRecord}&&${v}.toJSON===undefined`, byName(lane.fields)];
    }
    const fields: Lane[] = [];
    const { firstField, lastKeyCount } = historyOf(lane);
    for (let field = firstField; field && fields.length < lastKeyCount; field = field.nextField)
      fields.push(field.lane);
    if (!irregular.has(lane) && fields.length > 0 && (!lane.declared || fields.length === lane.fields.length)) {
      // Keys such as `1962` come first, and V8 lists those at a third of the cost of `for…in`.
      if (/^\d+$/.test(fields[0].name)) {
        const tests = fields.map(({ name }, at) => `&&k${n}[${at}]===${JSON.stringify(name)}`);
        return [
          `let k${n};`,
          `${isRecord}&&(k${n}=Object.keys(${v})).length===${fields.length}${tests.join('')}`,
          byName(fields),
        ];
      }
      const order = fields.map(({ name }, at) => `case ${at}:if(k===${JSON.stringify(name)})continue;break;`);
      const keys = `for(const k in ${v}){if(${HAS_OWN}(${v},k))switch(n${n}k++){${order.join('')}}n${n}k=-1;break}`;
      return [`let n${n}k=0;if(${isRecord})${keys}`, `n${n}k===${fields.length}`, byName(fields)];
    }
    // Thousands of layouts overflow V8's caches for reading a property by name, so this reads none. An object with a
    // `toJSON` of its own shows that too late, and the throw leaves the batch to the generic loop.
    constants.push(`P${n}=C${n}?.prototype??null`, `J${n}=P${n}?.toJSON===undefined`);
    const cases = [...(lane.byName?.values() ?? [])]
      .filter(({ name }) => name !== 'toJSON')
      .map((field) => `case ${JSON.stringify(field.name)}:${value(field, i, `u${n}`)}n${n}k++;break;`);
    cases.push(`case'toJSON':throw k;`);
    const other = generic(lane, `putOther(gatherer,L${n},${i},${v},k,u${n})`);
    // A declared field may be a getter of the class, or a key that is not enumerable.
    const isHidden = (field: Lane): string =>
      `b[t${id(field)}+${i}|0]===${Kind.Missing}&&${HAS_OWN}(${v},${JSON.stringify(field.name)})`;
    const mayHide = [`P${n}!==Object.prototype`, ...lane.fields.map(isHidden)].join('||');
    const unlisted = lane.declared
      ? `if(n${n}k<${lane.fields.length}&&(${mayHide}))${generic(lane, `putUnlisted(gatherer,L${n},${i},${v})`)}`
      : '';
    return [
      `let n${n}k=0;`,
      `${exists}&&J${n}&&Object.getPrototypeOf(${v})===P${n}`,
      `for(const k in ${v}){if(!${HAS_OWN}(${v},k))continue;const u${n}=${v}[k];switch(k){${cases.join('')}default:${other}}}${unlisted}`,
    ];
  }

  const { root, wrapper } = tree;
  const row = wrapper
    ? `b[t0+i|0]=${Kind.Struct};${value(wrapper, 'i', 'rows[first+i]')}`
    : value(root, 'i', 'rows[first+i]');
  const declarations = [...tree.lanes.map((_, n) => `L${n}=lanes[${n}]`), ...constants];
  const source = `'use strict';const{tree}=gatherer,{engine}=tree,${declarations.join()};
let p=engine.kernels.borrow(${shortLanes * MAX_SHORT_LENGTH}*(count-i)),m=0,b,w,d${texts(root)
    .map((n) => `,x${n}`)
    .join('')};${VIEWS}${restore(root)}${locate(root)}
for(first|=0,i|=0,count|=0;i<count&&!tree.isFull;i++){${row}}${save(root)}return i`;
  return { source, lanes: [...tree.lanes] };
}
