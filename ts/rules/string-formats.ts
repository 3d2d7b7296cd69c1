// JSON Schema's `format`, by the grammars of the RFCs that it names.
import { type Constraint, eachValue, notMatching } from './constraints.js';

const LEAP_YEAR = String.raw`\d\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00`;
const DAY = String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const DATE = String.raw`(?:\d{4}-(?:${DAY})|(?:${LEAP_YEAR})-02-29)`;
const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;
/** No timestamp holds a leap second, so none passes. */
const TIME = String.raw`${CLOCK}:[0-5]\d(?:\.\d+)?(?:z|[+-]${CLOCK})`;
const DURATION_TIME = String.raw`T(?:\d+H(?:\d+M(?:\d+S)?)?|\d+M(?:\d+S)?|\d+S)`;
const DURATION_DATE = String.raw`(?:\d+Y(?:\d+M(?:\d+D)?)?|\d+M(?:\d+D)?|\d+D)`;

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const IPV4 = String.raw`(?:${OCTET}\.){3}${OCTET}`;
const GROUP = String.raw`[\da-f]{1,4}`;
const LAST_TWO_GROUPS = `(?:${GROUP}:${GROUP}|${IPV4})`;
/** `::` stands for at least one of the eight groups, and up to `before` come ahead of it. */
const shortened = (before: number): string => {
  const tail = before === 7 ? '' : before === 6 ? GROUP : `(?:${GROUP}:){${5 - before}}${LAST_TWO_GROUPS}`;
  return `${before > 0 ? `(?:(?:${GROUP}:){0,${before - 1}}${GROUP})?` : ''}::${tail}`;
};
const IPV6 = `(?:(?:${GROUP}:){6}${LAST_TWO_GROUPS}|${[0, 1, 2, 3, 4, 5, 6, 7].map(shortened).join('|')})`;

const LABEL = String.raw`[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?`;
const HOST = String.raw`${LABEL}(?:\.${LABEL})*`;
const ATOM = String.raw`[\w!#$%&'*+/=?^{|}~\x60-]+`;
const MAILBOX = String.raw`(?:${ATOM}(?:\.${ATOM})*|"(?:[ !#-\[\]-~]|\\[ -~])*")`;

const uriText = (more: string): string => String.raw`(?:[\w.~!$&'()*+,;=${more}-]|%[\da-f]{2})*`;
const AUTHORITY = String.raw`//(?:${uriText(':')}@)?(?:\[${IPV6}\]|${uriText('')})(?::\d*)?(?:/${uriText(':@/')})?`;
const AFTER_SCHEME = String.raw`(?:${AUTHORITY}|(?!//)${uriText(':@/')})(?:\?${uriText(':@/?')})?(?:#${uriText(':@/?')})?`;
const SCHEME = String.raw`[a-z][a-z\d+.-]*:`;

const PATTERNS: Readonly<Record<string, string>> = {
  date: DATE,
  time: TIME,
  'date-time': `${DATE}T${TIME}`,
  duration: String.raw`P(?:${DURATION_DATE}(?:${DURATION_TIME})?|${DURATION_TIME}|\d+W)`,
  email: String.raw`${MAILBOX}@(?:${HOST}|\[(?:${IPV4}|IPv6:${IPV6})\])`,
  hostname: `(?=.{1,253}$)${HOST}`,
  ipv4: IPV4,
  ipv6: IPV6,
  uri: SCHEME + AFTER_SCHEME,
  'uri-reference': `(?:${SCHEME}|(?![^/?#]*:))${AFTER_SCHEME}`,
  uuid: String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`,
  'json-pointer': '(?:/(?:[^~/]|~[01])*)*',
  byte: String.raw`(?:[a-z\d+/]{4})*(?:[a-z\d+/]{2}==|[a-z\d+/]{3}=)?`,
};

/** OpenAPI's formats that ask nothing more of a value than its column's type does. */
const WITHOUT_CONSTRAINT = ['int32', 'int64', 'float', 'double', 'password', 'binary'];

export const FORMAT_NAMES: readonly string[] = [...Object.keys(PATTERNS), 'regex', ...WITHOUT_CONSTRAINT];

function isRegExp(source: string): boolean {
  try {
    return !!new RegExp(source, 'u');
  } catch {
    return false;
  }
}

/** For one of `FORMAT_NAMES`. */
export function formatConstraints(name: string): Constraint[] {
  if (WITHOUT_CONSTRAINT.includes(name)) return [];
  const find = name === 'regex' ? eachValue(isRegExp) : notMatching(new RegExp(`^(?:${PATTERNS[name]})$`, 'i'));
  return [{ rule: 'format', wanted: `a valid ${name}`, about: ['string'], find }];
}
