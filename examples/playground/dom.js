export const byId = (id) => document.getElementById(id);

/** Makes an element. A child that is a string becomes a text node, so nothing from a file is ever parsed as HTML. */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

export const count = (number) => number.toLocaleString('en');
export const rounded = (number) => number.toLocaleString('en', { maximumSignificantDigits: 3 });

export function typeLabel({ type, family }) {
  const label = element('span', 'type', type);
  label.dataset.family = family;
  return label;
}
