/** A sign such as `$` or `€`, perhaps with its country as in `US$`, or with its code as in `$ USD`. */
const SIGN = /^(?:[A-Z]{0,3}\p{Sc}|\p{Sc}[A-Z]{1,3})$/u;
const SHORT_NAME = /^(?:kr|Kr|zł|Kč|Ft|lei|S?Fr|R|Rs|Rp|RM|RMB|TL|BTC|ETH|S\/|руб|р|грн|лв|[円元원])\.?$/;

/** Whether some text names a currency. `k`, `M` and `DR` do not: to drop them would change the amount. */
export const isCurrency = (text: string): boolean =>
  SIGN.test(text) ||
  SHORT_NAME.test(text) ||
  (/^[A-Z]{3}$/.test(text) && Intl.supportedValuesOf('currency').includes(text));
