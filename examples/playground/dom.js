export const byId = (id) => document.getElementById(id);

/** Makes an element. A child that is a string becomes a text node, so nothing from a file is ever parsed as HTML. */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

export const button = (text, onclick, className) =>
  Object.assign(element('button', className, text), { type: 'button', onclick });

/** Hands a file to the browser's downloads. */
export function save(blob, name) {
  const link = Object.assign(element('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const count = (number) => number.toLocaleString('en');
export const rounded = (number) => number.toLocaleString('en', { maximumSignificantDigits: 3 });

export function typeLabel({ type, family }) {
  const label = element('span', 'type', type);
  label.dataset.family = family;
  return label;
}
