import { UnicodePattern } from './unicode.js';

/** A sign such as `$` or `€`, perhaps with its country as in `US$`. The countries are listed, since `M$` and `T€` are multiples. */
const SIGN = /* @__PURE__ */ new UnicodePattern(
  String.raw`^(?:\p{Sc}|(?:[ACJNRS]|US|AU|CA|NZ|HK|SG|MX|NT|RD|TT|AR|CL|CO|EC)\$|\$(?:US|AU|CA|NZ|HK)|(?:CN|JP)[¥￥]|(?:E|GB)£)$`,
);
/** `EUR`, or a code beside its sign as in `$ USD`. */
const CODE = /* @__PURE__ */ new UnicodePattern(String.raw`^\p{Sc}?([A-Z]{3})\p{Sc}?$`);
const SHORT_NAME = /^(?:kr|Kr|zł|Kč|Ft|lei|S?Fr|R|Rs|Rp|RM|RMB|TL|BTC|ETH|S\/|руб|р|грн|лв|[円元원])\.?$/;

/** Whether some text names a currency. `k`, `M` and `DR` do not: to drop them would change the amount. */
export const isCurrency = (text: string): boolean =>
  SIGN.test(text) ||
  SHORT_NAME.test(text) ||
  (CODE.test(text) && Intl.supportedValuesOf('currency').includes(CODE.replace(text, '$1')));
