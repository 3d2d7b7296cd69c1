/** A sign such as `$` or `€`, perhaps with its country as in `US$`. The countries are listed, since `M$` and `T€` are multiples. */
const SIGN =
  /^(?:\p{Sc}|(?:[ACJNRS]|US|AU|CA|NZ|HK|SG|MX|NT|RD|TT|AR|CL|CO|EC)\$|\$(?:US|AU|CA|NZ|HK)|(?:CN|JP)[¥￥]|(?:E|GB)£)$/u;
/** `EUR`, or a code beside its sign as in `$ USD`. */
const CODE = /^\p{Sc}?([A-Z]{3})\p{Sc}?$/u;
const SHORT_NAME = /^(?:kr|Kr|zł|Kč|Ft|lei|S?Fr|R|Rs|Rp|RM|RMB|TL|BTC|ETH|S\/|руб|р|грн|лв|[円元원])\.?$/;

/** Whether some text names a currency. `k`, `M` and `DR` do not: to drop them would change the amount. */
export const isCurrency = (text: string): boolean =>
  SIGN.test(text) ||
  SHORT_NAME.test(text) ||
  (CODE.test(text) && Intl.supportedValuesOf('currency').includes(text.replace(CODE, '$1')));
